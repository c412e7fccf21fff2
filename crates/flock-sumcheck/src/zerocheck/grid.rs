//! The second pass over the bits: the three rounds after the skip, at once.
//!
//! Binding λ makes each row a large-field element, twice the row's size. None is stored. The pass
//! sums the products on the grid `{0, 1, ∞}³` over a window's eight rows, which gives all three
//! messages.
//!
//! An element is a polynomial in γ of degree below 16 over GF(2^8). The product of two is fixed by
//! its values at 31 points, so rows map straight to those values and multiply as bytes. Only the
//! sums are interpolated.

use std::hint::black_box;
use std::ops::Range;
use std::sync::LazyLock;

use flock_field::simd::{LinearMap, Simd, unslice_elements};
use flock_field::{BitMatrix, Block, ByteTable, F8, F128, Line, eq_at, eq_table, kernel};
use rayon::prelude::*;

use super::friendly_challenges::BLOCK_COORDINATES;
use super::rows::{Sliced, slice_window};
use super::{EARLY, QuirkyPoint, Rows, lagrange};
use crate::Cube;

const POINTS: usize = 31;

/// From an element to its values at the bytes 0 to 15, and at 16 to 31.
static EVALUATION: LazyLock<[ByteTable; 2]> = LazyLock::new(|| {
    let monomial = |i: usize| F8::new(1 << (i % 8)).embed() * F128::new(1 << (i / 8));
    let coefficients = BitMatrix::new(std::array::from_fn(monomial)).inverse();
    let coefficients = coefficients.expect("γ has degree 16 over GF(2^8)");
    [0, 16].map(|first| {
        let values = |coefficients: F128| {
            let bytes = coefficients.bits().to_le_bytes();
            let at = |x| bytes.iter().rfold(F8::ZERO, |sum, &byte| sum * x + F8::new(byte));
            F128::new(u128::from_le_bytes(std::array::from_fn(|i| {
                at(F8::new(first + i as u8)).bits()
            })))
        };
        ByteTable::new(&coefficients.columns().map(values))
    })
});

/// From each bit of the values at the points, padded to 32, to the element.
static INTERPOLATION: LazyLock<Vec<F128>> = LazyLock::new(|| {
    let points = || (0..POINTS as u8).map(F8::new);
    let images = |point: F8| {
        let others = || points().filter(move |&other| other != point);
        let above: F128 = others().map(|other| F128::GAMMA + other.embed()).product();
        let below: F8 = others().map(|other| point + other).product();
        (0..8).map(move |bit| above * (below.inverse() * F8::new(1 << bit)).embed())
    };
    points().flat_map(images).chain([F128::ZERO; 8]).collect()
});

/// The points whose values are computed together, so that each load serves several products.
const GROUP: usize = 4;

/// From a row to the values of a large-field element, as `[group][byte][point]`.
type RowMap<S> = [[[<S as Simd>::Matrix; GROUP]; 8]; 32 / GROUP];

/// The map from a row to its inner product with `weights`, times `factor`.
#[inline(always)]
fn row_map<S: Simd>(s: S, weights: &[F128], factor: F128) -> RowMap<S> {
    let mut map: RowMap<S> = s.zero();
    for (evaluation, map) in EVALUATION.iter().zip(map.chunks_mut(16 / GROUP)) {
        let values = |i: usize| evaluation.apply(&(weights[i] * factor).bits().to_le_bytes());
        let half = LinearMap::new(s, &std::array::from_fn::<_, 64, _>(values));
        for (point, byte) in (0..16).flat_map(|point| (0..8).map(move |byte| (point, byte))) {
            map[point / GROUP][byte][point % GROUP] = half.matrix(byte, point);
        }
    }
    map
}

/// The weighted sums of `a·b` over all but the first three variables, which are the base-3 digits
/// of the index: 0, 1 or ∞.
pub(super) struct Grid(Vec<F128>);

