//! The standard hashes of a message: its instances, their rules and records, and its gates.

mod blake3;
pub(crate) mod sha256;
mod sponge;
mod trace;

use std::fmt;
use std::io::{self, Read};
use std::str::FromStr;

use flock_r1cs::{Builder, Circuit, PortRange, Wire};
use flock_statement::{Error, Rules, Secret, Stride, input, output};
use sha2::Digest as _;
use tiny_keccak::Hasher as _;
pub use trace::Trace;

use crate::circuits;

/// A standard hash function with a digest of 32 bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Hash {
    /// SHA-256.
    Sha256,
    /// BLAKE3, unkeyed.
    Blake3,
    /// Keccak-256, with the padding that Ethereum uses.
    Keccak256,
    /// SHA3-256.
    Sha3_256,
}

impl fmt::Display for Hash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Hash {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let hash = Self::ALL.iter().find(|hash| hash.name() == name);
        hash.copied().ok_or_else(|| Error::unknown("hash", name))
    }
}

impl Hash {
    /// Every hash.
    pub const ALL: &[Self] = &[Self::Sha256, Self::Blake3, Self::Keccak256, Self::Sha3_256];

    /// The name, which [`str::parse`] reads back.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Sha256 => "sha256",
            Self::Blake3 => "blake3",
            Self::Keccak256 => "keccak256",
            Self::Sha3_256 => "sha3-256",
        }
    }

    /// The circuit of the hash's compression function or permutation.
    pub fn circuit(self) -> &'static Circuit {
        match self {
            Self::Sha256 => circuits::sha256::circuit(),
            Self::Blake3 => circuits::blake3::circuit(),
            Self::Keccak256 | Self::Sha3_256 => circuits::keccak::circuit(),
        }
    }

    /// The digest of `message`.
    pub fn digest(self, message: &[u8]) -> [u8; 32] {
        match self {
            Self::Sha256 => sha2::Sha256::digest(message).into(),
            Self::Blake3 => ::blake3::hash(message).into(),
            Self::Keccak256 => squeeze(tiny_keccak::Keccak::v256(), message),
            Self::Sha3_256 => squeeze(tiny_keccak::Sha3::v256(), message),
        }
    }

    /// Adds the gates of the whole hash to a circuit, padding included, and returns the digest.
    /// Wires are bytes in order, each with its lowest bit first.
    ///
    /// # Panics
    /// If `message` is not whole bytes.
    pub fn gadget(self, builder: &mut Builder, message: &[Wire]) -> [Wire; 256] {
        assert!(message.len().is_multiple_of(8), "a message of whole bytes");
        match self {
            Self::Sha256 => sha256::gadget(builder, message),
            Self::Blake3 => blake3::gadget(builder, message),
            Self::Keccak256 => sponge::gadget(builder, message, sponge::KECCAK),
            Self::Sha3_256 => sponge::gadget(builder, message, sponge::SHA3),
        }
    }

    /// The length and the digest of all that `reader` gives.
    pub fn digest_reader(self, reader: impl Read) -> io::Result<(u64, [u8; 32])> {
        Ok(match self {
            Self::Sha256 => {
                let mut hasher = sha2::Sha256::new();
                (drain(reader, |bytes| hasher.update(bytes))?, hasher.finalize().into())
            }
            Self::Blake3 => {
                let mut hasher = ::blake3::Hasher::new();
                (drain(reader, |bytes| _ = hasher.update(bytes))?, hasher.finalize().into())
            }
            Self::Keccak256 => {
                let mut hasher = tiny_keccak::Keccak::v256();
                (drain(reader, |bytes| hasher.update(bytes))?, squeeze(hasher, &[]))
            }
            Self::Sha3_256 => {
                let mut hasher = tiny_keccak::Sha3::v256();
                (drain(reader, |bytes| hasher.update(bytes))?, squeeze(hasher, &[]))
            }
        })
    }

    /// The length of an input record.
    pub fn record_bytes(self) -> usize {
        match self {
            Self::Sha256 => 96,
            Self::Blake3 => 112,
            Self::Keccak256 | Self::Sha3_256 => 200,
        }
    }

    /// The byte of the first record at which a message starts.
    pub fn message_offset(self) -> usize {
        match self {
            Self::Sha256 | Self::Blake3 => 32,
            Self::Keccak256 | Self::Sha3_256 => 0,
        }
    }

    /// The number of instances that hash `length` bytes. The outputs of the last start with the digest.
    pub fn instances(self, length: u64) -> u64 {
        match self {
            Self::Sha256 => sha256::blocks(length),
            Self::Blake3 => blake3::Tree::new(length).instances(),
            Self::Keccak256 | Self::Sha3_256 => sponge::blocks(length),
        }
    }

    /// The inputs that take in a message of `length` bytes, in its order, if its instances start at
    /// `first`. After a sponge's first block they carry the XOR of the message and the state.
    pub fn secrets(self, first: u64, length: u64) -> Vec<Secret> {
        let (block, stretches) = match self {
            Self::Sha256 => (64, vec![(0, length)]),
            Self::Blake3 => (64, blake3::Tree::new(length).chunks().collect()),
            Self::Keccak256 | Self::Sha3_256 => (sponge::RATE as u64, vec![(0, length)]),
        };
        let blocks = stretches.into_iter().flat_map(|(start, length)| {
            let (start, end) = (first + start, first + start + length / block);
            [(block, start..end), (length % block, end..end + 1)]
        });
        let ports = |bytes| PortRange::new(input(self.message_offset()), 8 * bytes as usize);
        let used = blocks.filter(|(bytes, instances)| *bytes > 0 && !instances.is_empty());
        used.map(|(bytes, instances)| Secret::new(ports(bytes), instances)).collect()
    }

    /// Makes the instances from each of `firsts` on hash some message of `length` bytes: it pins every
    /// IV, counter, flag and byte of padding, and links the blocks. The message and the digest are left
    /// to declare, pin or link.
    pub fn constrain(self, rules: &mut Rules, firsts: Stride, length: u64) {
        match self {
            Self::Sha256 => sha256::constrain(rules, firsts, length),
            Self::Blake3 => blake3::Tree::new(length).constrain(rules, firsts),
            Self::Keccak256 => sponge::constrain(rules, firsts, length, sponge::KECCAK),
            Self::Sha3_256 => sponge::constrain(rules, firsts, length, sponge::SHA3),
        }
    }

    /// Makes the message of `length` bytes whose instances start at `first` have these `bytes` from
    /// `offset` on.
    ///
    /// # Panics
    /// If the bytes pass the end of the message.
    pub fn pin_message(
        self,
        rules: &mut Rules,
        first: u64,
        length: u64,
        (offset, bytes): (u64, &[u8]),
    ) {
        let end = offset
            .checked_add(bytes.len() as u64)
            .filter(|&end| end <= length)
            .expect("bytes of the message");
        let (is_sponge, tree) =
            (matches!(self, Self::Keccak256 | Self::Sha3_256), blake3::Tree::new(length));
        let size = if is_sponge { sponge::RATE as u64 } else { 64 };
        // Only these blocks can have a row that meets the range.
        let [from, to] =
            [rules.range().start, rules.range().end].map(|at| at.saturating_sub(first));
        let near = if self == Self::Blake3 { tree.blocks_near(from..to) } else { from..to + 1 };

        let mut at = offset.max(near.start * size);
        while at < end.min(near.end * size) {
            let (block, inside) = (at / size, at % size);
            // Aligned pieces keep the number of different rules small, wherever the bytes lie.
            let room = (end - at).min(size - inside);
            let len =
                if room == size { size } else { 1 << room.ilog2().min(inside.trailing_zeros()) };
            let (value, port) = (
                &bytes[(at - offset) as usize..][..len as usize],
                self.message_offset() + inside as usize,
            );
            let instance =
                first + if self == Self::Blake3 { blake3::Tree::instance_of(block) } else { block };
            if is_sponge && block > 0 {
                rules.link_xor(
                    (Stride::one(instance - 1), output(port)),
                    (instance, input(port)),
                    value,
                );
            } else {
                rules.pin(Stride::one(instance), input(port), value);
            }
            at += len;
        }
    }
}

/// The constant wires that carry `bytes`, with the first of them replaced by `head`.
fn wires<const N: usize>(bytes: &[u8], head: &[Wire]) -> [Wire; N] {
    let constant = |i: usize| Wire::constant(bytes[i / 8] >> (i % 8) & 1 == 1);
    std::array::from_fn(|i| head.get(i).copied().unwrap_or_else(|| constant(i)))
}

fn squeeze(mut hasher: impl tiny_keccak::Hasher, last: &[u8]) -> [u8; 32] {
    let mut digest = [0; 32];
    hasher.update(last);
    hasher.finalize(&mut digest);
    digest
}

/// Passes all of `reader` to `update`, and returns its length.
fn drain(mut reader: impl Read, mut update: impl FnMut(&[u8])) -> io::Result<u64> {
    let (mut buffer, mut length) = (vec![0; 1 << 16], 0);
    loop {
        match reader.read(&mut buffer) {
            Ok(0) => return Ok(length),
            Ok(len) => {
                update(&buffer[..len]);
                length += len as u64;
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}
