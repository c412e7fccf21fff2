//! An interleaved codeword under its Merkle tree.

use flock_field::{Block, Buffer, Engine, F128};
use flock_hash::{Digest, HashKind, Hasher};
use flock_transcript::Writer;
use rayon::prelude::*;

use crate::combination::combine;
use crate::prover::{TASK, unpack};
use crate::strata::Strata;
use crate::{Fill, Shape, merkle, ntt};

/// The encodings of some lanes, with a Merkle tree over their columns.
///
/// The messages are not kept: the first `2^log_len` symbols determine them.
#[derive(Debug)]
pub struct Codeword {
    blocks: Buffer<Block>,
    depth: usize,
    /// The root is node 1, and the children of node `n` are `2n` and `2n + 1`.
    nodes: Buffer<Digest>,
}

/// The blocks from one lane to the next. The spare one spreads a column over the cache's sets.
fn stride(depth: usize) -> usize {
    (1 << depth) / Block::LEN + 1
}

/// Deals `table` out to the lanes, so that the lowest bits of an index pick the lane.
fn deal(engine: &Engine, table: &[F128], lanes: &mut [&mut [Block]]) {
    let count = lanes.len();
    lanes.par_iter_mut().enumerate().for_each(|(lane, blocks)| {
        let parts = table.par_chunks(TASK * Block::LEN * count);
        blocks.par_chunks_mut(TASK).zip(parts).for_each(|(blocks, part)| {
            let entries: Vec<_> = part[lane..].iter().step_by(count).copied().collect();
            engine.backend().pack(&entries, blocks);
        });
    });
}

impl Codeword {
    /// Encodes the lanes that `fill` writes at rate `2^-log_inv_rate`, and hashes the columns.
    ///
    /// # Panics
    /// If a lane's encoding would have more than `2^32` symbols.
    pub fn commit(
        engine: &Engine,
        hash: HashKind,
        shape: Shape,
        log_inv_rate: usize,
        fill: Fill,
    ) -> Self {
        Self::commit_shifted(engine, hash, shape, log_inv_rate, fill, &|_, _| Vec::new())
    }

    /// As [`commit`](Self::commit), but coset `c` of lane `e` encodes that lane with `shift(e, c)`
    /// added to its first blocks. A coset is one of the codeword's `2^log_inv_rate` runs.
    ///
    /// # Panics
    /// As `commit` does, or if a shift is longer than a lane.
    pub fn commit_shifted(
        engine: &Engine,
        hash: HashKind,
        shape: Shape,
        log_inv_rate: usize,
        fill: Fill,
        shift: &(dyn Fn(usize, usize) -> Vec<Block> + Sync),
    ) -> Self {
        let (len, backend) = ((1 << shape.log_len()) / Block::LEN, engine.backend());
        let depth = shape.log_len() + log_inv_rate;
        let mut blocks = engine.take(shape.lanes() * stride(depth));
        fill(
            &mut blocks.chunks_mut(stride(depth)).map(|lane| &mut lane[..len]).collect::<Vec<_>>(),
        );
        blocks.par_chunks_mut(stride(depth)).enumerate().for_each(|(e, lane)| {
            let lane = &mut lane[..len << log_inv_rate];
            ntt::encode_shifted(backend, lane, len, &|coset| shift(e, coset));
        });
        Self::from_blocks(engine, hash, blocks, depth)
    }

    /// As [`commit`](Self::commit), for a `table` whose lowest variables pick the lane.
    ///
    /// # Panics
    /// As `commit` does, or if the table does not have this shape.
    pub fn commit_table(
        engine: &Engine,
        hash: HashKind,
        shape: Shape,
        log_inv_rate: usize,
        table: &[F128],
    ) -> Self {
        assert_eq!(table.len(), shape.lanes() << shape.log_len(), "a table of this shape");
        Self::commit(engine, hash, shape, log_inv_rate, &mut |lanes| deal(engine, table, lanes))
    }

