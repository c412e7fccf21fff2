//! BLAKE3 of a message: the blocks of each chunk in order, then the parents that it completes.
//!
//! So every subtree is contiguous and ends with its root, and a parent follows its right child.

use std::io::{self, Read};
use std::iter;
use std::ops::Range;

use flock_r1cs::{Builder, Wire};
use flock_statement::{Rules, Stride, input, output};

use super::wires;
use crate::blake3::{IV, compress};
use crate::native;

const CHUNK_START: u8 = 1;
const CHUNK_END: u8 = 2;
const PARENT: u8 = 4;
const ROOT: u8 = 8;

/// The shape of the tree over a message. Blocks and chunks are numbered from its start.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tree {
    length: u64,
    blocks: u64,
    chunks: u64,
}

impl Tree {
    pub(super) fn new(length: u64) -> Self {
        let blocks = length.div_ceil(64).max(1);
        Self { length, blocks, chunks: blocks.div_ceil(16) }
    }

    pub(super) fn instances(self) -> u64 {
        self.blocks + self.chunks - 1
    }

    /// The instance of the first block of `chunk`.
    fn start(chunk: u64) -> u64 {
        17 * chunk - u64::from(chunk.count_ones())
    }

    /// The instance that takes in `block`.
    pub(super) fn instance_of(block: u64) -> u64 {
        Self::start(block / 16) + block % 16
    }

    /// Blocks among which are all that `instances` take in.
    pub(super) fn blocks_near(self, instances: Range<u64>) -> Range<u64> {
        16 * self.chunk_at(instances.start)..16 * (self.chunk_at(instances.end) + 1)
    }

    /// The first instance of each chunk, and how many bytes it has.
    pub(super) fn chunks(self) -> impl Iterator<Item = (u64, u64)> {
        (0..self.chunks)
            .map(move |chunk| (Self::start(chunk), (self.length - 1024 * chunk).min(1024)))
    }

    /// The last chunk that starts at or before `instance`.
    fn chunk_at(self, instance: u64) -> u64 {
        let mut chunk = (instance / 17).min(self.chunks - 1);
        while chunk + 1 < self.chunks && Self::start(chunk + 1) <= instance {
            chunk += 1;
        }
        chunk
    }

    fn blocks_in(self, chunk: u64) -> u64 {
        (self.blocks - 16 * chunk).min(16)
    }

    fn parents_after(self, chunk: u64) -> u64 {
        if chunk + 1 == self.chunks { chunk.count_ones() } else { chunk.trailing_ones() }.into()
    }

    /// The instance of the parent whose right subtree starts with `chunk`.
    fn parent_before(self, chunk: u64) -> u64 {
        let below = (1 << chunk.trailing_zeros()) - 1;
        let last = (chunk + below).min(self.chunks - 1);
        Self::start(last) + self.blocks_in(last) + u64::from((last & below).count_ones())
    }

    /// How many bytes of `block` are message, and its record with zeros for those and the chaining value.
    fn block(self, block: u64) -> (usize, [u8; 112]) {
        let used = (self.length - 64 * block).min(64) as usize;
        let (first, last) = (block.is_multiple_of(16), block + 1 == self.blocks);
        let flags = (CHUNK_START * u8::from(first))
            | (CHUNK_END * u8::from(last || block % 16 == 15))
            | (ROOT * u8::from(last && self.chunks == 1));
        let mut record = [0; 112];
        record[96..].copy_from_slice(&tweak(block / 16, used, flags));
        (used, record)
    }

    /// The tweak of a parent after `chunk`, with `later` more to follow it there.
    fn parent_tweak(self, chunk: u64, later: u64) -> [u8; 16] {
        tweak(0, 64, if chunk + 1 == self.chunks && later == 0 { PARENT | ROOT } else { PARENT })
    }

