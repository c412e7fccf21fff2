//! The prover's message in a [weighted round](crate::rounds::weighted).
//!
//! A round's polynomial is `P(X) = Σ_i eq(rest, i)·a(X, i)·b(X, i)`. It is fixed by its values at
//! 0, at 1 and at ∞, where a line's value is the sum of its two ends. Weighing `a`'s two ends takes
//! two products, and gives its value at ∞ for free. The three products with `b` stay unreduced until
//! the task ends. The weight is kept as two short factors, and the high one is applied once a task.

use flock_field::simd::Simd;
use flock_field::{F128, SplitEq, dispatch, kernel};
use rayon::prelude::*;

use super::Products;

/// The logarithm of the pairs that one task takes.
const LOG_TASK: usize = 10;

impl Products {
    /// The linear and the leading coefficient of the next round's polynomial, whose later variables are
    /// weighed at `rest`.
    ///
    /// # Panics
    /// Unless the tables have one more variable than `rest`. They may leave out zeros at their end, in
    /// multiples of 2^11.
    pub fn weighted_message(&self, rest: &[F128]) -> [F128; 2] {
        let (engine, [a, b]) = (&self.engine, self.tables());
        let missing = (2usize << rest.len()).checked_sub(a.len());
        let fits = missing.is_some_and(|zeros| zeros.is_multiple_of(2 << LOG_TASK));
        assert!(fits, "a coordinate for each later variable");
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
}

#[inline(always)]
fn sums<S: Simd>(s: S, [a, b]: [&[F128]; 2], weights: &[F128]) -> [F128; 3] {
    let whole = weights.len() - weights.len() % S::ELEMENTS;
    let (mut at_zero, mut at_one, mut leading) = (s.zero(), s.zero(), s.zero());
    for i in (0..whole).step_by(S::ELEMENTS) {
        let ([a0, a1], [b0, b1], weight) = (
            s.deal(s.read(&a[2 * i..]), s.read(&a[2 * i + S::ELEMENTS..])),
            s.deal(s.read(&b[2 * i..]), s.read(&b[2 * i + S::ELEMENTS..])),
            s.read(&weights[i..]),
        );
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

#[cfg(test)]
mod tests {
    use flock_field::{Backend, Engine, eq_table};

    use super::*;

    #[test]
    fn the_message_matches_its_definition_on_every_back_end() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut table = |len| (0..len).map(|_| F128::new(rng.u128(..))).collect::<Vec<_>>();
        for (backend, log) in
            Backend::available().flat_map(|b| [0, 1, 2, 5, 11].map(|log| (b, log)))
        {
            let (engine, a, b, rest) =
                (Engine::new(backend), table(2 << log), table(2 << log), table(log));
            let at = |x: F128| -> F128 {
                let line = |pair: &[F128]| pair[0] + x * (pair[0] + pair[1]);
                let pairs = a.chunks(2).zip(b.chunks(2)).zip(eq_table(&rest));
                pairs.map(|((a, b), weight)| weight * line(a) * line(b)).sum()
            };
            let [c1, c2] =
                Products::new(&engine, engine.copy(&a), engine.copy(&b)).weighted_message(&rest);
            for x in table(2) {
                assert_eq!(at(x), at(F128::ZERO) + x * (c1 + x * c2), "{backend}");
            }
        }
    }
}
