//! The witness of one message.

use std::io::{self, Read};

use super::{Hash, blake3, sha256, sponge};
use crate::native;

/// The input records that hash one message, made one at a time.
///
/// A record's outputs are computed only when the next record or the digest needs them.
#[derive(Clone, Debug)]
pub struct Trace {
    hash: Hash,
    length: u64,
    made: u64,
    instances: u64,
    record: [u8; 200],
    walk: blake3::Walk,
}

impl Trace {
    /// Starts on a message of `length` bytes.
    pub fn new(hash: Hash, length: u64) -> Self {
        let (instances, walk) = (hash.instances(length), blake3::Walk::default());
        Self { hash, length, made: 0, instances, record: [0; 200], walk }
    }

    /// The number of records not yet made.
    pub fn remaining(&self) -> u64 {
        self.instances - self.made
    }

    /// Makes the next record, reading from `message` the bytes that it takes in.
    pub fn next_record(&mut self, message: &mut impl Read) -> io::Result<&[u8]> {
        let (record, length, block) = (&mut self.record, self.length, self.made);
        match self.hash {
            Hash::Sha256 => sha256::advance(record, message, length, block),
            Hash::Blake3 => self.walk.advance(record, message, blake3::Tree::new(length)),
            Hash::Keccak256 => sponge::advance(record, message, length, block, sponge::KECCAK),
            Hash::Sha3_256 => sponge::advance(record, message, length, block, sponge::SHA3),
        }?;
        self.made += 1;
        Ok(&self.record[..self.hash.record_bytes()])
    }

    /// The digest, once the last record is made.
    pub fn digest(&self) -> [u8; 32] {
        match self.hash {
            Hash::Sha256 => native::sha256(&self.record),
            Hash::Blake3 => native::blake3(&self.record),
            Hash::Keccak256 | Hash::Sha3_256 => {
                let state = native::keccak(&self.record);
                std::array::from_fn(|i| state[i])
            }
        }
    }
}
