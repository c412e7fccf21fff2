//! Byte-sliced storage.

/// One cache line: the same byte of 64 values, or one wire of 512 instances.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C, align(64))]
pub struct Line(pub [u8; 64]);

/// 64 field elements, byte-sliced: line `j` holds byte `j` of each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Block(pub [Line; 16]);
