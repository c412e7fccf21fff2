//! Extends a row of 64 bits from S to Λ (section 4.2 and appendix D).
//!
//! **The matrix.** Let `V` vanish on S, the bytes below 64. S is a subspace, so `V` is linear and its
//! derivative is a constant. Λ is a coset, so `V` is constant there too. The Lagrange weight of point
//! `k` of S, at point `64 + i` of Λ, is therefore
//!
//! ```text
//! M[i][k] = V(64 + i) / (V'(k) · ((64 + i) + k)) = m(i ^ k)
//! ```
//!
//! That is the shift identity: one table for the row's first byte serves all eight.
//!
//! **A convolution.** Let `x_b` be byte `b` of the row. Fix `j`, and let `y_h` be the value at point
//! `8h + j`. Let `C_d` be the 8×8 bit matrix that sends bit `c` to `m(8d + (j ^ c))`. Then
//!
//! ```text
//! y_h = Σ_b C_(h ^ b) · x_b
//! ```
//!
//! **27 terms for 64.** That is a product of polynomials in `t_0`, `t_1` and `t_2`, with `t² = 1`, in
//! which an index names a monomial. Put `t = 1 + u`, so that `u² = 0`. The coefficient of a monomial
//! in `u` is the sum of the coefficients of its supersets in `t`, and the same sums lead back. In `u`,
//! two monomials have a product only if they are disjoint, which 3³ pairs are.

use flock_field::simd::Simd;
use flock_field::{F8, Line};

/// The value at point `i` of Λ of the polynomial that is one at point `k` of S, and zero elsewhere on S.
const fn entry(i: u8, k: u8) -> F8 {
    let (mut above, mut below, mut other) = (F8::ONE, F8::ONE, 0);
    while other < 64 {
        if other != k {
            above = above.product(F8::new((64 + i) ^ other));
            below = below.product(F8::new(k ^ other));
        }
        other += 1;
    }
    above.product(below.inverse())
}

/// The compressed lookup table: the extension of each row that is zero past its first byte.
fn table() -> &'static [[u8; 64]; 256] {
    static TABLE: std::sync::LazyLock<[[u8; 64]; 256]> = std::sync::LazyLock::new(|| {
        let mut table = [[0; 64]; 256];
        for byte in 1..256usize {
            let (low, rest) = (byte & byte.wrapping_neg(), byte & (byte - 1));
            table[byte] = std::array::from_fn(|i| match rest {
                0 => entry(i as u8, byte.ilog2() as u8).bits(),
                _ => table[low][i] ^ table[rest][i],
            });
        }
        table
    });
    &TABLE
}

/// The convolution that gives the points `j, j + 8, ..., j + 56` of Λ, times `factor`.
pub(super) fn convolution<S: Simd>(s: S, j: usize, factor: F8) -> [S::Matrix; 8] {
    let columns = |shift: usize| {
        let image = |bit: usize| (F8::new(table()[1 << bit][8 * shift + j]) * factor).bits();
        u64::from_le_bytes(std::array::from_fn(image))
    };
    let columns: [u64; 8] = std::array::from_fn(columns);
    let supersets =
        |set: usize| (0..8).filter(|b| b & set == set).fold(0, |sum, b| sum ^ columns[b]);
    s.matrices(&std::array::from_fn(supersets))
}

/// Replaces each entry by the sum over all supersets of its index. It is its own inverse.
#[inline(always)]
pub(super) fn superset_sums<S: Simd>(s: S, mut v: [S::Vector; 8]) -> [S::Vector; 8] {
    for i in [0, 2, 4, 6] {
        v[i] = s.xor(v[i], v[i + 1]);
    }
    for i in [0, 1, 4, 5] {
        v[i] = s.xor(v[i], v[i + 2]);
    }
    for i in [0, 1, 2, 3] {
        v[i] = s.xor(v[i], v[i + 4]);
    }
    v
}

/// Applies a [`convolution`] to the [`superset_sums`] of a row's bytes.
#[inline(always)]
pub(super) fn extend<S: Simd>(
    s: S,
    m: &[S::Matrix; 8],
    x: &[Line; 8],
    part: usize,
) -> [S::Vector; 8] {
    let mut y = [s.zero(); 8];
    macro_rules! terms {
        ($($input:literal: $($matrix:literal)*;)*) => {$(
            let byte = s.load(&x[$input], part);
            $(y[$input | $matrix] = s.settle(s.xor(y[$input | $matrix], s.apply(&m[$matrix], byte)));)*
        )*};
    }
    // Every pair of disjoint indices.
    terms!(0: 0 1 2 3 4 5 6 7; 1: 0 2 4 6; 2: 0 1 4 5; 3: 0 4; 4: 0 1 2 3; 5: 0 2; 6: 0 1; 7: 0;);
    superset_sums(s, y)
}

#[cfg(test)]
mod tests {
    use flock_field::{Backend, dispatch, kernel};

    use super::*;
    use crate::zerocheck::lagrange;

    /// The paper's lookup: one table access for each byte, read at a shifted index.
    fn look_up(row: [u8; 8], i: usize) -> u8 {
        (0..8).fold(0, |sum, b| sum ^ table()[usize::from(row[b])][i ^ (8 * b)])
    }

    #[test]
    fn the_matrix_obeys_the_shift_identity() {
        for i in 0..64 {
            let weights = lagrange(6, F8::new(64 + i).embed());
            for k in 0..64 {
                assert_eq!(entry(i, k).embed(), weights[usize::from(k)]);
                assert_eq!(entry(i, k), entry(i ^ (k & !7), k & 7));
            }
        }
    }

    #[test]
    fn the_table_and_the_convolution_agree_with_the_matrix() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (backend, j) in Backend::available().flat_map(|b| (0..8).map(move |j| (b, j))) {
            let (row, factor) = (rng.u64(..), F8::new(rng.u8(..)));
            let extended = dispatch!(backend, s => kernel!(s, {
                let bytes = superset_sums(s, row.to_le_bytes().map(|byte| s.splat(byte)));
                let lines = bytes.map(|v| Line([bytemuck::bytes_of(&v)[0]; 64]));
                extend(s, &convolution(s, j, factor), &lines, 0).map(|v| bytemuck::bytes_of(&v)[0])
            }));
            for (i, value) in (j..64).step_by(8).zip(extended) {
                let plain: F8 =
                    (0..64).filter(|k| row >> k & 1 == 1).map(|k| entry(i as u8, k)).sum();
                assert_eq!(look_up(row.to_le_bytes(), i), plain.bits());
                assert_eq!(value, (plain * factor).bits());
            }
        }
    }
}
