//! The pass over the bits that gives the first seven rounds.
//!
//! For `v` in `{0, 1, ∞}^7`, let `a(v)` be a word of instance `v` in a group, where ∞ means the XOR
//! over both values of that variable. The pass computes
//!
//! ```text
//! G(v) = Σ_(group, word) weight(group, word) · (a(v) AND b(v))
//! ```
//!
//! where the AND is read as an element, which gives cell `c` its weight `γ^c`. `z` is linear, so it
//! has no share in a point with an ∞. At the other 128 points `a·b + z = 0`. That leaves 2,059
//! products for 128 words.

mod bricks;
mod tables;
mod terms;

use std::ops::Range;

use flock_field::simd::Simd;
use flock_field::{F128, dispatch, eq_at, eq_table, log2_ceil};
use rayon::prelude::*;

use super::prover::{Context, ON_BITS};
use crate::TILE;
use crate::grid::Grid;
use bricks::BRICK;
use terms::Terms;

/// The fewest words of a tile that are worth a task, which clears and reduces every point's sums.
const TASK: usize = 64;

/// The grid, with the groups weighed by `later`.
pub(super) fn sum(context: &Context, later: &[F128]) -> Grid {
    let (cube, threads) = (context.cube, rayon::current_num_threads());
    // A batch of less than a group does not vary in its top variables.
    let variables = log2_ceil(cube.count()).clamp(BRICK, ON_BITS);
    let share = if threads == 1 { cube.tiles() } else { cube.tiles() / (8 * threads) };
    let len = share.max(TASK.div_ceil(cube.words()));
    let runs = cube.tiles().div_ceil(len);
    // Spare threads share a run's words. Each walks up to its own, which costs an eighth as much.
    let cuts = (threads / runs).clamp(1, cube.words().div_ceil(TASK));
    let task = |index: usize| {
        let (run, cut) = (index / cuts, index % cuts);
        let tiles = run * len..cube.tiles().min(run * len + len);
        let words = cut * cube.words() / cuts..(cut + 1) * cube.words() / cuts;
        dispatch!(wide context.engine.backend(), s => sum_part(s, context, tiles, words, later, variables))
    };
    let add = |x: Vec<F128>, y: Vec<F128>| x.iter().zip(y).map(|(&x, y)| x + y).collect();
    let tasks = (0..runs * cuts).into_par_iter();
    let mut sums = tasks.map(task).reduce_with(add).expect("a cube has a tile");

    // Where such a variable is 1 all is zero, so at ∞ all is as at 0.
    for _ in variables..ON_BITS {
        sums = [&sums[..], &vec![F128::ZERO; sums.len()], &sums].concat();
    }
    for corner in 0..1 << ON_BITS {
        sums[(0..ON_BITS).rev().fold(0, |point, i| 3 * point + (corner >> i & 1))] = F128::ZERO;
    }
    Grid::new(sums)
}

fn sum_part<S: Simd>(
    s: S,
    context: &Context,
    tiles: Range<usize>,
    words: Range<usize>,
    later: &[F128],
    variables: usize,
) -> Vec<F128> {
    let (mut walk, mut terms) = (context.batch.walk(), Terms::new(context.engine, variables));
    let (in_tile, of_tile) = (eq_table(&later[..2]), &later[2..]);
    for tile in tiles {
        let (live, weight) = (context.cube.count() - TILE * tile, eq_at(of_tile, tile));
        let on_groups = [0, 1, 2, 3].map(|group| weight * in_tile[group]);
        // Where wire 1 is one throughout, an input's `b` vanishes at every point with an ∞.
        let idle = if live >= TILE { context.batch.inputs() / 128 } else { 0 };
        walk.start_tile(tile);
        for (word, &on_word) in context.on_words[..words.end].iter().enumerate() {
            walk.next_factors(terms.next_word());
            if word >= idle.max(words.start) {
                terms.keep_word(
                    s,
                    on_groups.map(|on_group| on_group * on_word),
                    live.div_ceil(128),
                );
            }
        }
    }
    terms.finish(s)
}
