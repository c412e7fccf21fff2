//! SHA-256 with one message in each lane.

use flock_field::Block;

use super::{Compressor, IV, K, attempt};
use crate::{
    Digest,
    prefetch::Ahead,
    sieve::Sieve,
    simd::{Lanes, Shuffle},
    words::{self, BATCH, Words},
};

/// The standard's upper-case sigma: three rotations.
#[inline(always)]
fn stir<L: Lanes>(l: L, x: L::V, [i, j, k]: [u32; 3]) -> L::V {
    l.xor(l.xor(l.rotate_right(x, i), l.rotate_right(x, j)), l.rotate_right(x, k))
}

/// The standard's lower-case sigma: two rotations and a shift.
#[inline(always)]
fn spread<L: Lanes>(l: L, x: L::V, [i, j, k]: [u32; 3]) -> L::V {
    l.xor(l.xor(l.rotate_right(x, i), l.rotate_right(x, j)), l.shift_right(x, k))
}

/// One round. `addend` is its message word plus its constant.
#[inline(always)]
fn round<L: Lanes>(l: L, [a, b, c, d, e, f, g, h]: [L::V; 8], addend: L::V) -> [L::V; 8] {
    // Terms are added in the order in which they become ready. Going through the new `e` costs a
    // subtraction, and takes one step off the path from `e` to `e`.
    let early = l.pin(l.add(l.pin(l.add(h, addend)), d));
    let middle = l.add(l.pin(l.add(early, l.choose(e, f, g))), stir(l, e, [6, 11, 25]));
    let rest = l.pin(l.add(l.pin(l.sub(l.majority(a, b, c), d)), middle));
    [l.add(rest, stir(l, a, [2, 13, 22])), a, b, c, middle, e, f, g]
}

/// Rounds `16 * stage..`. Every stage but the first replaces `w` by its own message words.
#[inline(always)]
fn sixteen_rounds<L: Lanes>(
    l: L,
    v: &mut [L::V; 8],
    w: &mut [L::V; 16],
    stage: usize,
    prefetch: Option<(&Ahead, usize)>,
) {
    unroll!(i in [0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15] {
        if let (0 | 8, Some((ahead, first))) = (i, prefetch) {
            ahead.fetch(first, L::LANES, 2 * stage + i / 8);
        }
        if stage > 0 {
            let early = l.add(w[i], spread(l, w[(i + 1) % 16], [7, 18, 3]));
            w[i] = l.add(l.add(early, w[(i + 9) % 16]), spread(l, w[(i + 14) % 16], [17, 19, 10]));
        }
        *v = round(l, *v, l.add(w[i], l.splat(K[16 * stage + i])));
    });
}

/// Adds to each vector of states what `rounds` makes of it. `rounds` is told its first lane.
#[inline(always)]
fn update<L: Lanes>(l: L, state: &mut Words<8>, rounds: impl Fn(&mut [L::V; 8], usize)) {
    for pass in 0..BATCH / L::LANES {
        let first = pass * L::LANES;
        let mut v = [l.splat(0); 8];
        for i in 0..8 {
            v[i] = l.load(&state.0[i][first..]);
        }
        rounds(&mut v, first);
        for i in 0..8 {
            let words = &mut state.0[i][first..];
            l.store(l.add(v[i], l.load(words)), words);
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Sliced<S, L, W> {
    pub(crate) shuffle: S,
    /// For compressions, whose message schedule fills the gaps between dependent rounds.
    pub(crate) lanes: L,
    /// For padding and grinding, which have less of a schedule and so may want more lanes.
    pub(crate) wide: W,
}

impl<S: Shuffle, L: Lanes, W: Lanes> Compressor for Sliced<S, L, W> {
    const INITIAL: Words<8> = Words::splat(IV);

    fn load_columns(self, blocks: [&Block; 4], message: &mut Words<16>) {
        words::load_columns::<S, true>(self.shuffle, blocks, message);
    }

    fn load_rows(self, rows: &[[u8; 64]; BATCH], message: &mut Words<16>) {
        words::load_rows::<S, true>(self.shuffle, rows, message);
    }

    fn compress(self, state: &mut Words<8>, message: &Words<16>, ahead: Ahead) {
        let l = self.lanes;
        l.enter(
            #[inline(always)]
            move || {
                update(
                    l,
                    state,
                    #[inline(always)]
                    |v, first| {
                        let mut w = [l.splat(0); 16];
                        for i in 0..16 {
                            w[i] = l.load(&message.0[i][first..]);
                        }
                        // Unrolled stages would overflow the cache of decoded instructions.
                        sixteen_rounds(l, v, &mut w, 0, Some((&ahead, first)));
                        for stage in 1..4 {
                            sixteen_rounds(l, v, &mut w, stage, Some((&ahead, first)));
                        }
                    },
                );
            },
        );
    }

    fn compress_shared(self, state: &mut Words<8>, addends: &[u32; 64]) {
        let l = self.wide;
        l.enter(
            #[inline(always)]
            move || {
                update(
                    l,
                    state,
                    #[inline(always)]
                    |v, _| {
                        for eight in addends.as_chunks::<8>().0 {
                            unroll!(i in [0 1 2 3 4 5 6 7] {
                                *v = round(l, *v, l.splat(eight[i]));
                            });
                        }
                    },
                );
            },
        );
    }

    fn store_digests(self, state: &Words<8>, out: &mut [Digest; BATCH]) {
        words::store_digests::<S, true>(self.shuffle, state, out);
    }

    /// With the rounds unrolled, the compiler lifts what the nonce does not reach out of the loop.
    fn sieve(self, seed: &Digest, sieve: Sieve) -> Option<u32> {
        let l = self.wide;
        l.enter(
            #[inline(always)]
            move || {
                let (mut iv, mut message) = ([l.splat(0); 8], [l.splat(0); 16]);
                let words = attempt(seed, &sieve);
                for i in 0..16 {
                    (iv[i % 8], message[i]) = (l.splat(IV[i % 8]), l.splat(words[i]));
                }
                sieve.scan_lanes(
                    l,
                    sieve.mask.swap_bytes(),
                    #[inline(always)]
                    |low| {
                        let (mut v, mut w) = (iv, message);
                        w[8] = l.swap_bytes(low);
                        unroll!(stage in [0 1 2 3] {
                            sixteen_rounds(l, &mut v, &mut w, stage, None);
                        });
                        l.add(v[0], iv[0])
                    },
                )
            },
        )
    }
}
