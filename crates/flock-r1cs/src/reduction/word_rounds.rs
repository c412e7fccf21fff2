//! The prover of the lincheck's rounds: a product sumcheck over the variables of a word's number.
//!
//! Those lie above the seven of a bit, so a round pairs whole words of 128 entries. The tables are bound
//! in place, at a stride that doubles, and need neither a transpose nor padding.

use flock_field::{Backend, F128};
use flock_transcript::{Round, Sender};
use rayon::prelude::*;

/// The fewest pairs of words that are worth a task.
const TASK: usize = 32;

/// Runs the `rounds` on two tables of as many whole words. Returns the challenges, and leaves each
/// table's result in its first word.
pub(super) fn prove(
    backend: Backend,
    [u, v]: [&mut [F128]; 2],
    rounds: Vec<Round>,
    sender: &mut dyn Sender,
) -> Vec<F128> {
    let run = |(index, round): (usize, &Round)| {
        let half = 128 << index;
        let pairs = u.par_chunks_mut(2 * half).zip(v.par_chunks_mut(2 * half)).with_min_len(TASK);
        let sums = pairs.map(|(u, v)| {
            let ([u0, du], [v0, dv]) = (to_line(u, half), to_line(v, half));
            [backend.dot(u0, v0), backend.dot(du, dv)]
        });
        sender.send_hidden(&sums.reduce(|| [F128::ZERO; 2], |x, y| [x[0] + y[0], x[1] + y[1]]));
        let x = sender.draw_one(round);
        for table in [&mut *u, &mut *v] {
            table.par_chunks_mut(2 * half).with_min_len(TASK).for_each(|pair| {
                match pair.split_at_mut_checked(half) {
                    Some((low, high @ [_, ..])) => backend.add_scaled(&mut low[..128], high, x),
                    _ => backend.scale(&mut pair[..128], F128::ONE + x),
                }
            });
        }
        x
    };
    rounds.iter().enumerate().map(run).collect()
}

/// Adds a pair's first word to its second, which starts at `half`, and returns both: the line's values
/// at 0 and at ∞. A missing second word is zero.
fn to_line(pair: &mut [F128], half: usize) -> [&[F128]; 2] {
    if pair.len() <= half {
        return [&pair[..128]; 2];
    }
    let (low, high) = pair.split_at_mut(half);
    high.iter_mut().zip(&low[..128]).for_each(|(high, &low)| *high += low);
    [&low[..128], &high[..128]]
}
