//! The proof file: a preamble, and then frames for the header, the shard and each segment.
//!
//! [`ProofFile`](crate::ProofFile) reads one. These are its parts, which provers write.

mod folded;
pub(crate) mod frame;
pub(crate) mod header;
pub(crate) mod reader;
mod settings;

use std::io::{self, Write};

use flock_transcript::Format;

pub use self::folded::{Branch, Room};
use self::frame::{Bytes, Frame};
use crate::Error;

/// The high bit and the line end show a transfer that took the file for text.
const MAGIC: [u8; 8] = *b"\x89FLOCK\r\n";

/// The proof of one segment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Segment {
    index: u64,
    /// Format 2 has them, even if there are none.
    sizes: Option<Vec<u64>>,
    crossing: Vec<u8>,
    proof: Vec<u8>,
}

impl Segment {
    /// Segment `index` in format 1, with the [crossing values](crate::segments::Crossing) at its end.
    pub fn new(index: u64, crossing: Vec<u8>, proof: Vec<u8>) -> Self {
        Self { index, sizes: None, crossing, proof }
    }

    /// The same in format 2, with its [sizes](flock_circuits::Extent::sizes).
    #[must_use]
    pub fn with_sizes(self, sizes: Vec<u64>) -> Self {
        Self { sizes: Some(sizes), ..self }
    }

    fn decode(format: Format, frame: &Frame) -> Result<Self, Error> {
        let (sizes, (index, crossing, proof)): (_, (_, &[u8], &[u8])) = match format {
            Format::One => (None, frame.decode()?),
            _ => frame.decode().map(|(fields, sizes)| (Some(sizes), fields))?,
        };
        Ok(Self { index, sizes, crossing: crossing.into(), proof: proof.into() })
    }

    /// The count of each elastic part, and then the hints.
    pub fn sizes(&self) -> &[u64] {
        self.sizes.as_deref().unwrap_or_default()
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
        let fields = (self.index, Bytes(&self.crossing), Bytes(&self.proof));
        match &self.sizes {
            None => Frame::encode(&fields).write(file),
            Some(sizes) => Frame::encode(&(fields, sizes)).write(file),
        }
    }
}
