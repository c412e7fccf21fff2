//! The additive NTT of the [`code`](crate::code), on byte-sliced blocks.
//!
//! A butterfly's twiddle is the point at position `2j`, where `j` is the index bits above its
//! layer. On a Cantor basis that lies in GF(2^8) for the top seven layers, in GF(2^16) for the next
//! eight and in GF(2^32) for the rest. In tower coordinates a product is then one, two or four
//! byte matrices for each byte, which is several times cheaper than a carry-less multiply.
//!
//! A lane is transformed whole and depth first, so it is read from memory once. Hashing then reads it
//! again, which its arithmetic hides. Finishing each run of all lanes just before hashing it is slower:
//! the NTT has too little arithmetic to hide that second trip.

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
    encode_shifted(backend, lane, len, &|_| Vec::new());
}

/// As [`encode`], but coset `c` encodes the message with `shift(c)` added to its first blocks.
pub(crate) fn encode_shifted(
    backend: Backend,
    lane: &mut [Block],
    len: usize,
    shift: &(dyn Fn(usize) -> Vec<Block> + Sync),
) {
    check_lengths(lane, len);
    let shifts: Vec<_> = (0..lane.len() / len).map(shift).collect();
    let longest = shifts.iter().map(Vec::len).max().unwrap_or(0);
    assert!(longest <= len, "a shift within the message");
    // Coset 0 replaces the message, so it comes last. A long one starts together with coset 1.
    let together = shifts.len() > 1 && len > TASK && longest <= len / 4;
    let (last, others) = lane.split_at_mut(len << usize::from(together));
    dispatch!(backend, s => {
        others.par_chunks_mut(len).enumerate().for_each(|(i, coset)| {
            let index = last.len() / len + i;
            forward(s, Some(&last[..len]), &shifts[index], coset, index);
        });
        if together {
            layers::start_two_cosets(s, last.split_at_mut(len).into());
            each_part(last, len / 4, &|i, part| forward(s, None, &shifts[i / 4], part, i));
        } else {
            forward(s, None, &shifts[0], last, 0);
        }
    });
}

/// Replaces the first symbols of an encoding, as many as the message had, by the message.
///
/// # Panics
/// Unless the length is a power of two, from 2 to `2^26`.
pub fn decode(backend: Backend, symbols: &mut [Block]) {
    check_lengths(symbols, symbols.len());
    dispatch!(backend, s => backward::<_, INVERSE>(s, symbols, 0));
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
        cosets.for_each(|(i, coset)| backward::<_, TRANSPOSED>(s, coset, i));
    });
    let (sum, cosets) = lane.split_at_mut(len);
    sum.par_chunks_mut(TASK).enumerate().for_each(|(task, sum)| {
        cosets.chunks(len).for_each(|coset| add(sum, &coset[task * TASK..]));
    });
}

fn check_lengths(lane: &[Block], len: usize) {
    assert!(lane.len().is_power_of_two() && len.is_power_of_two(), "powers of two");
    assert!(2 <= len && len <= lane.len() && lane.len() <= 1 << 26, "a supported length");
}

/// Adds `terms` to `sums`, over the blocks that both have.
pub(crate) fn add(sums: &mut [Block], terms: &[Block]) {
    let terms: &[u64] = bytemuck::cast_slice(terms);
    bytemuck::cast_slice_mut::<_, u64>(sums).iter_mut().zip(terms).for_each(|(x, y)| *x ^= y);
}

/// Encodes the `index`th run of its length in a codeword, depth first so that it stays in cache. The
/// input is `source`, or else `blocks`, plus `shift`.
fn forward<S: Simd>(
    s: S,
    source: Option<&[Block]>,
    shift: &[Block],
    blocks: &mut [Block],
    index: usize,
) {
    let count = layers::count(blocks.len(), index);
    let len = blocks.len() >> count;
    if count > 0 && shift.len() <= len {
        // On an input that is zero past the first part, these layers only copy that part to all.
        layers::run::<S, FORWARD>(s, source, blocks, index, count);
        blocks.chunks_mut(len).for_each(|part| add(part, shift));
    } else {
        source.inspect(|source| blocks.copy_from_slice(source));
        add(blocks, shift);
        layers::run::<S, FORWARD>(s, None, blocks, index, count);
    }
    if len == 2 {
        tail::run::<S, FORWARD>(s, blocks.as_chunks_mut().0, index << count);
    } else {
        each_part(blocks, len, &|i, part| forward(s, None, &[], part, (index << count) + i));
    }
}

/// The inverse of [`forward`], or its transpose. Weights on a few positions leave most short runs
/// zero, and those are skipped.
fn backward<S: Simd, const MODE: u8>(s: S, blocks: &mut [Block], index: usize) {
    let count = layers::count(blocks.len(), index);
    let len = blocks.len() >> count;
    if len > 2 {
        each_part(blocks, len, &|i, part| backward::<S, MODE>(s, part, (index << count) + i));
    } else {
        let mut is_live = false;
        for (index, pair) in (index << count..).zip(blocks.chunks_mut(2)) {
            if MODE != TRANSPOSED
                || bytemuck::cast_slice::<_, u8>(pair) != [0; 2 * size_of::<Block>()]
            {
                tail::run::<S, MODE>(s, pair.as_chunks_mut().0, index);
                is_live = true;
            }
        }
        if !is_live {
            return;
        }
    }
    layers::run::<S, MODE>(s, None, blocks, index, count);
}

/// Visits the parts of `len` blocks, in parallel if there is enough work.
fn each_part(blocks: &mut [Block], len: usize, visit: &(dyn Fn(usize, &mut [Block]) + Sync)) {
    if blocks.len() > TASK {
        blocks.par_chunks_mut(len).enumerate().for_each(|(i, part)| visit(i, part));
    } else {
        blocks.chunks_mut(len).enumerate().for_each(|(i, part)| visit(i, part));
    }
}
