//! Folding a codeword, which binds the lowest variable of its message.
//!
//! A message's even and odd entries split its polynomial as `even(X² + X) + X·odd(X² + X)`.
//! Positions `2j` and `2j + 1` are points `x` and `x + 1`, which `X² + X` maps to position `j`. So
//! their two symbols give the symbol at `j` of both halves, under the same [`code`].

use flock_field::F128;
#[cfg(feature = "prover")]
use flock_field::{Buffer, Engine, dispatch, kernel, simd::Simd};
use flock_pcs::code;
#[cfg(feature = "prover")]
use rayon::prelude::*;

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

/// Folds a whole word, whose length is a power of two and at least eight.
///
/// The fold of `(a, b)` at the point `x` is `(1 + r)·a + (r + (1 + r)·x)·(a + b)`. The second factor
/// is affine in the bits of the position, so it is a short table plus one offset for each task.
#[cfg(feature = "prover")]
pub(crate) fn fold_word(engine: &Engine, word: &[F128], r: F128) -> Buffer<F128> {
    let (task, scale) = ((word.len() / 2).min(1 << 10), F128::ONE + r);
    let mut factors = vec![r];
    while factors.len() < task {
        let step = scale * code::point(2 * factors.len());
        factors.extend(factors.clone().into_iter().map(|factor| factor + step));
    }
    let mut folded = engine.take(word.len() / 2);
    folded.par_chunks_mut(task).zip(word.par_chunks(2 * task)).enumerate().for_each(
        |(i, (folded, pairs))| {
            let offset = scale * code::point(2 * task * i);
            dispatch!(engine.backend(), s => {
                kernel!(s, fold_pairs(s, pairs, scale, &factors, offset, folded))
            });
        },
    );
    folded
}

#[cfg(feature = "prover")]
#[inline(always)]
fn fold_pairs<S: Simd>(
    s: S,
    pairs: &[F128],
    scale: F128,
    factors: &[F128],
    offset: F128,
    folded: &mut [F128],
) {
    let (scale, offset) = (s.broadcast(scale), s.broadcast(offset));
    let inputs = pairs.chunks_exact(2 * S::ELEMENTS).zip(factors.chunks_exact(S::ELEMENTS));
    for (folded, (pairs, factors)) in folded.chunks_exact_mut(S::ELEMENTS).zip(inputs) {
        let [a, b] = s.deal(s.read(pairs), s.read(&pairs[S::ELEMENTS..]));
        let sum = s.mul_add(s.zero(), a, scale);
        s.write(folded, s.reduce(s.mul_add(sum, s.xor(a, b), s.xor(s.read(factors), offset))));
    }
}
