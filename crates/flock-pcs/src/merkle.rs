//! Merkle trees over the columns of an interleaved codeword, opened by pruned multi-paths.
//!
//! A leaf hashes the tower coordinates of each lane's symbol, and a node its two children. Widths
//! and depths come from parameters, so a node can never be read as a leaf.

use flock_field::{F128, tower};
use flock_hash::{Digest, HashKind};
use flock_transcript::{Reader, Rejection, ensure, power_of_half};

/// A tree's root, with all that is needed to read its openings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Commitment {
    hash: HashKind,
    root: Digest,
    lanes: usize,
    depth: usize,
}

/// The nodes that an opening sends, bottom up and left to right. The root is node 1, and the
/// children of node `n` are `2n` and `2n + 1`.
pub(crate) fn siblings(positions: &[usize], depth: usize) -> Vec<usize> {
    assert!(positions.is_sorted_by(|a, b| a < b), "positions in increasing order");
    assert!(positions.last().is_some_and(|last| last >> depth == 0), "positions in the tree");
    let mut known: Vec<usize> = positions.iter().map(|position| (1 << depth) + position).collect();
    let mut siblings = Vec::new();
    for _ in 0..depth {
        let families = || known.chunk_by(|a, b| a / 2 == b / 2);
        siblings.extend(families().filter(|family| family.len() == 1).map(|alone| alone[0] ^ 1));
        known = families().map(|family| family[0] / 2).collect();
    }
    siblings
}

impl Commitment {
    /// A tree of `2^depth` columns, each of `lanes` symbols.
    pub fn new(hash: HashKind, root: Digest, lanes: usize, depth: usize) -> Self {
        Self { hash, root, lanes, depth }
    }

    /// Reads the columns at `positions` and their multi-path, and checks them against the root.
    ///
    /// # Panics
    /// Unless there is a lane and a position, and the positions increase within the tree.
    pub fn read_columns(
        &self,
        positions: &[usize],
        transcript: &mut Reader,
    ) -> Result<Vec<Vec<F128>>, Rejection> {
        let sibling_count = siblings(positions, self.depth).len();
        transcript.begin("columns");
        let columns = transcript.receive_bytes(positions.len() * self.lanes * 16)?;
        let columns = columns.chunks_exact(self.lanes * 16);
        transcript.begin("paths");
        let mut siblings = transcript.receive_bytes(32 * sibling_count)?.as_chunks().0.iter();

        let leaves = columns.clone().map(|column| self.hash.digest(column));
        let mut known: Vec<(usize, Digest)> = positions.iter().copied().zip(leaves).collect();
        for _ in 0..self.depth {
            let parent = |family: &[(usize, Digest)]| {
                let (index, node) = family[0];
                let other = family.get(1).map(|(_, right)| right).or_else(|| siblings.next());
                let mut children = [*other.ok_or(Rejection::Truncated)?; 2];
                children[index % 2] = node;
                Ok((index / 2, self.hash.digest(children.as_flattened())))
            };
            known =
                known.chunk_by(|a, b| a.0 / 2 == b.0 / 2).map(parent).collect::<Result<_, _>>()?;
        }
        ensure(known == [(0, self.root)], "Merkle path")?;
        let symbols =
            |column: &[u8]| column.as_chunks().0.iter().copied().map(tower::element).collect();
        Ok(columns.map(symbols).collect())
    }
}

/// The expected bytes of opening `queries` random columns of `lanes` lanes, with their paths.
pub fn opening_bytes(log_positions: usize, queries: usize, lanes: usize) -> f64 {
    // The expected number of nodes at a depth that lie on some path.
    let on_paths = |depth: usize| {
        let share = power_of_half(depth as u32);
        let (mut missed, mut square) = (1.0, 1.0 - share);
        for bit in 0..usize::BITS - queries.leading_zeros() {
            missed *= if queries >> bit & 1 == 1 { square } else { 1.0 };
            square *= square;
        }
        (1.0 - missed) / share
    };
    // A node on a path has two children, and each is on a path or is sent.
    let inner: f64 = (0..log_positions).map(on_paths).sum();
    let columns = on_paths(log_positions);
    16.0 * columns * lanes as f64 + 32.0 * (inner + 1.0 - columns)
}
