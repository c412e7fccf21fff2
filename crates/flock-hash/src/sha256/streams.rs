//! SHA-256 on the processor's own instructions, with several messages in flight to hide latency.
//!
//! Here the words of one message, or of one state, are contiguous within [`Words`].

use flock_field::Block;

use super::{Compressor, IV, K, attempt};
use crate::{
    Digest,
    prefetch::Ahead,
    sieve::Sieve,
    simd::{Quad, ShaUnit, Shuffle, Vector},
    words::{BATCH, Words, join_planes},
};

/// `N` messages at a time, where `N` divides 16.
#[derive(Clone, Copy)]
pub(crate) struct Streams<U, const N: usize>(pub(crate) U);

impl<U: ShaUnit, const N: usize> Streams<U, N> {
    /// The first state, in the unit's order.
    const IV: [u32; 8] = {
        let mut words = [0; 8];
        let mut i = 0;
        while i < 8 {
            words[i] = IV[U::ORDER[i]];
            i += 1;
        }
        words
    };

    /// Loads `M` quads for each stream.
    #[inline(always)]
    fn load<const M: usize>(self, words: &[u32]) -> [[Quad<U>; M]; N] {
        let q = self.0.quads();
        let mut quads = [[q.load(words); M]; N];
        for stream in 0..N {
            for i in 0..M {
                quads[stream][i] = q.load(&words[4 * (M * stream + i)..]);
            }
        }
        quads
    }

    /// The 64 rounds, without the final addition.
    #[inline(always)]
    fn rounds(self, v: &mut [[Quad<U>; 2]; N], mut w: [[Quad<U>; 4]; N]) {
        let (unit, q) = (self.0, self.0.quads());
        unroll!(i in [0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15] {
            let constants = q.load(&K[4 * i..]);
            for stream in 0..N {
                let words = w[stream];
                v[stream] = unit.rounds(v[stream], q.add(words[0], constants));
                let next = if i < 12 { unit.extend(words) } else { words[0] };
                w[stream] = [words[1], words[2], words[3], next];
            }
        });
    }

    /// Adds to each `N` states what `rounds` makes of them. `rounds` is told the first one's index.
    #[inline(always)]
    fn update(self, state: &mut Words<8>, rounds: impl Fn(&mut [[Quad<U>; 2]; N], usize)) {
        let q = self.0.quads();
        for pass in 0..BATCH / N {
            let states = &mut state.0.as_flattened_mut()[8 * N * pass..][..8 * N];
            let mut v = self.load(states);
            rounds(&mut v, N * pass);
            for i in 0..2 * N {
                let words = &mut states[4 * i..];
                q.store(q.add(v[i / 2][i % 2], q.load(words)), words);
            }
        }
    }
}

impl<U: ShaUnit, const N: usize> Compressor for Streams<U, N> {
    const INITIAL: Words<8> = {
        let mut row = [0; BATCH];
        let mut i = 0;
        while i < BATCH {
            row[i] = Self::IV[i % 8];
            i += 1;
        }
        Words([row; 8])
    };

    fn load_columns(self, blocks: [&Block; 4], message: &mut Words<16>) {
        let q = self.0.quads();
        q.enter(
            #[inline(always)]
            move || {
                let (messages, _) = message.0.as_flattened_mut().as_chunks_mut::<16>();
                for (k, block) in blocks.into_iter().enumerate() {
                    for strip in 0..4 {
                        let a = join_planes::<_, true>(q, block, 0, 16 * strip);
                        let b = join_planes::<_, true>(q, block, 1, 16 * strip);
                        let c = join_planes::<_, true>(q, block, 2, 16 * strip);
                        let d = join_planes::<_, true>(q, block, 3, 16 * strip);
                        unroll!(g in [0 1 2 3] {
                            let quads = q.transpose([a[g], b[g], c[g], d[g]]);
                            for e in 0..4 {
                                q.store(quads[e], &mut messages[16 * strip + 4 * g + e][4 * k..]);
                            }
                        });
                    }
                }
            },
        );
    }

    fn load_rows(self, rows: &[[u8; 64]; BATCH], message: &mut Words<16>) {
        let q = self.0.quads();
        q.enter(
            #[inline(always)]
            move || {
                let (quads, _) = message.0.as_flattened_mut().as_chunks_mut::<4>();
                for (quad, bytes) in quads.iter_mut().zip(rows.as_flattened().as_chunks::<16>().0) {
                    q.store(q.swap_bytes(q.load_bytes(bytes)), quad);
                }
            },
        );
    }

    fn compress(self, state: &mut Words<8>, message: &Words<16>, ahead: Ahead) {
        self.0.enter(
            #[inline(always)]
            move || {
                self.update(
                    state,
                    #[inline(always)]
                    |v, first| {
                        unroll!(eighth in [0 1 2 3 4 5 6 7] { ahead.fetch(first, N, eighth) });
                        self.rounds(v, self.load(&message.0.as_flattened()[16 * first..]));
                    },
                );
            },
        );
    }

    fn compress_shared(self, state: &mut Words<8>, addends: &[u32; 64]) {
        let (unit, q) = (self.0, self.0.quads());
        unit.enter(
            #[inline(always)]
            move || {
                self.update(
                    state,
                    #[inline(always)]
                    |v, _| {
                        for four in addends.as_chunks::<4>().0 {
                            for stream in 0..N {
                                v[stream] = unit.rounds(v[stream], q.load(four));
                            }
                        }
                    },
                );
            },
        );
    }

    fn store_digests(self, state: &Words<8>, out: &mut [Digest; BATCH]) {
        let (unit, q) = (self.0, self.0.quads());
        unit.enter(
            #[inline(always)]
            move || {
                for (digest, words) in out.iter_mut().zip(state.0.as_flattened().as_chunks::<8>().0)
                {
                    let [low, high] = unit.standard([q.load(words), q.load(&words[4..])]);
                    q.store_bytes(q.swap_bytes(low), digest);
                    q.store_bytes(q.swap_bytes(high), &mut digest[16..]);
                }
            },
        );
    }

    /// The compiler lifts the first eight rounds, which see only the seed, out of the loop.
    fn sieve(self, seed: &Digest, sieve: Sieve) -> Option<u32> {
        let (unit, q) = (self.0, self.0.quads());
        unit.enter(
            #[inline(always)]
            move || {
                let iv = [q.load(&Self::IV), q.load(&Self::IV[4..])];
                let [message] = Streams::<U, 1>(unit).load(&attempt(seed, &sieve));
                let mask = sieve.mask.swap_bytes();
                sieve.scan(
                    N,
                    #[inline(always)]
                    |low| {
                        let (mut v, mut w) = ([iv; N], [message; N]);
                        for stream in 0..N {
                            let nonce = low.wrapping_add(stream as u32).swap_bytes();
                            w[stream][2] = q.add(message[2], q.load(&[nonce, 0, 0, 0]));
                        }
                        self.rounds(&mut v, w);
                        let mut passed = 0_u32;
                        for stream in 0..N {
                            let mut words = [0; 4];
                            q.store(unit.standard(v[stream])[0], &mut words);
                            passed |= u32::from(words[0].wrapping_add(IV[0]) & mask == 0) << stream;
                        }
                        (passed != 0).then_some(passed.trailing_zeros() as usize)
                    },
                )
            },
        )
    }
}
