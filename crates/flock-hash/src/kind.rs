//! The two hashes, one input at a time.

use std::{fmt, str::FromStr};

use sha2::Digest as _;

/// The output of either hash.
pub type Digest = [u8; 32];

/// A hash function.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum HashKind {
    /// SHA-256.
    Sha256,
    /// BLAKE3, unkeyed, with 32 bytes of output.
    #[default]
    Blake3,
}

/// No hash has this name.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown hash {0:?}: expected sha256 or blake3")]
pub struct UnknownHash(String);

impl HashKind {
    /// Every hash.
    pub const ALL: &[Self] = &[Self::Sha256, Self::Blake3];

    /// The name used on command lines.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Sha256 => "sha256",
            Self::Blake3 => "blake3",
        }
    }

    /// The standard hash of `bytes`.
    pub fn digest(self, bytes: &[u8]) -> Digest {
        match self {
            Self::Sha256 => sha2::Sha256::digest(bytes).into(),
            Self::Blake3 => blake3::hash(bytes).into(),
        }
    }

    /// The bits of work that `nonce` proves for `seed`, at most 64.
    ///
    /// This hashes the seed followed by the nonce's 8 little-endian bytes, reads the first 8 bytes
    /// of the digest as a little-endian integer, and counts its trailing zeros.
    pub fn work(self, seed: &Digest, nonce: u64) -> u32 {
        let mut message = [0; 40];
        message[..32].copy_from_slice(seed);
        message[32..].copy_from_slice(&nonce.to_le_bytes());
        work_of(&self.digest(&message))
    }
}

/// The trailing zeros of a digest's first 8 bytes, read as a little-endian integer.
pub(crate) fn work_of(digest: &Digest) -> u32 {
    u64::from_le_bytes(std::array::from_fn(|i| digest[i])).trailing_zeros()
}

impl fmt::Display for HashKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for HashKind {
    type Err = UnknownHash;

    fn from_str(name: &str) -> Result<Self, UnknownHash> {
        let kind = Self::ALL.iter().copied().find(|kind| kind.name() == name);
        kind.ok_or_else(|| UnknownHash(name.to_owned()))
    }
}
