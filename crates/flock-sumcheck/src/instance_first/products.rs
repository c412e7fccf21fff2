//! The weighted sum of `a·b + z` over the cells of a word, on elements.
//!
//! Cell `c` weighs `γ^c`, and a product by γ is a shift. So the only multiplications are the `a·b`
//! themselves, and they stay unreduced. Write `c = 64h + 8j + i`:
//!
//! - `h` moves a product by half a lane, which lines its three parts up with those of cell `c − 64`.
//! - `j` is summed by Horner's rule in `γ^8`, a byte shift of a 384-bit number.
//! - `i` leaves eight such numbers. Each is multiplied by a few bits, which also reduces it.

use flock_field::F128;
use flock_field::simd::Simd;

use super::{Cells, Factors};

/// `γ^128` and `γ^256` in the field, after 1.
const WRAPS: [u128; 3] = [1, 0x87, 0x4015];

/// Adds `weight·Σ_c γ^c·(a·b + z)` to `sums`, lane by lane. Odd lanes are at ∞, where `z`, being
/// linear, has no share.
///
/// Also prefetches the words `ahead`, a little at a time, because a processor drops most of a burst.
#[inline(always)]
pub(super) fn add_word<S: Simd>(
    s: S,
    sums: &mut [F128],
    factors: &Factors,
    cells: &Cells,
    weight: F128,
    ahead: [Option<&Cells>; 2],
) {
    const ANCHORED: [F128; 4] = [F128::new(!0), F128::ZERO, F128::new(!0), F128::ZERO];
    let zero = s.zero();
    for (part, sums) in sums.chunks_exact_mut(S::ELEMENTS).enumerate().take(S::PARTS) {
        let (anchored, mut total) = (s.read(&ANCHORED[part * S::ELEMENTS..]), s.zero());
        for i in 0..8 {
            let mut number = [zero; 3];
            for j in (0..8).rev() {
                for word in ahead {
                    if let (0, Some(word)) = (part, word) {
                        s.prefetch(&word[16 * i + 14 - 2 * j..][..2]);
                    }
                }
                let mut products = [[zero; 3]; 2];
                for h in 0..2 {
                    let c = 64 * h + 8 * j + i;
                    let [a, b] = &factors[c];
                    products[h] = s.product_parts(s.load(a, part), s.load(b, part));
                    products[h][0] =
                        s.xor(products[h][0], s.and(s.load(&cells[c], part), anchored));
                }
                // The four parts at 1, γ^64, γ^128 and γ^192.
                let [[p0, middle, high], [low, next_middle, p3]] = products;
                let (p1, p2) = (s.xor(middle, low), s.xor(high, next_middle));
                let [n0, n1, n2] = number;
                number = [
                    s.xor(s.straddle::<15>(zero, n0), s.xor(p0, s.straddle::<8>(zero, p1))),
                    s.xor(s.straddle::<15>(n0, n1), s.xor(p2, s.straddle::<8>(p1, p3))),
                    s.xor(s.straddle::<15>(n1, n2), s.straddle::<8>(p3, zero)),
                ];
            }
            for (limb, wrap) in number.into_iter().zip(WRAPS) {
                total = s.mul_add(total, limb, s.broadcast(F128::new(wrap << i)));
            }
        }
        s.write(sums, s.xor(s.read(sums), s.mul(s.reduce(total), s.broadcast(weight))));
    }
}
