//! The bulk operations.

use std::ops::Range;

use flock_field::{Backend, Block};

use crate::{Digest, HashKind, grind::grind, prefetch::fetch_all, select, words::BATCH};

/// Fewer pairs than this are cheaper one at a time than as a padded batch.
const FEW_PAIRS: usize = 8;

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
    /// A series of calls is fastest when each takes the blocks that follow the last call's in
    /// memory, because those are prefetched.
    ///
    /// # Panics
    ///
    /// If `blocks` is empty.
    pub fn columns(self, blocks: &[&Block], out: &mut [Digest; 64]) {
        assert!(!blocks.is_empty(), "a column needs at least one block");
        fetch_all(out);
        select::fastest(self.kind, self.backend).columns(blocks, out);
    }

    /// Hashes one level of a tree: `parents[i]` is the digest of `children[2 * i]` followed by
    /// `children[2 * i + 1]`.
    ///
    /// # Panics
    ///
    /// Unless there are exactly two children for each parent.
    pub fn pairs(self, children: &[Digest], parents: &mut [Digest]) {
        assert_eq!(children.len(), 2 * parents.len(), "each parent needs two children");
        let engine = select::fastest(self.kind, self.backend);
        let (rows, _) = children.as_flattened().as_chunks::<64>();
        let (batches, last_rows) = rows.as_chunks::<BATCH>();
        let (outputs, last_parents) = parents.as_chunks_mut::<BATCH>();
        for (batch, out) in batches.iter().zip(outputs) {
            fetch_all(out);
            engine.rows(batch, out);
        }
        if last_rows.len() < FEW_PAIRS {
            for (row, parent) in last_rows.iter().zip(last_parents) {
                *parent = self.kind.digest(row);
            }
        } else {
            let (mut batch, mut out) = ([[0; 64]; BATCH], [[0; 32]; BATCH]);
            batch[..last_rows.len()].copy_from_slice(last_rows);
            engine.rows(&batch, &mut out);
            last_parents.copy_from_slice(&out[..last_rows.len()]);
        }
    }

    /// The smallest of `nonces` whose [work](HashKind::work) for `seed` is at least `bits`.
    pub fn grind(self, seed: &Digest, bits: u32, nonces: Range<u64>) -> Option<u64> {
        grind(&*select::fastest(self.kind, self.backend), self.kind, seed, bits, nonces)
    }
}
