//! The second pass over the bits: the three rounds after the skip, at once.
//!
//! Binding λ makes each row a large-field element, twice the row's size. None is stored. The pass
//! sums the products on the grid `{0, 1, ∞}³` over a window's eight rows, which gives all three
//! messages. How to multiply is up to the instruction set: as elements, or as bytes.

mod as_bytes;
mod as_elements;

use std::ops::Range;

use flock_field::simd::Simd;
use flock_field::{F8, F128, eq_at, eq_table, kernel};
use rayon::prelude::*;

use super::friendly_challenges::BLOCK_COORDINATES;
use super::rows::{Sliced, slice_window};
use super::{EARLY, QuirkyPoint, Rows, lagrange};
use crate::Cube;
use crate::grid::Grid;

/// A way to sum products on the grid, kept apart for each instance of a block.
trait Sums<S: Simd> {
    /// From a row to its inner product with some weights.
    type RowMap: Send + Sync;

    fn row_map(s: S, weights: &[F128; 64]) -> Self::RowMap;

    fn new(s: S) -> Self;

    /// Adds a window, with one map for `a` and one for each block of `b`.
    fn add(&mut self, s: S, sliced: &Sliced, a_map: &Self::RowMap, b_maps: &[Self::RowMap]);

    /// Adds the sums up under the weights `in_block`, and clears them.
    fn drain(&mut self, s: S, in_block: &[F128]) -> [F128; 27];
}

/// The weighted sums of `a·b` over all but the first three variables, which are the base-3 digits
/// of the index: 0, 1 or ∞.
pub(super) fn products_on_grid<S: Simd>(
    s: S,
    cube: Cube,
    rows: &dyn Rows,
    point: &QuirkyPoint,
) -> Grid {
    if S::BYTE_INSTRUCTIONS {
        sum::<S, as_bytes::AsBytes<S>>(s, cube, rows, point)
    } else {
        sum::<S, as_elements::AsElements<S>>(s, cube, rows, point)
    }
}

fn sum<S: Simd, T: Sums<S>>(s: S, cube: Cube, rows: &dyn Rows, point: &QuirkyPoint) -> Grid {
    let (in_row, windows) = (lagrange(6, point.skip), cube.words().div_ceil(4));
    let weighted = |&weight: &F128| T::row_map(s, &std::array::from_fn(|i| weight * in_row[i]));
    // The maps of a carry the weight of a window's position, and those of b a block's α^k.
    let a_maps: Vec<_> =
        eq_table(&point.position[EARLY..])[..windows].par_iter().map(weighted).collect();
    let b_maps: Vec<_> = (0..8).map(|k| weighted(&F8::new(1 << k).embed())).collect();
    let (in_tile, tile_point) = point.instance.split_at(BLOCK_COORDINATES.end);
    let in_block = eq_table(in_tile);

    let task = |tiles: Range<usize>| {
        let (mut grid, mut sums) = (vec![F128::ZERO; 27], T::new(s));
        let mut sliced: Box<Sliced> = bytemuck::zeroed_box();
        rows.walk(tiles, &mut |tile, index, window| {
            kernel!(s, slice_window(s, window, &mut sliced));
            sums.add(s, &sliced, &a_maps[index], &b_maps);
            if index + 1 == windows {
                let (totals, weight) = (sums.drain(s, &in_block), eq_at(tile_point, tile));
                grid.iter_mut().zip(totals).for_each(|(sum, total)| *sum += weight * total);
            }
        });
        grid
    };
    let add = |x: Vec<F128>, y: Vec<F128>| x.iter().zip(y).map(|(&x, y)| x + y).collect();
    let tasks = cube.tasks(cube.log_instances()).into_par_iter();
    Grid::new(tasks.map(task).reduce(|| vec![F128::ZERO; 27], add))
}

/// Calls `visit(point, a, b)` with both sides' values at each point of the grid, from its corners.
#[inline(always)]
fn on_grid<S: Simd>(
    s: S,
    corners: [[S::Vector; 8]; 2],
    mut visit: impl FnMut(usize, S::Vector, S::Vector),
) {
    /// Evaluates `$body` with `$half` bound to the top variable's values at 0, 1 and ∞ in turn.
    macro_rules! each_digit {
        ($digit:ident, $half:ident of $len:literal in $whole:ident => $body:expr) => {
            each_digit!(@ 0, $digit, $half, $len, $whole, $body);
            each_digit!(@ 1, $digit, $half, $len, $whole, $body);
            each_digit!(@ 2, $digit, $half, $len, $whole, $body);
        };
        (@ $value:literal, $digit:ident, $half:ident, $len:literal, $whole:ident, $body:expr) => {
            let ($digit, mut $half) = ($value, [[s.zero(); $len]; 2]);
            for side in 0..2 {
                for i in 0..$len {
                    let (low, high) = ($whole[side][i], $whole[side][$len + i]);
                    $half[side][i] = [low, high, s.xor(low, high)][$value];
                }
            }
            $body;
        };
    }
    each_digit!(z, square of 4 in corners => {
        each_digit!(y, edge of 2 in square => {
            each_digit!(x, point of 1 in edge => visit(9 * z + 3 * y + x, point[0][0], point[1][0]));
        });
    });
}
