//! The proof file: a preamble, and then frames for the header, the shard and each segment.
//!
//! [`ProofFile`](crate::ProofFile) reads one. These are its parts, which provers write.

mod frame;
pub(crate) mod header;
pub(crate) mod reader;

use std::io::{self, Write};

use serde::{Deserialize, Serialize};

/// The format that this crate writes, and the latest that it reads.
pub(crate) const VERSION: u32 = 1;

/// The high bit and the line end show a transfer that took the file for text.
const MAGIC: [u8; 8] = *b"\x89FLOCK\r\n";

/// The proof of one segment.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Segment {
    index: u64,
    #[serde(with = "frame::bytes")]
    crossing: Vec<u8>,
    #[serde(with = "frame::bytes")]
    proof: Vec<u8>,
}

impl Segment {
    /// Segment `index`, with the [crossing values](crate::segments::Crossing) at its end.
    pub fn new(index: u64, crossing: Vec<u8>, proof: Vec<u8>) -> Self {
        Self { index, crossing, proof }
    }

    /// The segment's place, from 0.
    pub fn index(&self) -> u64 {
        self.index
    }

    /// The crossing values at its end. Those at its start are in the segment before.
    pub fn crossing(&self) -> &[u8] {
        &self.crossing
    }

    /// The proof of its relation.
    pub fn proof(&self) -> &[u8] {
        &self.proof
    }

    /// Appends the segment to a file, and returns the bytes written.
    pub fn write(&self, file: &mut impl Write) -> io::Result<u64> {
        frame::Frame::encode(self).write(file)
    }
}
