//! The prover's whole codeword: encoding it, and [folding](crate::fold) it.

use flock_field::simd::Simd;
use flock_field::{Block, Buffer, Engine, F128, dispatch, kernel};
use flock_pcs::{add_blocks, code, ntt};
use rayon::prelude::*;

/// The blocks that one task converts.
const TASK: usize = 64;

/// The encoding of `message` at rate `2^-log_inv_rate`.
pub(crate) fn encode(engine: &Engine, message: &[F128], log_inv_rate: usize) -> Buffer<F128> {
    let len = message.len() / Block::LEN;
    let mut blocks = engine.take(len << log_inv_rate);
    (blocks[..len].par_chunks_mut(TASK).zip(message.par_chunks(TASK * Block::LEN)))
        .for_each(|(blocks, entries)| engine.backend().pack(entries, blocks));
    ntt::encode(engine.backend(), &mut blocks, len);
    let mut word = engine.take(message.len() << log_inv_rate);
    word.par_chunks_mut(TASK * Block::LEN).for_each(|part| part.fill(F128::ZERO));
    add_blocks(engine, &mut word, &blocks);
    word
}

/// Folds a whole word, whose length is a power of two and at least eight.
///
/// The fold of `(a, b)` at the point `x` is `(1 + r)·a + (r + (1 + r)·x)·(a + b)`. The second factor
/// is affine in the bits of the position, so it is a short table plus one offset for each task.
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
