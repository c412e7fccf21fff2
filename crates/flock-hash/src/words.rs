//! Batches of 64 messages or states as 32-bit words, and the way in and out of that form.
//!
//! Unpacking byte planes shuffles the messages: in each strip of four vectors, lane `4 * q + e` of
//! vector `g` holds message `16 * q + 4 * g + e`. Rows are loaded in that same order, and
//! [`store_digests`] undoes it.

use flock_field::{Block, Line};

use crate::{Digest, simd::Shuffle};

/// The number of messages in a batch.
pub(crate) const BATCH: usize = 64;

pub(crate) static ZERO_BLOCK: Block = Block([Line([0; 64]); 16]);

/// `N` words of each message in a batch, with word `w` of them all in row `w`.
#[repr(align(64))]
pub(crate) struct Words<const N: usize>(pub(crate) [[u32; BATCH]; N]);

impl<const N: usize> Words<N> {
    pub(crate) const ZERO: Self = Self([[0; BATCH]; N]);

    /// The same words for every message.
    pub(crate) const fn splat(words: [u32; N]) -> Self {
        let mut rows = Self::ZERO;
        let mut w = 0;
        while w < N {
            rows.0[w] = [words[w]; BATCH];
            w += 1;
        }
        rows
    }
}

/// Joins the four planes of word `w` of `block`, for the strip that starts at message `first`.
#[inline(always)]
pub(crate) fn join_planes<S: Shuffle, const BIG_ENDIAN: bool>(
    s: S,
    block: &Block,
    w: usize,
    first: usize,
) -> [S::V; 4] {
    let [a, b, c, d] = if BIG_ENDIAN { [3, 2, 1, 0] } else { [0, 1, 2, 3] };
    let planes = &block.0[4 * w..][..4];
    let low = s.zip8(s.load_bytes(&planes[a].0[first..]), s.load_bytes(&planes[b].0[first..]));
    let high = s.zip8(s.load_bytes(&planes[c].0[first..]), s.load_bytes(&planes[d].0[first..]));
    let (early, late) = (s.zip16(low[0], high[0]), s.zip16(low[1], high[1]));
    [early[0], early[1], late[0], late[1]]
}

/// Reads 64 bytes of each message from byte planes.
pub(crate) fn load_columns<S: Shuffle, const BIG_ENDIAN: bool>(
    s: S,
    blocks: [&Block; 4],
    message: &mut Words<16>,
) {
    s.enter(
        #[inline(always)]
        move || {
            for (block, rows) in blocks.into_iter().zip(message.0.as_chunks_mut::<4>().0) {
                for w in 0..4 {
                    for strip in 0..BATCH / (4 * S::LANES) {
                        let first = 4 * S::LANES * strip;
                        let words = join_planes::<S, BIG_ENDIAN>(s, block, w, first);
                        for g in 0..4 {
                            s.store(words[g], &mut rows[w][first + g * S::LANES..]);
                        }
                    }
                }
            }
        },
    );
}

/// The first message in vector `index` of a row.
#[inline(always)]
fn first_message<S: Shuffle>(index: usize) -> usize {
    index / 4 * 4 * S::LANES + index % 4 * 4
}

/// Reads 64 contiguous bytes of each message.
pub(crate) fn load_rows<S: Shuffle, const BIG_ENDIAN: bool>(
    s: S,
    rows: &[[u8; 64]; BATCH],
    message: &mut Words<16>,
) {
    s.enter(
        #[inline(always)]
        move || {
            for index in 0..BATCH / S::LANES {
                let rows = &rows[first_message::<S>(index)..];
                let (a, b) = (s.load_rows(rows, 16), s.load_rows(&rows[1..], 16));
                let (c, d) = (s.load_rows(&rows[2..], 16), s.load_rows(&rows[3..], 16));
                unroll!(k in [0 1 2 3] {
                    let words = s.transpose([a[k], b[k], c[k], d[k]]);
                    for w in 0..4 {
                        let word = if BIG_ENDIAN { s.swap_bytes(words[w]) } else { words[w] };
                        s.store(word, &mut message.0[4 * k + w][index * S::LANES..]);
                    }
                });
            }
        },
    );
}

/// Writes final states as digests, in the order of the messages.
pub(crate) fn store_digests<S: Shuffle, const BIG_ENDIAN: bool>(
    s: S,
    state: &Words<8>,
    out: &mut [Digest; BATCH],
) {
    s.enter(
        #[inline(always)]
        move || {
            let (rows, _) = out.as_flattened_mut().as_chunks_mut();
            for index in 0..BATCH / S::LANES {
                let mut h = [s.load(&state.0[0]); 8];
                for w in 0..8 {
                    let word = s.load(&state.0[w][index * S::LANES..]);
                    h[w] = if BIG_ENDIAN { s.swap_bytes(word) } else { word };
                }
                let low = s.transpose([h[0], h[1], h[2], h[3]]);
                let high = s.transpose([h[4], h[5], h[6], h[7]]);
                // A row of 64 bytes holds two digests.
                let rows = &mut rows[first_message::<S>(index) / 2..];
                s.store_rows([low[0], high[0], low[1], high[1]], rows, 8);
                s.store_rows([low[2], high[2], low[3], high[3]], &mut rows[1..], 8);
            }
        },
    );
}