impl Grid {
    pub(super) fn new<S: Simd>(s: S, cube: Cube, rows: &dyn Rows, point: &QuirkyPoint) -> Self {
        let in_row = lagrange(6, point.skip);
        let windows = cube.words().div_ceil(4);
        // The matrices of a carry the weight of a window's position, and those of b a block's α^k.
        let weights = eq_table(&point.position[EARLY..]);
        let weighted = |&weight: &F128| kernel!(s, row_map(s, &in_row, weight));
        let a_maps: Vec<RowMap<S>> = weights[..windows].par_iter().map(weighted).collect();
        let b_maps: Vec<_> = (0..8).map(|k| weighted(&F8::new(1 << k).embed())).collect();
        let interpolation = kernel!(s, LinearMap::new(s, &INTERPOLATION));
        let (in_tile, tile_point) = point.instance.split_at(BLOCK_COORDINATES.end);
        let in_block = eq_table(in_tile);

        let task = |tiles: Range<usize>| {
            let mut grid = vec![F128::ZERO; 27];
            let mut sliced: Box<Sliced> = bytemuck::zeroed_box();
            let mut sums = vec![[s.zero(); 27]; POINTS * S::PARTS];
            rows.walk(tiles, &mut |tile, index, window| {
                kernel!(s, slice_window(s, window, &mut sliced));
                kernel!(s, add_window(s, &sliced, &a_maps[index], &b_maps, &mut sums));
                if index + 1 == windows {
                    let totals = kernel!(s, drain(s, &mut sums, &interpolation, &in_block));
                    let weight = eq_at(tile_point, tile);
                    grid.iter_mut().zip(totals).for_each(|(sum, total)| *sum += weight * total);
                }
            });
            grid
        };
        let add = |x: Vec<F128>, y: Vec<F128>| x.iter().zip(y).map(|(&x, y)| x + y).collect();
        let tasks = cube.tasks(cube.log_instances()).into_par_iter();
        Self(tasks.map(task).reduce(|| vec![F128::ZERO; 27], add))
    }

    /// The round polynomial's values at 1 and ∞, with the grid's later variables weighed by `later`.
    pub(super) fn message(&self, later: &[F128]) -> [F128; 2] {
        let mut grid = self.0.clone();
        for &r in later.iter().rev() {
            let third = grid.len() / 3;
            grid = (0..third).map(|i| grid[i] + r * (grid[i] + grid[third + i])).collect();
        }
        [grid[1], grid[2]]
    }

    pub(super) fn bind(&mut self, s: F128) {
        let at = |q: &[F128]| q[0] + s * (q[0] + q[1] + q[2] + s * q[2]);
        self.0 = self.0.chunks(3).map(at).collect();
    }
}

#[inline(always)]
fn add_window<S: Simd>(
    s: S,
    sliced: &Sliced,
    a_map: &RowMap<S>,
    b_maps: &[RowMap<S>],
    sums: &mut [[S::ByteSum; 27]],
) {
    /// Blocks that stay in the first-level cache while every point passes over them.
    const BLOCKS: usize = 2;
    let mut values = [[[s.zero(); 8]; GROUP]; 2];
    for (blocks, b_maps) in sliced.chunks_exact(BLOCKS).zip(b_maps.chunks_exact(BLOCKS)) {
        for (group, sums) in sums.chunks_mut(GROUP * S::PARTS).enumerate() {
            for (block, b_map) in blocks.iter().zip(b_maps) {
                for part in 0..S::PARTS {
                    let maps = black_box([&a_map[group], &b_map[group]]);
                    for ((map, rows), values) in maps.into_iter().zip(block).zip(&mut values) {
                        if S::REGISTERS >= 32 {
                            evaluate::<S, 4>(s, map, rows, part, values);
                        } else {
                            evaluate::<S, 2>(s, map, rows, part, values);
                        }
                    }
                    let [a, b] = black_box(&values);
                    for ((a, b), sums) in a.iter().zip(b).zip(sums.chunks_exact_mut(S::PARTS)) {
                        add_cube(s, *a, *b, &mut sums[part]);
                    }
                }
            }
        }
    }
}

