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
//!
//! The sums are kept apart for each [class](super::totals) of groups. The pass also stores `z`, which the
//! next one folds: it has so much arithmetic that those stores cost less than a further walk.

mod bricks;
mod tables;
mod terms;

use std::ops::Range;

use flock_field::simd::{Simd, Streams};
use flock_field::{Engine, F128, dispatch, eq_at, eq_table, log2_ceil};
use rayon::prelude::*;

use super::Cells;
use super::prover::{Context, ON_BITS};
use super::totals::Totals;
use crate::TILE;
use crate::grid::Grid;
use bricks::BRICK;
use terms::Terms;

/// The fewest words of a tile that are worth a task, which clears and reduces every point's sums.
const TASK: usize = 64;

/// The words of a tile, in all, that pay for keeping more tiles' sums apart, and the most to keep apart.
const CLASS: usize = 2048;
const MOST_CLASSES: usize = 8;

/// A tile, and room for the `z` of the words that one task takes of it. The room may be empty.
type Share<'a> = (usize, &'a mut [Cells]);

/// The sums at every point, for each live class of groups.
pub(super) struct Classes {
    grids: Vec<Vec<F128>>,
    variables: usize,
}

impl Classes {
    /// The whole batch's grid, with the groups weighed by `later`.
    pub(super) fn merge(&self, engine: &Engine, later: &[F128]) -> Grid {
        let mut sums = vec![F128::ZERO; self.grids[0].len()];
        for (grid, weight) in self.grids.iter().zip(eq_table(&later[..self.variables])) {
            engine.backend().add_scaled(&mut sums, grid, weight);
        }
        Grid::new(sums)
    }

    /// Each class's grid, evaluated at `point`.
    pub(super) fn totals(self, engine: &Engine, point: &[F128]) -> Totals {
        let (backend, mut weights) = (engine.backend(), vec![F128::ONE]);
        for &x in point {
            let len = weights.len();
            weights = weights.repeat(3);
            for (third, factor) in weights.chunks_mut(len).zip([F128::ONE + x, x, x + x * x]) {
                backend.scale(third, factor);
            }
        }
        let values = self.grids.iter().map(|grid| backend.dot(grid, &weights));
        Totals::new(values.collect(), self.variables)
    }
}

/// Runs the pass, with the groups within a class weighed by `later`. Unless `cells` is empty, it takes
/// the `z` of one tile after another.
pub(super) fn sum(context: &Context, later: &[F128], mut cells: &mut [Cells]) -> Classes {
    let (cube, threads) = (context.cube, rayon::current_num_threads());
    // A batch of less than a group does not vary in its top variables.
    let variables = log2_ceil(cube.count()).clamp(BRICK, ON_BITS);
    let paid = (cube.tiles() * cube.words() / CLASS).clamp(1, MOST_CLASSES);
    let classes = 1 << paid.min(cube.tiles()).ilog2();
    let share = if threads == 1 { cube.tiles() } else { cube.tiles() / (8 * threads) };
    let len = share.max(TASK.div_ceil(cube.words()));
    let runs = cube.tiles().div_ceil(classes * len);
    // Spare threads share a run's words. Each walks up to its own, which costs an eighth as much.
    let cuts = (threads / (classes * runs)).clamp(1, cube.words().div_ceil(TASK));
    let words = |cut: usize| cut * cube.words() / cuts..(cut + 1) * cube.words() / cuts;

    let mut tasks = Vec::from_iter((0..classes * runs * cuts).map(|_| Vec::new()));
    for tile in 0..cube.tiles() {
        let run = tile % classes * runs + tile / classes / len;
        for (cut, task) in tasks[run * cuts..][..cuts].iter_mut().enumerate() {
            task.push((tile, cells.split_off_mut(..words(cut).len()).unwrap_or_default()));
        }
    }
    let (of_class, in_class) = later.split_at(2 + classes.ilog2() as usize);
    let weight = |tile| eq_at(in_class, tile / classes);
    let task = |(index, tiles): (usize, &mut Vec<Share>)| {
        dispatch!(wide context.engine.backend(), s => {
            sum_part(s, context, tiles, words(index % cuts), &weight, variables)
        })
    };
    let add = |mut sums: Vec<Vec<F128>>, terms: Vec<Vec<F128>>| {
        let pairs = sums.iter_mut().flatten().zip(terms.iter().flatten());
        pairs.for_each(|(sum, &term)| *sum += term);
        sums
    };
    let class = |tasks: &mut [Vec<Share>]| {
        tasks.par_iter_mut().enumerate().map(task).reduce_with(add).expect("a class has a task")
    };
    let grids = tasks.par_chunks_mut(runs * cuts).flat_map_iter(class);
    Classes {
        grids: grids.map(|sums| complete(sums, variables)).collect(),
        variables: of_class.len(),
    }
}

/// The whole grid, from the kernel's sums on the first few `variables`.
fn complete(mut sums: Vec<F128>, variables: usize) -> Vec<F128> {
    // Where a further variable is 1 all is zero, so at ∞ all is as at 0.
    for _ in variables..ON_BITS {
        sums = [&sums[..], &vec![F128::ZERO; sums.len()], &sums].concat();
    }
    for corner in 0..1 << ON_BITS {
        sums[(0..ON_BITS).rev().fold(0, |point, i| 3 * point + (corner >> i & 1))] = F128::ZERO;
    }
    sums
}

/// The sums of each group of a tile.
fn sum_part<S: Simd>(
    s: S,
    context: &Context,
    tiles: &mut [Share],
    words: Range<usize>,
    weight: &impl Fn(usize) -> F128,
    variables: usize,
) -> Vec<Vec<F128>> {
    let (count, mut walk) = (context.cube.count(), context.batch.walk());
    let mut terms = Terms::new(context.engine, variables, count.min(TILE).div_ceil(128));
    Streams::scope(|streams| {
        for (tile, cells) in tiles {
            let (live, weight, mut cells) = (count - TILE * *tile, weight(*tile), cells.iter_mut());
            // Where wire 1 is one throughout, an input's `b` vanishes at every point with an ∞.
            let idle = if live >= TILE { context.batch.inputs() / 128 } else { 0 };
            walk.start_tile(*tile);
            for (word, &on_word) in context.on_words[..words.end].iter().enumerate() {
                let cells = if word >= words.start { cells.next() } else { None };
                walk.next_factors(terms.next_word(), cells.map(|cells| streams.sink(cells)));
                if word >= idle.max(words.start) {
                    terms.keep_word(s, weight * on_word, live.div_ceil(128));
                }
            }
        }
    });
    terms.finish(s)
}