    pub(super) fn constrain(self, rules: &mut Rules, firsts: Stride) {
        // Which chunks are near the range depends on where a message starts.
        if self.chunks > 1 && firsts.count > 1 {
            let starts = (0..firsts.count).map(|i| firsts.start + i * firsts.step);
            return starts.for_each(|start| self.constrain(rules, Stride::one(start)));
        }
        let range = rules.range();
        let [first, last] = [range.start, range.end]
            .map(|instance| self.chunk_at(instance.saturating_sub(firsts.start)));
        for chunk in first..=last {
            self.constrain_chunk(rules, firsts.plus(Self::start(chunk)), chunk);
        }
        // Subtrees that end before the range may have their parents in it or beyond it.
        let open = iter::successors(Some(first), |chunk| Some(chunk & chunk.checked_sub(1)?));
        for chunk in open.chain(first + 1..=last).filter(|&chunk| chunk > 0) {
            let (left, parent) = (firsts.plus(Self::start(chunk) - 1), self.parent_before(chunk));
            rules.link((left, output(0)), (firsts.start + parent, input(32)), 32);
        }
    }

    /// All rules of `chunk` and the parents after it, but for their left children.
    fn constrain_chunk(self, rules: &mut Rules, firsts: Stride, chunk: u64) {
        let (blocks, parents) = (self.blocks_in(chunk), self.parents_after(chunk));
        rules.pin(firsts, input(0), &IV);
        for earlier in firsts.widen(blocks - 1) {
            rules.link((earlier, output(0)), (earlier.start + 1, input(0)), 32);
        }
        for i in 0..blocks {
            let (used, record) = self.block(16 * chunk + i);
            rules.pin(firsts.plus(i), input(32 + used), &record[32 + used..]);
        }
        for i in 0..parents {
            let (right, parent) = (firsts.plus(blocks + i - 1), firsts.plus(blocks + i));
            rules.pin(parent, input(0), &IV);
            rules.link((right, output(0)), (parent.start, input(64)), 32);
            rules.pin(parent, input(96), &self.parent_tweak(chunk, parents - 1 - i));
        }
    }
}

fn tweak(counter: u64, used: usize, flags: u8) -> [u8; 16] {
    (u128::from(counter) | (used as u128) << 64 | u128::from(flags) << 96).to_le_bytes()
}

/// How far the records of a message have got.
#[derive(Clone, Debug, Default)]
pub(super) struct Walk {
    next_block: u64,
    parents_due: u64,
    /// The roots of finished subtrees that wait for their right siblings.
    waiting: Vec<[u8; 32]>,
}

impl Walk {
    /// Turns the last record made into the next.
    pub(super) fn advance(
        &mut self,
        record: &mut [u8; 200],
        message: &mut impl Read,
        tree: Tree,
    ) -> io::Result<()> {
        let block = self.next_block;
        let latest = (block > 0).then(|| native::blake3(record));
        if let (Some(right), 1..) = (latest, self.parents_due) {
            self.parents_due -= 1;
            let left = self.waiting.pop().expect("a parent is due only after both its children");
            record[..96].copy_from_slice([IV, left, right].as_flattened());
            record[96..112].copy_from_slice(&tree.parent_tweak((block - 1) / 16, self.parents_due));
            return Ok(());
        }
        let (used, fixed) = tree.block(block);
        record[..112].copy_from_slice(&fixed);
        match latest {
            Some(value) if !block.is_multiple_of(16) => record[..32].copy_from_slice(&value),
            subtree => {
                self.waiting.extend(subtree);
                record[..32].copy_from_slice(&IV);
            }
        }
        if block % 16 + 1 == tree.blocks_in(block / 16) {
            self.parents_due = tree.parents_after(block / 16);
        }
        self.next_block += 1;
        message.read_exact(&mut record[32..32 + used])
    }
}

pub(super) fn gadget(builder: &mut Builder, message: &[Wire]) -> [Wire; 256] {
    let (tree, mut parts) = (Tree::new(message.len() as u64 / 8), message.chunks(512));
    let (iv, mut waiting) = (wires(&IV, &[]), Vec::new());
    for chunk in 0..tree.chunks {
        let mut value = (0..tree.blocks_in(chunk)).fold(iv, |value, i| {
            let (_, record) = tree.block(16 * chunk + i);
            let block = wires(&record[32..], parts.next().unwrap_or_default());
            compress(builder, &value, &block, &wires(&record[96..], &[]))
        });
        for later in (0..tree.parents_after(chunk)).rev() {
            let left = waiting.pop().expect("a parent is due only after both its children");
            let block = wires(&[], [left, value].as_flattened());
            value = compress(builder, &iv, &block, &wires(&tree.parent_tweak(chunk, later), &[]));
        }
        waiting.push(value);
    }
    waiting[0]
}
