//! Grid sums by products of bytes.
//!
//! An element is a polynomial in γ of degree below 16 over GF(2^8). The product of two is fixed by
//! its values at 31 points, so rows map straight to those values and multiply as bytes. Only the
//! sums are interpolated.

use std::hint::black_box;
use std::sync::LazyLock;

use flock_field::simd::{LinearMap, Simd, unslice_elements};
use flock_field::{BitMatrix, Block, ByteTable, F8, F128, Line, kernel};

use super::{Sums, on_grid};
use crate::zerocheck::rows::Sliced;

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

pub(super) struct AsBytes<S: Simd> {
    /// `[point][part][place on the grid]`.
    sums: Vec<[S::ByteSum; 27]>,
    interpolation: LinearMap<S>,
}

impl<S: Simd> Sums<S> for AsBytes<S> {
    type RowMap = RowMap<S>;

    fn row_map(s: S, weights: &[F128; 64]) -> RowMap<S> {
        let mut map: RowMap<S> = s.zero();
        for (evaluation, map) in EVALUATION.iter().zip(map.chunks_mut(16 / GROUP)) {
            let values = weights.map(|weight| evaluation.apply(&weight.bits().to_le_bytes()));
            let half = kernel!(s, LinearMap::new(s, &values));
            for (point, byte) in (0..16).flat_map(|point| (0..8).map(move |byte| (point, byte))) {
                map[point / GROUP][byte][point % GROUP] = half.matrix(byte, point);
            }
        }
        map
    }

    fn new(s: S) -> Self {
        let interpolation = kernel!(s, LinearMap::new(s, &INTERPOLATION));
        Self { sums: vec![s.zero(); POINTS * S::PARTS], interpolation }
    }

    fn add(&mut self, s: S, sliced: &Sliced, a_map: &RowMap<S>, b_maps: &[RowMap<S>]) {
        kernel!(s, add_window(s, sliced, a_map, b_maps, &mut self.sums));
    }

    fn drain(&mut self, s: S, in_block: &[F128]) -> [F128; 27] {
        kernel!(s, drain(s, &mut self.sums, &self.interpolation, in_block))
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
                        evaluate(s, map, rows, part, values);
                    }
                    let [a, b] = black_box(&values);
                    for ((a, b), sums) in a.iter().zip(b).zip(sums.chunks_exact_mut(S::PARTS)) {
                        let sums = &mut sums[part];
                        on_grid(
                            s,
                            [*a, *b],
                            #[inline(always)]
                            |i, a, b| sums[i] = s.mul_add_bytes(sums[i], a, b),
                        );
                    }
                }
            }
        }
    }
}

/// The values of eight rows at a group of points.
#[inline(always)]
fn evaluate<S: Simd>(
    s: S,
    map: &[[S::Matrix; GROUP]; 8],
    rows: &[Line; 65],
    part: usize,
    values: &mut [[S::Vector; 8]; GROUP],
) {
    const ROWS: usize = 4;
    for first in [0, ROWS] {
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
        interpolation.apply(s, [&values[0], &values[1]], &mut blocks);
        for (total, block) in totals.iter_mut().zip(&blocks) {
            let mut elements = [F128::ZERO; 64];
            unslice_elements(s, block, &mut elements);
            *total = s.dot(&elements, in_block);
        }
    }
    totals
}
