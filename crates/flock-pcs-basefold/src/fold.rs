//! Folding a codeword, which binds the lowest variable of its message.
//!
//! A message's even and odd entries split its polynomial as `even(X² + X) + X·odd(X² + X)`.
//! Positions `2j` and `2j + 1` are points `x` and `x + 1`, which `X² + X` maps to position `j`. So
//! their two symbols give the symbol at `j` of both halves, under the same [`code`].

use flock_field::F128;
use flock_pcs::code;

/// Folds the `index`th run of `2^challenges.len()` symbols into the folded word's symbol at `index`.
pub(crate) fn fold_coset(mut coset: Vec<F128>, index: usize, challenges: &[F128]) -> F128 {
    for &r in challenges {
        let half = coset.len() / 2;
        for i in 0..half {
            let odd = coset[2 * i] + coset[2 * i + 1];
            let even = coset[2 * i] + code::point(2 * (index * half + i)) * odd;
            coset[i] = even + r * (even + odd);
        }
        coset.truncate(half);
    }
    coset[0]
}
