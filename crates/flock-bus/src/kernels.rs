//! The prover's two passes over a layer.
//!
//! Both read two vectors of each table, and *deal* them into one of even entries and one of odd.
//! Then every operation is lane by lane, on whatever back end.
//!
//! A round's polynomial is `P(X) = Σ_i eq(rest, i)·a(X, i)·b(X, i)`. It is fixed by its values at
//! 0, at 1 and at ∞, where a line's value is the sum of its two ends. Weighing `a`'s two ends takes
//! two products, and gives its value at ∞ for free. The three products with `b` stay unreduced until
//! the task ends. The weight is kept as two short factors, and the high one is applied once a task.

use flock_field::simd::Simd;
use flock_field::{Buffer, Engine, F128, SplitEq, dispatch, kernel};
use rayon::prelude::*;

/// The logarithm of the pairs that one task takes.
const LOG_TASK: usize = 10;

/// The even and the odd entries of `offset + a·b`.
pub(crate) fn parents(engine: &Engine, [a, b]: [&[F128]; 2], offset: F128) -> [Buffer<F128>; 2] {
    let [mut even, mut odd] = [(); 2].map(|()| engine.take(a.len() / 2));
    let outputs = even.par_chunks_mut(1 << LOG_TASK).zip(odd.par_chunks_mut(1 << LOG_TASK));
    let inputs = a.par_chunks(2 << LOG_TASK).zip(b.par_chunks(2 << LOG_TASK));
    outputs.zip(inputs).for_each(|((even, odd), (a, b))| {
        dispatch!(engine.backend(), s => kernel!(s, multiply(s, [a, b], offset, even, odd)))
    });
    [even, odd]
}

#[inline(always)]
fn multiply<S: Simd>(
    s: S,
    [a, b]: [&[F128]; 2],
    offset: F128,
    even: &mut [F128],
    odd: &mut [F128],
) {
    let (whole, offsets) = (even.len() - even.len() % S::ELEMENTS, s.broadcast(offset));
    for i in (0..whole).step_by(S::ELEMENTS) {
        let ([a0, a1], [b0, b1]) = (ends(s, a, i), ends(s, b, i));
        s.write(&mut even[i..], s.xor(offsets, s.mul(a0, b0)));
        s.write(&mut odd[i..], s.xor(offsets, s.mul(a1, b1)));
    }
    for i in whole..even.len() {
        (even[i], odd[i]) = (offset + a[2 * i] * b[2 * i], offset + a[2 * i + 1] * b[2 * i + 1]);
    }
}

/// The linear and the leading coefficient of the next round's polynomial, whose later variables are
/// weighed at `rest`.
pub(crate) fn weighted_message(engine: &Engine, [a, b]: [&[F128]; 2], rest: &[F128]) -> [F128; 2] {
    let weights = SplitEq::new(rest, LOG_TASK);
    let task = 2 * weights.low().len();
    let sums = |((a, b), &high): ((&[F128], &[F128]), &F128)| {
        dispatch!(engine.backend(), s => kernel!(s, sums(s, [a, b], weights.low())))
            .map(|sum| sum * high)
    };
    let tasks = a.par_chunks(task).zip(b.par_chunks(task)).zip(weights.high());
    let add = |x: [F128; 3], y: [F128; 3]| [0, 1, 2].map(|i| x[i] + y[i]);
    let [at_zero, at_one, leading] = tasks.map(sums).reduce(|| [F128::ZERO; 3], add);
    [at_zero + at_one + leading, leading]
}

#[inline(always)]
fn sums<S: Simd>(s: S, [a, b]: [&[F128]; 2], weights: &[F128]) -> [F128; 3] {
    let whole = weights.len() - weights.len() % S::ELEMENTS;
    let (mut at_zero, mut at_one, mut leading) = (s.zero(), s.zero(), s.zero());
    for i in (0..whole).step_by(S::ELEMENTS) {
        let ([a0, a1], [b0, b1], weight) = (ends(s, a, i), ends(s, b, i), s.read(&weights[i..]));
        let (a0, a1) = (s.mul(a0, weight), s.mul(a1, weight));
        at_zero = s.mul_add(at_zero, a0, b0);
        at_one = s.mul_add(at_one, a1, b1);
        leading = s.mul_add(leading, s.xor(a0, a1), s.xor(b0, b1));
    }
    let mut sums = [s.total(at_zero), s.total(at_one), s.total(leading)];
    for i in whole..weights.len() {
        let (a0, a1) = (weights[i] * a[2 * i], weights[i] * a[2 * i + 1]);
        sums[0] += a0 * b[2 * i];
        sums[1] += a1 * b[2 * i + 1];
        sums[2] += (a0 + a1) * (b[2 * i] + b[2 * i + 1]);
    }
    sums
}

/// The even and the odd entries of a vector of pairs, from pair `first`.
#[inline(always)]
fn ends<S: Simd>(s: S, table: &[F128], first: usize) -> [S::Vector; 2] {
    s.deal(s.read(&table[2 * first..]), s.read(&table[2 * first + S::ELEMENTS..]))
}

#[cfg(test)]
mod tests {
    use flock_field::{Backend, eq_table};

    use super::*;

    #[test]
    fn both_passes_match_their_definitions_on_every_back_end() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut table = |len| (0..len).map(|_| F128::new(rng.u128(..))).collect::<Vec<_>>();
        for (backend, log) in
            Backend::available().flat_map(|b| [0, 1, 2, 5, 11].map(|log| (b, log)))
        {
            let (engine, a, b, rest) =
                (Engine::new(backend), table(2 << log), table(2 << log), table(log));
            let [even, odd] = parents(&engine, [&a, &b], F128::GAMMA);
            let dealt = even.iter().zip(odd.iter()).flat_map(|(&even, &odd)| [even, odd]);
            assert!(dealt.eq(a.iter().zip(&b).map(|(&a, &b)| F128::GAMMA + a * b)), "{backend}");

            let at = |x: F128| -> F128 {
                let line = |pair: &[F128]| pair[0] + x * (pair[0] + pair[1]);
                let pairs = a.chunks(2).zip(b.chunks(2)).zip(eq_table(&rest));
                pairs.map(|((a, b), weight)| weight * line(a) * line(b)).sum()
            };
            let [c1, c2] = weighted_message(&engine, [&a, &b], &rest);
            for x in table(2) {
                assert_eq!(at(x), at(F128::ZERO) + x * (c1 + x * c2), "{backend}");
            }
        }
    }
}
