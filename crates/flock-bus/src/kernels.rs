//! The prover's pass from one layer of the tree to the next.
//!
//! It reads two vectors of each table, and *deals* them into one of even entries and one of odd. Then
//! each product is lane by lane, on whatever back end, and lands in the table that the next layer needs.

use flock_field::simd::Simd;
use flock_field::{Buffer, Engine, F128, dispatch, kernel};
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

/// The even and the odd entries of a vector of pairs, from pair `first`.
#[inline(always)]
fn ends<S: Simd>(s: S, table: &[F128], first: usize) -> [S::Vector; 2] {
    s.deal(s.read(&table[2 * first..]), s.read(&table[2 * first + S::ELEMENTS..]))
}

#[cfg(test)]
mod tests {
    use flock_field::Backend;

    use super::*;

    #[test]
    fn parents_match_their_definition_on_every_back_end() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut table = |len| (0..len).map(|_| F128::new(rng.u128(..))).collect::<Vec<_>>();
        for (backend, log) in
            Backend::available().flat_map(|b| [0, 1, 2, 5, 11].map(|log| (b, log)))
        {
            let (engine, a, b) = (Engine::new(backend), table(2 << log), table(2 << log));
            let [even, odd] = parents(&engine, [&a, &b], F128::GAMMA);
            let dealt = even.iter().zip(odd.iter()).flat_map(|(&even, &odd)| [even, odd]);
            assert!(dealt.eq(a.iter().zip(&b).map(|(&a, &b)| F128::GAMMA + a * b)), "{backend}");
        }
    }
}
