//! The bulk operations.

use std::ops::Range;

use flock_field::{Backend, Block};

use crate::{Digest, HashKind};

/// A hash function on a vector back end. Every back end agrees with [`HashKind::digest`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Hasher {
    kind: HashKind,
    backend: Backend,
}

impl Hasher {
    /// Computes `kind` with the instructions of `backend`.
    pub const fn new(kind: HashKind, backend: Backend) -> Self {
        Self { kind, backend }
    }

    /// The hash function.
    pub const fn kind(self) -> HashKind {
        self.kind
    }

    /// The back end.
    pub const fn backend(self) -> Backend {
        self.backend
    }

    /// Hashes 64 byte-sliced messages of `16 * blocks.len()` bytes each.
    ///
    /// Byte `16 * l + j` of message `i` is `blocks[l].0[j].0[i]`, and its digest goes to `out[i]`.
    ///
    /// # Panics
    ///
    /// If `blocks` is empty.
    pub fn columns(self, blocks: &[&Block], out: &mut [Digest; 64]) {
        assert!(!blocks.is_empty(), "a column needs at least one block");
        for (i, digest) in out.iter_mut().enumerate() {
            let message: Vec<u8> = blocks.iter().flat_map(|b| &b.0).map(|line| line.0[i]).collect();
            *digest = self.kind.digest(&message);
        }
    }

    /// Hashes one level of a tree: `parents[i]` is the digest of `children[2 * i]` followed by
    /// `children[2 * i + 1]`.
    ///
    /// # Panics
    ///
    /// Unless there are exactly two children for each parent.
    pub fn pairs(self, children: &[Digest], parents: &mut [Digest]) {
        assert_eq!(children.len(), 2 * parents.len(), "each parent needs two children");
        for (pair, parent) in children.chunks(2).zip(parents) {
            *parent = self.kind.digest(pair.as_flattened());
        }
    }

    /// The smallest of `nonces` whose [work](HashKind::work) for `seed` is at least `bits`.
    pub fn grind(self, seed: &Digest, bits: u32, mut nonces: Range<u64>) -> Option<u64> {
        nonces.find(|&nonce| self.kind.work(seed, nonce) >= bits)
    }
}
