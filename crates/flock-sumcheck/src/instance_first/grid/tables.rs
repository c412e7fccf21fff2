//! The grid's kernel where no instruction multiplies.
//!
//! All points of one word of one group share a weight. Tabulating the product by it costs 1,400
//! XORs, after which each of the 2,187 products is 22 look-ups.

use flock_field::F128;
use flock_field::simd::Simd;

use super::terms::{TERMS, Term};

/// The bits of one look-up. With six, the tables take 22 KiB and stay in the first-level cache.
const BITS: usize = 6;

/// Adds the terms of the `corners` to the sum at each point, given the halves of their weights.
pub(super) fn add<S: Simd>(corners: &[Term<S>], weights: &[[S::Vector; 3]], sums: &mut [F128]) {
    let mut words = vec![[0; 2]; 2 * corners.len() / TERMS];
    let (words, spare) = words.split_at_mut(corners.len() / TERMS);
    let mut ands = vec![0; sums.len()];
    for (term, [low, high, _]) in weights.iter().enumerate() {
        for word in 0..2 * S::ELEMENTS {
            let half =
                |v| u128::from(bytemuck::cast_slice::<_, u64>(std::slice::from_ref(v))[word]);
            let join = |low, high| half(low) | half(high) << 64;
            for (to, corner) in words.iter_mut().zip(corners.chunks(TERMS)) {
                let [a_low, a_high, b_low, b_high] = &corner[term];
                *to = [join(a_low, a_high), join(b_low, b_high)];
            }
            expand(words, spare, &mut ands);
            multiply(F128::new(join(low, high)), &ands, sums);
        }
    }
}

/// The AND at each point. It visits the top variable's halves at 0, at 1 and at ∞.
fn expand(words: &[[u128; 2]], spare: &mut [[u128; 2]], ands: &mut [u128]) {
    let xor = |x: [u128; 2], y: [u128; 2]| [x[0] ^ y[0], x[1] ^ y[1]];
    if let &[w, x, y, z] = words {
        let edge = |x, y| [x, y, xor(x, y)].map(|[a, b]| a & b);
        return ands
            .copy_from_slice([edge(w, x), edge(y, z), edge(xor(w, y), xor(x, z))].as_flattened());
    }
    let (low, high) = words.split_at(words.len() / 2);
    let (leading, spare) = spare.split_at_mut(low.len());
    for ((leading, &low), &high) in leading.iter_mut().zip(low).zip(high) {
        *leading = xor(low, high);
    }
    for (half, ands) in [low, high, leading].into_iter().zip(ands.chunks_mut(ands.len() / 3)) {
        expand(half, spare, ands);
    }
}

/// Adds each of the `ands`, times `weight`, to its sum.
fn multiply(weight: F128, ands: &[u128], sums: &mut [F128]) {
    let (mut tables, mut image) = ([[F128::ZERO; 1 << BITS]; 128usize.div_ceil(BITS)], weight);
    for table in &mut tables {
        for bit in 0..BITS {
            let (without, with) = table.split_at_mut(1 << bit);
            with.iter_mut().zip(without).for_each(|(with, without)| *with = *without + image);
            image = image.times_gamma();
        }
    }
    for (sum, &and) in sums.iter_mut().zip(ands) {
        let mut product = F128::ZERO;
        for i in 0..tables.len() {
            product += tables[i][(and >> (BITS * i)) as usize % (1 << BITS)];
        }
        *sum += product;
    }
}
