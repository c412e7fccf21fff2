//! BLAKE3 with one message in each lane.

use flock_field::Block;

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

/// The order in which each round takes the message words.
const SCHEDULE: [[usize; 16]; 7] = {
    let permutation = [2, 6, 3, 10, 7, 0, 4, 13, 1, 11, 12, 5, 9, 14, 15, 8];
    let mut schedule = [[0; 16]; 7];
    let mut at = 0;
    while at < 7 * 16 {
        let (round, i) = (at / 16, at % 16);
        schedule[round][i] = if round == 0 { i } else { schedule[round - 1][permutation[i]] };
        at += 1;
    }
    schedule
};

/// The last four words of a compression's first state.
fn parameters(counter: u64, bytes: usize, flags: u32) -> [u32; 4] {
    [counter as u32, (counter >> 32) as u32, bytes as u32, flags]
}

/// The state before the first round, for the lanes of a batch that start at `first`.
#[inline(always)]
fn expand<L: Lanes>(l: L, chaining: &Words<8>, first: usize, parameters: [u32; 4]) -> [L::V; 16] {
    let mut v = [l.splat(0); 16];
    for i in 0..4 {
        (v[i], v[4 + i]) = (l.load(&chaining.0[i][first..]), l.load(&chaining.0[4 + i][first..]));
        (v[8 + i], v[12 + i]) = (l.splat(IV[i]), l.splat(parameters[i]));
    }
    v
}

/// Round `index`, for the lanes of a batch that start at `first`.
#[inline(always)]
fn round<L: Lanes>(l: L, v: &mut [L::V; 16], index: usize, message: &Words<16>, first: usize) {
    // Columns, then diagonals. The four mixing functions of each advance in step.
    unroll!(slant in [0 1] {
        unroll!(half in [0 1] {
            unroll!(a in [0 1 2 3] {
                let b = 4 + (a + slant) % 4;
                let c = 8 + (a + 2 * slant) % 4;
                let d = 12 + (a + 3 * slant) % 4;
                let words = &message.0[SCHEDULE[index][8 * slant + 2 * a + half] % 16][first..];
                let x = [l.add_stored(v[a], words), v[b], v[c], v[d]];
                [v[a], v[b], v[c], v[d]] =
                    if half == 0 { l.mix::<16, 12>(x) } else { l.mix::<8, 7>(x) };
            });
        });
    });
}

/// The first `count` rounds, with prefetches between them.
#[inline(always)]
fn first_rounds<L: Lanes>(
    l: L,
    v: &mut [L::V; 16],
    count: usize,
    message: &Words<16>,
    first: usize,
    ahead: Option<&Ahead>,
) {
    // Unrolled vector rounds overflow the cache of decoded instructions. Scalar rounds have no
    // registers to spare for looking up the schedule.
    if const { L::LANES > 1 } {
        for index in 0..count {
            if let Some(ahead) = ahead {
                ahead.fetch(first, L::LANES, index);
            }
            round(l, v, index, message, first);
        }
    } else {
        unroll!(index in [0 1 2 3 4 5 6] {
            if index < count {
                round(l, v, index, message, first);
            }
        });
    }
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
                for pass in 0..BATCH / L::LANES {
                    let first = pass * L::LANES;
                    let mut v = expand(l, state, first, tail);
                    first_rounds(l, &mut v, 7, message, first, Some(&ahead));
                    ahead.fetch(first, L::LANES, 7);
                    for i in 0..8 {
                        l.store(l.xor(v[i], v[8 + i]), &mut state.0[i][first..]);
                    }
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
