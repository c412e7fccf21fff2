//! Hashes, digits, and one layer of any scheme.

use sha2::{Digest, Sha256, Sha512};
use tiny_keccak::{Hasher, Keccak, Shake};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Hash {
    Sha256,
    Sha512,
    Shake128,
    Shake256,
    Keccak256,
}

impl Hash {
    pub(crate) fn of(self, parts: &[&[u8]], len: usize) -> Vec<u8> {
        fn squeeze(mut sponge: impl Hasher, data: &[u8], len: usize) -> Vec<u8> {
            let mut output = vec![0; len];
            sponge.update(data);
            sponge.finalize(&mut output);
            output
        }
        let data = parts.concat();
        match self {
            Self::Sha256 => Sha256::digest(data)[..len].to_vec(),
            Self::Sha512 => Sha512::digest(data)[..len].to_vec(),
            Self::Shake128 => squeeze(Shake::v128(), &data, len),
            Self::Shake256 => squeeze(Shake::v256(), &data, len),
            Self::Keccak256 => squeeze(Keccak::v256(), &data, len),
        }
    }
}

/// `number` in `len` bytes, big-endian.
pub(crate) fn be(number: u64, len: usize) -> Vec<u8> {
    (0..len as u32).rev().map(|i| number.checked_shr(8 * i).unwrap_or(0) as u8).collect()
}

/// The `count` bits of `bytes` from bit `first` on, counted from the top.
pub(crate) fn bits(bytes: &[u8], first: usize, count: usize) -> u64 {
    (first..first + count).fold(0, |high, i| high << 1 | u64::from(bytes[i / 8] >> (7 - i % 8) & 1))
}

/// A digest's digits, and then its checksum's.
pub(crate) fn winternitz(digest: &[u8], width: usize) -> Vec<u64> {
    let (last, count) = ((1 << width) - 1, 8 * digest.len() / width);
    let digits = Vec::from_iter((0..count).map(|i| bits(digest, width * i, width)));
    let checksum: u64 = digits.iter().map(|digit| last - digit).sum();
    let places = (0..(count as u64 * last).ilog2() as usize / width + 1).rev();
    digits.into_iter().chain(places.map(|i| checksum >> (width * i) & last)).collect()
}

/// A hash of two numbers and some values.
pub(crate) type Tweaked<'a> = &'a dyn Fn(u64, u64, &[u8]) -> Vec<u8>;

/// Follows a `path`. `parent` takes a node's level and index, and its children.
pub(crate) fn climb(mut node: Vec<u8>, index: u64, path: &[u8], parent: Tweaked) -> Vec<u8> {
    for (sibling, level) in path.chunks(node.len()).zip(1..) {
        let pair = if index >> (level - 1) & 1 == 1 { [sibling, &node] } else { [&node, sibling] };
        node = parent(level, index >> level, &pair.concat());
    }
    node
}

/// Walks each of `values` from one position to another. `step` takes the chain and the position.
pub(crate) fn walk(values: &[u8], from: &[u64], to: &[u64], step: Tweaked) -> Vec<u8> {
    let chain = |(i, value): (usize, &[u8])| {
        (from[i]..to[i]).fold(value.to_vec(), |value, j| step(i as u64, j, &value))
    };
    values.chunks(values.len() / from.len()).enumerate().flat_map(chain).collect()
}
