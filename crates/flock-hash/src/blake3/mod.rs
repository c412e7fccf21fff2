//! BLAKE3 on a batch: its chunks, its tree, and the blocks that grinding tries.

mod rounds;

use flock_field::Block;
use rounds::{compress, compress_on_all_ports, expand, first_rounds, round};

use crate::{
    Digest,
    engine::{Engine, KeyedEngine},
    prefetch::Ahead,
    sha256::IV,
    sieve::Sieve,
    simd::{Lanes, Shuffle},
    words::{self, BATCH, Words, ZERO_BLOCK},
};

const CHUNK_START: u32 = 1;
const CHUNK_END: u32 = 2;
const PARENT: u32 = 4;
const ROOT: u32 = 8;
const KEYED: u32 = 16;
/// The flags of a message that takes one compression.
const WHOLE: u32 = CHUNK_START | CHUNK_END | ROOT;

/// The number of [`Block`]s in a chunk of 1024 bytes.
const CHUNK: usize = 64;

const INITIAL: Words<8> = Words::splat(IV);

/// The last four words of a compression's first state.
fn parameters(counter: u64, bytes: usize, flags: u32) -> [u32; 4] {
    [counter as u32, (counter >> 32) as u32, bytes as u32, flags]
}

pub(crate) struct Blake3<S, L> {
    pub(crate) shuffle: S,
    pub(crate) lanes: L,
}

impl<S: Shuffle, L: Lanes> Blake3<S, L> {
    fn compress(&self, state: &mut Words<8>, message: &Words<16>, tail: [u32; 4], ahead: Ahead) {
        let l = self.lanes;
        l.enter(
            #[inline(always)]
            move || {
                if const { L::SPARE_PORTS } {
                    compress_on_all_ports(l, state, message, tail, ahead);
                } else {
                    compress(l, state, message, tail, ahead);
                }
            },
        );
    }

    /// Tries the block of `prefix`, the nonce's two words, and zeros.
    fn sift(&self, key: [u32; 8], prefix: &[u8], tail: [u32; 4], sieve: Sieve) -> Option<u32> {
        let (l, at, mut message) = (self.lanes, prefix.len() / 4, Words::ZERO);
        for (row, &word) in message.0.iter_mut().zip(prefix.as_chunks().0) {
            row.fill(u32::from_le_bytes(word));
        }
        message.0[at + 1].fill(sieve.high);
        let (key, message) = (&Words::splat(key), &mut message);
        l.enter(
            #[inline(always)]
            move || {
                sieve.scan_lanes(
                    l,
                    sieve.mask,
                    #[inline(always)]
                    |low| {
                        l.store(low, &mut message.0[at]);
                        let mut v = expand(l, key, 0, tail);
                        first_rounds(l, &mut v, 6, message, 0, None);
                        // Apart, so that the compiler drops what does not reach the first word.
                        round(l, &mut v, 6, message, 0);
                        l.xor(v[0], v[8])
                    },
                )
            },
        )
    }

    /// Hashes `blocks[start..end]`, a subtree of chunks, into a `state` that holds the IV.
    fn subtree(&self, blocks: &[&Block], start: usize, end: usize, state: &mut Words<8>) {
        let root = if end - start == blocks.len() { ROOT } else { 0 };
        let mut message = Words::ZERO;
        if end - start > CHUNK {
            let middle = start + (end - start).next_power_of_two() / 2;
            for (side, (start, end)) in [(start, middle), (middle, end)].into_iter().enumerate() {
                let mut child = INITIAL;
                self.subtree(blocks, start, end, &mut child);
                message.0[8 * side..][..8].copy_from_slice(&child.0);
            }
            let tail = parameters(0, 64, PARENT | root);
            return self.compress(state, &message, tail, Ahead::at(&message));
        }
        for at in (start..end).step_by(4) {
            let present = &blocks[at..end.min(at + 4)];
            let padded = std::array::from_fn(|i| present.get(i).copied().unwrap_or(&ZERO_BLOCK));
            words::load_columns::<S, false>(self.shuffle, padded, &mut message);
            let opening = if at == start { CHUNK_START } else { 0 };
            let closing = if at + 4 >= end { CHUNK_END | root } else { 0 };
            let tail = parameters((start / CHUNK) as u64, 16 * present.len(), opening | closing);
            self.compress(state, &message, tail, Ahead::of_columns(blocks, at));
        }
    }
}

impl<S: Shuffle, L: Lanes> Engine for Blake3<S, L> {
    fn columns(&self, blocks: &[&Block], out: &mut [Digest; BATCH]) {
        let mut state = INITIAL;
        self.subtree(blocks, 0, blocks.len(), &mut state);
        words::store_digests::<S, false>(self.shuffle, &state, out);
    }

    fn rows(&self, rows: &[[u8; 64]; BATCH], out: &mut [Digest; BATCH]) {
        let (mut state, mut message) = (INITIAL, Words::ZERO);
        words::load_rows::<S, false>(self.shuffle, rows, &mut message);
        self.compress(&mut state, &message, parameters(0, 64, WHOLE), Ahead::after(rows));
        words::store_digests::<S, false>(self.shuffle, &state, out);
    }

    fn sieve(&self, seed: &Digest, sieve: Sieve) -> Option<u32> {
        self.sift(IV, seed, parameters(0, 40, WHOLE), sieve)
    }
}

impl<S: Shuffle, L: Lanes> KeyedEngine for Blake3<S, L> {
    fn sieve_keyed(&self, key: &Digest, prefix: &[[u8; 16]], sieve: Sieve) -> Option<u32> {
        let key = std::array::from_fn(|i| u32::from_le_bytes(key.as_chunks().0[i]));
        let tail = parameters(0, 16 * (prefix.len() + 1), WHOLE | KEYED);
        self.sift(key, prefix.as_flattened(), tail, sieve)
    }
}
