//! The grid's kernel where no instruction multiplies.
//!
//! All points of one word of one group share a weight. Tabulating the product by it costs 4,096
//! XORs, after which each of the 2,187 products is 16 look-ups.

use flock_field::simd::Simd;
use flock_field::{ByteTable, F128};

use super::terms::{TERMS, Term};

/// Adds the terms of the `corners` to the sum at each point, given the halves of their weights.
pub(super) fn add<S: Simd>(
    s: S,
    corners: &[Term<S>],
    weights: &[[S::Vector; 3]],
    sums: &mut [F128],
) {
    let mut words = vec![[0; 2]; 2 * corners.len() / TERMS];
    let (words, spare) = words.split_at_mut(corners.len() / TERMS);
    for (term, [low, high, _]) in weights.iter().enumerate() {
        for word in 0..2 * S::ELEMENTS {
            let half =
                |v| u128::from(bytemuck::cast_slice::<_, u64>(std::slice::from_ref(v))[word]);
            let join = |low, high| half(low) | half(high) << 64;
            for (to, corner) in words.iter_mut().zip(corners.chunks(TERMS)) {
                let [a_low, a_high, b_low, b_high] = &corner[term];
                *to = [join(a_low, a_high), join(b_low, b_high)];
            }
            expand(s, &ByteTable::product(F128::new(join(low, high))), words, spare, sums);
        }
    }
}

/// Visits the top variable's halves at 0, at 1 and at ∞.
fn expand<S: Simd>(
    s: S,
    product: &ByteTable,
    words: &[[u128; 2]],
    spare: &mut [[u128; 2]],
    sums: &mut [F128],
) {
    if let &[[a0, b0], [a1, b1]] = words {
        for (sum, word) in sums.iter_mut().zip([a0 & b0, a1 & b1, (a0 ^ a1) & (b0 ^ b1)]) {
            let image = product.apply_word(s, bytemuck::cast(word));
            *sum += bytemuck::pod_read_unaligned(&bytemuck::bytes_of(&image)[..16]);
        }
        return;
    }
    let (low, high) = words.split_at(words.len() / 2);
    let (leading, spare) = spare.split_at_mut(low.len());
    for ((leading, low), high) in leading.iter_mut().zip(low).zip(high) {
        *leading = [low[0] ^ high[0], low[1] ^ high[1]];
    }
    for (half, sums) in [low, high, leading].into_iter().zip(sums.chunks_mut(sums.len() / 3)) {
        expand(s, product, half, spare, sums);
    }
}
