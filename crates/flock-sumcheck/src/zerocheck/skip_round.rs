//! The first pass over the bits: the univariate round's message, and the fold of `z`.
//!
//! A row's 64 bits are the values on S of a polynomial over GF(2^8). For each of the 64 points λ of
//! Λ, the message holds
//!
//! ```text
//! Σ_(instance, row) eq(r, instance, row) · a(λ)·b(λ)
//! ```
//!
//! The products are bytes, but the weights are elements. So the weight is split into factors, and
//! the sum is taken from the inside out, which keeps all the work for each product within bytes:
//!
//! | Sum over | Its factor | Applied |
//! |---|---|---|
//! | The 8 blocks of a tile | `α^k`, since those coordinates are pinned | For free, in the matrices that [`extend`] `a` |
//! | The 8 rows of a window, the windows, the tiles | One element for each row | By one [`LinearMap`] for each window, from 8 bytes to an element |
//! | The 64 instances of a block | The first 64 entries of the tile's eq table | Once for each task |
//!
//! The instances of a block lie along a line throughout, so no step before the last mixes a vector's
//! bytes. One extension gives the eight points `8i + j` of Λ for one `j`, and their sums over the
//! blocks stay in registers.

use std::ops::Range;

use flock_field::simd::{LinearMap, Simd, unslice_elements};
use flock_field::{Block, Engine, F8, F128, Line, eq_table, kernel};
use rayon::prelude::*;

use super::extension::{convolution, extend, superset_sums};
use super::friendly_challenges::BLOCK_COORDINATES;
use super::rows::slice_byte;
use super::{EARLY, QuirkyPoint, Rows, Window};
use crate::{Cube, Folds, InstanceFold};

/// What all tasks share.
struct Pass<S: Simd> {
    cube: Cube,
    /// The weight of each tile, and of each window.
    tiles: Vec<F128>,
    windows: Vec<F128>,
    /// For each row of a window, its weight times each power of α.
    in_window: [F128; 64],
    /// `[j][k]` extends to the points `j` modulo 8, times block `k`'s pinned weight `α^k`.
    convolutions: [[[S::Matrix; 8]; 8]; 8],
}

/// One task's memory.
#[derive(Clone, Copy, bytemuck::Zeroable)]
struct Scratch {
    /// One row's superset sums, as `[block][side][byte]`.
    row: [[[Line; 8]; 2]; 8],
    /// For each point of Λ and row of the window, the sum of the products over the blocks. Points go
    /// in pairs, because a [`LinearMap`] takes two inputs at a time.
    products: [[[Line; 8]; 2]; 32],
    /// For each point of Λ, the weighted sum of those, still apart by instance within a block.
    sums: [[Block; 2]; 32],
    z: [Line; 128],
}

/// The sums of `a·b` under the weights of `point`, on Λ. Also folds `z` into `folds`.
pub(super) fn products_on_coset<S: Simd>(
    s: S,
    engine: &Engine,
    cube: Cube,
    rows: &dyn Rows,
    point: &QuirkyPoint,
    folds: &Folds,
    tasks: Vec<Range<usize>>,
) -> [F128; 64] {
    let convolutions =
        std::array::from_fn(|j| std::array::from_fn(|k| convolution(s, j, F8::new(1 << k))));
    let (in_tile, tile) = point.instance.split_at(BLOCK_COORDINATES.end);
    let (row, window) = point.position.split_at(EARLY);
    let (in_block, on_rows) = (eq_table(in_tile), eq_table(row));
    let in_window = std::array::from_fn(|i| on_rows[i / 8] * F8::new(1 << (i % 8)).embed());
    let pass =
        Pass { cube, tiles: eq_table(tile), windows: eq_table(window), in_window, convolutions };

    let task = |tiles: Range<usize>| {
        let mut scratch: Box<Scratch> = bytemuck::zeroed_box();
        let mut fold = InstanceFold::new(engine, cube.words());
        rows.walk(tiles.clone(), &mut |tile, index, window| {
            if index == 0 {
                folds.start_tile(&mut fold, tile);
            }
            kernel!(s, pass.fold_z(s, index, window, &mut fold, &mut scratch.z));
            pass.add_window(s, tile, index, window, &mut scratch);
        });
        folds.absorb(&fold, &tiles);
        kernel!(s, {
            let (mut values, mut elements) = ([F128::ZERO; 64], [F128::ZERO; 64]);
            for (value, sum) in values.iter_mut().zip(scratch.sums.as_flattened()) {
                unslice_elements(s, sum, &mut elements);
                *value = s.dot(&elements, &in_block);
            }
            values
        })
    };
    let add = |x: [F128; 64], y: [F128; 64]| std::array::from_fn(|i| x[i] + y[i]);
    tasks.into_par_iter().map(task).reduce(|| [F128::ZERO; 64], add)
}

