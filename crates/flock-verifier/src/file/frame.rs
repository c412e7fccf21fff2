//! Frames: a length, a value in bincode, and its SHA-256.
//!
//! The checksum tells damage from forgery, and needs no statement to check. It proves nothing.

use std::io::{self, Read, Write};

use bincode::Options;
use flock_hash::{Digest, HashKind};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize, Serializer};

use crate::Error;

const UNDECODABLE: Error = Error::Malformed("a frame does not decode");

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Frame {
    pub(super) body: Vec<u8>,
    pub(super) checksum: Digest,
}

fn options() -> impl Options {
    bincode::options().with_fixint_encoding().with_little_endian().reject_trailing_bytes()
}

pub(crate) fn decode<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Result<T, Error> {
    options().deserialize(bytes).map_err(|_| UNDECODABLE)
}

/// Takes a value from the start of `bytes`.
pub(super) fn take<T: DeserializeOwned>(bytes: &mut &[u8]) -> Result<T, Error> {
    options().allow_trailing_bytes().deserialize_from(bytes).map_err(|_| UNDECODABLE)
}

pub(crate) fn encode(value: &impl Serialize) -> Vec<u8> {
    options().serialize(value).expect("plain data has an encoding")
}

impl Frame {
    pub(super) fn new(body: Vec<u8>) -> Self {
        Self { checksum: HashKind::Sha256.digest(&body), body }
    }

    pub(super) fn encode(value: &impl Serialize) -> Self {
        Self::new(encode(value))
    }

    pub(super) fn decode<'a, T: Deserialize<'a>>(&'a self) -> Result<T, Error> {
        decode(&self.body)
    }

    /// Memory grows with the bytes that arrive, whatever length they claim.
    pub(super) fn read(file: &mut impl Read) -> Result<Self, Error> {
        let len = u64::from_le_bytes(read_array(file)?);
        let mut body = Vec::new();
        // A body that is cut short leaves no checksum to read.
        file.take(len).read_to_end(&mut body)?;
        let frame = Self::new(body);
        if read_array(file)? == frame.checksum { Ok(frame) } else { Err(Error::Damaged) }
    }

    pub(super) fn write(&self, file: &mut impl Write) -> io::Result<u64> {
        file.write_all(&(self.body.len() as u64).to_le_bytes())?;
        file.write_all(&self.body)?;
        file.write_all(&self.checksum)?;
        Ok(self.file_bytes())
    }

    pub(super) fn file_bytes(&self) -> u64 {
        (size_of::<u64>() + self.body.len() + size_of::<Digest>()) as u64
    }
}

pub(super) fn read_array<const N: usize>(file: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    file.read_exact(&mut bytes).map(|()| bytes)
}

/// Writes a byte string in one piece. It is read as a `&[u8]`, which checks its length before anything
/// is allocated.
pub(crate) struct Bytes<'a>(pub(crate) &'a [u8]);

impl Serialize for Bytes<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_bytes(self.0)
    }
}
