//! The functions that a chain can repeat.

use std::ops::Range;

use flock_gadgets::native;
use flock_r1cs::Circuit;

use crate::names::named;
use crate::{Hash, keccak};

/// One step of a [`Chain`](crate::Chain).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ChainHash {
    /// SHA-256 of 32 bytes.
    Sha256,
    /// BLAKE3 of 32 bytes.
    Blake3,
    /// Keccak-256 of 32 bytes.
    Keccak256,
    /// SHA3-256 of 32 bytes.
    Sha3_256,
    /// The bare permutation Keccak-f\[1600\] on 200 bytes.
    KeccakF,
}

named!(ChainHash, "hash", {
    Sha256 => "sha256",
    Blake3 => "blake3",
    Keccak256 => "keccak256",
    Sha3_256 => "sha3-256",
    KeccakF => "keccak-f",
});

impl ChainHash {
    /// The circuit of one step.
    pub fn circuit(self) -> &'static Circuit {
        self.standard().map_or_else(keccak::circuit, Hash::circuit)
    }

    /// The length of the chain's values.
    pub fn value_bytes(self) -> usize {
        if self == Self::KeccakF { 200 } else { 32 }
    }

    pub(super) fn standard(self) -> Option<Hash> {
        match self {
            Self::Sha256 => Some(Hash::Sha256),
            Self::Blake3 => Some(Hash::Blake3),
            Self::Keccak256 => Some(Hash::Keccak256),
            Self::Sha3_256 => Some(Hash::Sha3_256),
            Self::KeccakF => None,
        }
    }

    /// The bytes of an input record that hold the value. All others are the same in every step.
    pub(super) fn value_range(self) -> Range<usize> {
        let start = self.standard().map_or(0, Hash::message_offset);
        start..start + self.value_bytes()
    }

    /// Turns the input record of one step into that of the next.
    pub(super) fn step(self, record: &mut [u8]) {
        let value = match self {
            Self::Sha256 => &native::sha256(record)[..],
            Self::Blake3 => &native::blake3(record),
            Self::Keccak256 | Self::Sha3_256 => &native::keccak(record)[..32],
            Self::KeccakF => &native::keccak(record),
        };
        record[self.value_range()].copy_from_slice(value);
    }
}