impl<S: Simd> Pass<S> {
    #[inline(always)]
    fn fold_z(
        &self,
        s: S,
        index: usize,
        window: &Window,
        fold: &mut InstanceFold,
        z: &mut [Line; 128],
    ) {
        for (word, cells) in (4 * index..self.cube.words()).zip(window.as_chunks::<128>().0) {
            for ([a, b], z) in cells.iter().zip(&mut *z) {
                for part in 0..S::PARTS {
                    s.store(z, part, s.and(s.load(a, part), s.load(b, part)));
                }
            }
            fold.add(word, z);
        }
    }

    fn add_window(&self, s: S, tile: usize, index: usize, window: &Window, scratch: &mut Scratch) {
        let live_rows = 2 * self.cube.words() - 8 * index;
        for (row, wires) in window.as_chunks().0.iter().enumerate().take(live_rows) {
            kernel!(s, slice_row(s, wires, &mut scratch.row));
            kernel!(s, self.multiply_row(s, row, scratch));
        }
        kernel!(s, {
            let mut images = self.in_window;
            images[8 * live_rows.min(8)..].fill(F128::ZERO);
            s.scale(&mut images, self.tiles[tile] * self.windows[index]);
            let map = LinearMap::new(s, &images);
            for ([first, second], sums) in scratch.products.iter().zip(&mut scratch.sums) {
                map.accumulate(s, [first, second], sums);
            }
        });
    }

    #[inline(always)]
    fn multiply_row(&self, s: S, row: usize, scratch: &mut Scratch) {
        for (j, convolutions) in self.convolutions.iter().enumerate() {
            for part in 0..S::PARTS {
                let mut sums = [s.zero(); 8];
                for ([a, b], weighted) in scratch.row.iter().zip(convolutions) {
                    let a = extend(s, weighted, a, part);
                    let b = extend(s, &convolutions[0], b, part);
                    for i in 0..8 {
                        sums[i] = s.mul_add_bytes(sums[i], a[i], b[i]);
                    }
                }
                for i in 0..8 {
                    let point = 8 * i + j;
                    let products = &mut scratch.products[point / 2][point % 2];
                    s.store(&mut products[row], part, s.reduce_bytes(sums[i]));
                }
            }
        }
    }
}

#[inline(always)]
fn load<S: Simd>(s: S, lines: &[Line; 8], part: usize) -> [S::Vector; 8] {
    let mut vectors = [s.zero(); 8];
    for i in 0..8 {
        vectors[i] = s.load(&lines[i], part);
    }
    vectors
}

/// Byte-slices a row, and takes the superset sums of its bytes.
#[inline(always)]
fn slice_row<S: Simd>(s: S, wires: &[[Line; 2]; 64], row: &mut [[[Line; 8]; 2]; 8]) {
    for side in 0..2 {
        for part in 0..S::PARTS {
            for (byte, wires) in wires.as_chunks().0.iter().enumerate() {
                let blocks = slice_byte(s, wires, side, part);
                for block in 0..8 {
                    s.store(&mut row[block][side][byte], part, blocks[block]);
                }
            }
            for block in &mut *row {
                let sums = superset_sums(s, load(s, &block[side], part));
                for byte in 0..8 {
                    s.store(&mut block[side][byte], part, sums[byte]);
                }
            }
        }
    }
}
