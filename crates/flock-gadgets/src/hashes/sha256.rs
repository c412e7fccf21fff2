//! SHA-256 of a message: one instance for each padded block, in order.

use std::io::{self, Read};

use flock_r1cs::{Builder, Wire};
use flock_statement::{Rules, Stride, input, output};

use super::wires;
use crate::native;
use crate::sha256::{IV, compress};

pub(super) fn blocks(length: u64) -> u64 {
    (length + 9).div_ceil(64)
}

/// How many bytes of `block` are message, and the block with zeros in their place.
fn padded(length: u64, block: u64) -> (usize, [u8; 64]) {
    let (used, mut bytes) = (length.saturating_sub(64 * block).min(64) as usize, [0; 64]);
    if block == length / 64 {
        bytes[used] = 0x80;
    }
    if block + 1 == blocks(length) {
        bytes[56..].copy_from_slice(&(8 * length).to_be_bytes());
    }
    (used, bytes)
}

pub(super) fn constrain(rules: &mut Rules, firsts: Stride, length: u64) {
    rules.pin(firsts, input(0), &IV);
    for earlier in firsts.widen(blocks(length) - 1) {
        rules.link((earlier, output(0)), (earlier.start + 1, input(0)), 32);
    }
    for block in length / 64..blocks(length) {
        let (used, bytes) = padded(length, block);
        rules.pin(firsts.plus(block), input(32 + used), &bytes[used..]);
    }
}

/// Turns the record of the block before `block` into that of `block`.
pub(super) fn advance(
    record: &mut [u8; 200],
    message: &mut impl Read,
    length: u64,
    block: u64,
) -> io::Result<()> {
    let state = if block == 0 { IV } else { native::sha256(record) };
    let (used, bytes) = padded(length, block);
    record[..32].copy_from_slice(&state);
    record[32..96].copy_from_slice(&bytes);
    message.read_exact(&mut record[32..32 + used])
}

pub(super) fn gadget(builder: &mut Builder, message: &[Wire]) -> [Wire; 256] {
    let (length, mut parts) = (message.len() as u64 / 8, message.chunks(512));
    (0..blocks(length)).fold(wires(&IV, &[]), |state, block| {
        let block = wires(&padded(length, block).1, parts.next().unwrap_or_default());
        compress(builder, &state, &block)
    })
}
