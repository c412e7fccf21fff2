//! The additive NTT of the [`code`](crate::code), on byte-sliced blocks.
//!
//! A butterfly's twiddle is the point at position `2j`, where `j` is the index bits above its
//! layer. On a Cantor basis that lies in GF(2^8) for the top seven layers, in GF(2^16) for the next
//! eight and in GF(2^32) for the rest. In tower coordinates a product is then one, two or four
//! byte matrices for each byte, which is several times cheaper than a carry-less multiply.

mod butterfly;
mod layers;
mod tail;

use butterfly::{FORWARD, INVERSE, TRANSPOSED};
use flock_field::simd::Simd;
use flock_field::{Backend, Block, dispatch};
use rayon::prelude::*;

/// The most blocks that one task transforms by itself.
const TASK: usize = 256;

/// Replaces the message in the first `len` blocks of `lane` by its encoding, which fills the lane.
///
/// # Panics
/// Unless both lengths are powers of two, with `2 <= len <= lane.len() <= 2^26`.
pub fn encode(backend: Backend, lane: &mut [Block], len: usize) {
    check_lengths(lane, len);
    let (message, cosets) = lane.split_at_mut(len);
    dispatch!(backend, s => {
        let source = Some(&*message);
        let cosets = cosets.par_chunks_mut(len).enumerate();
        cosets.for_each(|(i, coset)| transform::<_, FORWARD>(s, source, coset, i + 1));
        transform::<_, FORWARD>(s, None, message, 0);
    });
}

/// Replaces the first symbols of an encoding, as many as the message had, by the message.
///
/// # Panics
/// Unless the length is a power of two, from 2 to `2^26`.
pub fn decode(backend: Backend, symbols: &mut [Block]) {
    check_lengths(symbols, symbols.len());
    dispatch!(backend, s => transform::<_, INVERSE>(s, None, symbols, 0));
}

/// The transpose of [`encode`]: from weights on positions, which fill the lane, to the same linear
/// form's weights on the message, in the first `len` blocks.
///
/// # Panics
/// As [`encode`] does.
pub fn encode_transposed(backend: Backend, lane: &mut [Block], len: usize) {
    check_lengths(lane, len);
    dispatch!(backend, s => {
        let cosets = lane.par_chunks_mut(len).enumerate();
        cosets.for_each(|(i, coset)| transform::<_, TRANSPOSED>(s, None, coset, i));
    });
    let (sum, cosets) = lane.split_at_mut(len);
    sum.par_chunks_mut(TASK).enumerate().for_each(|(task, sum)| {
        for coset in cosets.chunks(len) {
            let terms: &[u64] = bytemuck::cast_slice(&coset[task * TASK..]);
            bytemuck::cast_slice_mut::<_, u64>(sum)
                .iter_mut()
                .zip(terms)
                .for_each(|(x, y)| *x ^= y);
        }
    });
}

fn check_lengths(lane: &[Block], len: usize) {
    assert!(lane.len().is_power_of_two() && len.is_power_of_two(), "powers of two");
    assert!(2 <= len && len <= lane.len() && lane.len() <= 1 << 26, "a supported length");
}

/// Transforms the `index`th run of its length in a codeword, depth first so that it stays in cache.
/// A forward transform may take its input from `source` instead.
fn transform<S: Simd, const MODE: u8>(
    s: S,
    source: Option<&[Block]>,
    blocks: &mut [Block],
    index: usize,
) {
    let count = layers::count(blocks.len(), index);
    match source {
        _ if MODE == FORWARD && count > 0 => {
            layers::run::<S, MODE>(s, source, blocks, index, count)
        }
        Some(source) => blocks.copy_from_slice(source),
        None => {}
    }
    let len = blocks.len() >> count;
    let recurse = |(i, run)| transform::<S, MODE>(s, None, run, (index << count) + i);
    if len == 2 {
        tail::run::<S, MODE>(s, blocks.as_chunks_mut().0, index << count);
    } else if blocks.len() > TASK {
        blocks.par_chunks_mut(len).enumerate().for_each(recurse);
    } else {
        blocks.chunks_mut(len).enumerate().for_each(recurse);
    }
    if MODE != FORWARD && count > 0 {
        layers::run::<S, MODE>(s, None, blocks, index, count);
    }
}