/// The values of eight rows at a group of points, `ROWS` rows at a time.
#[inline(always)]
fn evaluate<S: Simd, const ROWS: usize>(
    s: S,
    map: &[[S::Matrix; GROUP]; 8],
    rows: &[Line; 65],
    part: usize,
    values: &mut [[S::Vector; 8]; GROUP],
) {
    for first in (0..8).step_by(ROWS) {
        // Hiding the table's identity stops the compiler from keeping all of it in registers.
        let (mut sums, map) = ([[s.zero(); ROWS]; GROUP], black_box(map));
        for byte in (0..8).step_by(2) {
            for row in 0..ROWS {
                let at = 8 * (first + row) + byte;
                let (x, y) = (s.load(&rows[at], part), s.load(&rows[at + 1], part));
                for point in 0..GROUP {
                    let terms =
                        s.xor(s.apply(&map[byte][point], x), s.apply(&map[byte + 1][point], y));
                    sums[point][row] = s.xor(sums[point][row], terms);
                }
            }
        }
        for point in 0..GROUP {
            values[point][first..first + ROWS].copy_from_slice(&sums[point]);
        }
    }
}

/// Defines the step from a cube's corners to its grid, by the same step on its faces.
macro_rules! grid_step {
    ($name:ident, $face:ident, $corners:literal, $points:literal) => {
        #[inline(always)]
        fn $name<S: Simd>(
            s: S,
            a: [S::Vector; 2 * $corners],
            b: [S::Vector; 2 * $corners],
            sums: &mut [S::ByteSum; 3 * $points],
        ) {
            let (mut a_faces, mut b_faces) = ([[s.zero(); $corners]; 3], [[s.zero(); $corners]; 3]);
            for i in 0..$corners {
                for (faces, v) in [(&mut a_faces, a), (&mut b_faces, b)] {
                    (faces[0][i], faces[1][i]) = (v[i], v[$corners + i]);
                    faces[2][i] = s.xor(v[i], v[$corners + i]);
                }
            }
            let sums = sums.as_chunks_mut::<$points>().0;
            $face(s, a_faces[0], b_faces[0], &mut sums[0]);
            $face(s, a_faces[1], b_faces[1], &mut sums[1]);
            $face(s, a_faces[2], b_faces[2], &mut sums[2]);
        }
    };
}
grid_step!(add_cube, add_square, 4, 9);
grid_step!(add_square, add_edge, 2, 3);
grid_step!(add_edge, add_corner, 1, 1);

#[inline(always)]
fn add_corner<S: Simd>(
    s: S,
    [a]: [S::Vector; 1],
    [b]: [S::Vector; 1],
    [sum]: &mut [S::ByteSum; 1],
) {
    *sum = s.mul_add_bytes(*sum, a, b);
}

/// Interpolates a tile's sums, adds them up over the instances of a block, and clears them.
#[inline(always)]
fn drain<S: Simd>(
    s: S,
    sums: &mut [[S::ByteSum; 27]],
    interpolation: &LinearMap<S>,
    in_block: &[F128],
) -> [F128; 27] {
    let mut totals = [F128::ZERO; 27];
    for (pair, totals) in totals.chunks_mut(2).enumerate() {
        let (mut values, mut blocks) = ([[Line::ZERO; 32]; 2], [Block::ZERO; 2]);
        for (i, sums) in sums.iter_mut().enumerate() {
            for (values, sum) in values.iter_mut().zip(&mut sums[2 * pair..]) {
                let sum = std::mem::replace(sum, s.zero());
                s.store(&mut values[i / S::PARTS], i % S::PARTS, s.reduce_bytes(sum));
            }
        }
        interpolation.accumulate(s, [&values[0], &values[1]], &mut blocks);
        for (total, block) in totals.iter_mut().zip(&blocks) {
            let mut elements = [F128::ZERO; 64];
            unslice_elements(s, block, &mut elements);
            *total = s.dot(&elements, in_block);
        }
    }
    totals
}