    /// Hashes a `word` that is already encoded. Column `j` is its `j`th run of `2^log_coset`
    /// symbols, whose points form a coset.
    ///
    /// # Panics
    /// Unless the number of columns is a power of two, and at least 64.
    pub fn commit_cosets(engine: &Engine, hash: HashKind, word: &[F128], log_coset: usize) -> Self {
        assert!(word.len().is_power_of_two() && word.len() >> log_coset >= 64, "whole blocks");
        let (depth, len) = (word.len().ilog2() as usize - log_coset, word.len() >> log_coset);
        let mut blocks = engine.take(stride(depth) << log_coset);
        let lanes = blocks.chunks_mut(stride(depth)).map(|lane| &mut lane[..len / Block::LEN]);
        deal(engine, word, &mut lanes.collect::<Vec<_>>());
        Self::from_blocks(engine, hash, blocks, depth)
    }

    fn from_blocks(engine: &Engine, hash: HashKind, blocks: Buffer<Block>, depth: usize) -> Self {
        let hasher = Hasher::new(hash, engine.backend());
        let mut nodes = engine.take(2 << depth);
        let leaves = nodes[1 << depth..].as_chunks_mut().0.par_iter_mut().enumerate();
        leaves.with_min_len(4).for_each_init(Vec::new, |column, (i, leaves)| {
            column.clear();
            column.extend(blocks[i..].iter().step_by(stride(depth)));
            hasher.columns(column, leaves);
        });
        for level in (0..depth).rev() {
            let (parents, children) = nodes[1 << level..4 << level].split_at_mut(1 << level);
            (parents.par_chunks_mut(1024).zip(children.par_chunks(2048)))
                .for_each(|(parents, children)| hasher.pairs(children, parents));
        }
        Self { blocks, depth, nodes }
    }

    /// The tree's root.
    pub fn root(&self) -> Digest {
        self.nodes[1]
    }

    /// The encoding of each lane.
    pub fn lanes(&self) -> impl Iterator<Item = &[Block]> {
        self.blocks.chunks(stride(self.depth)).map(|lane| &lane[..lane.len() - 1])
    }

    /// The sum of the lanes' messages, of `2^log_len` entries, each times its entry of `weights`. It
    /// is decoded from the same combination of the encodings.
    ///
    /// # Panics
    /// If there are fewer weights than lanes, or the messages are longer than the codeword.
    pub fn combined_message(
        &self,
        engine: &Engine,
        log_len: usize,
        weights: &[F128],
    ) -> Buffer<F128> {
        let lanes: Vec<_> = self.lanes().map(|lane| &lane[..(1 << log_len) / Block::LEN]).collect();
        let mut blocks = combine(engine, &lanes, &weights[..lanes.len()]);
        ntt::decode(engine.backend(), &mut blocks);
        unpack(engine, &blocks)
    }

    /// The bytes of each lane's symbol at a position.
    fn column(&self, at: usize) -> Vec<[u8; 16]> {
        self.lanes().map(|lane| lane[at / Block::LEN].bytes(at % Block::LEN)).collect()
    }

    /// Sends the columns at `positions`, then their multi-path.
    ///
    /// # Panics
    /// Unless there is a position, and the positions increase within the codeword.
    pub fn open(&self, positions: &[usize], transcript: &mut Writer) {
        let siblings = merkle::siblings(positions, self.depth).into_iter();
        let columns: Vec<_> = positions.par_iter().flat_map_iter(|&at| self.column(at)).collect();
        transcript.send_bytes(columns.as_flattened());
        let path: Vec<Digest> = siblings.map(|node| self.nodes[node]).collect();
        transcript.send_bytes(path.as_flattened());
    }

    /// Appends the column and the siblings of each position that `strata` drew.
    ///
    /// # Panics
    /// If a position is past the codeword.
    pub fn open_strata(&self, strata: Strata, positions: &[usize], transcript: &mut Writer) {
        let opening = |&at: &usize| {
            let column = self.column(at).into_flattened().into_iter();
            let sibling = move |height| self.nodes[((1 << self.depth) + at) >> height ^ 1];
            column.chain((0..strata.siblings()).flat_map(sibling)).collect()
        };
        let openings: Vec<Vec<u8>> = positions.par_iter().map(opening).collect();
        openings.iter().for_each(|opening| transcript.append(opening));
    }
}
