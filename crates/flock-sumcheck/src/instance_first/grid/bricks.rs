//! The grid's kernel: expands 128 corners to 2,187 points, and multiplies at each.
//!
//! A *brick* is the eight corners of the three lowest variables, at one point of the others. Those
//! others are expanded in memory, depth first: a brick at ∞ is the XOR of two that were visited
//! lately, and it is written between the products of the brick before it, where stores are free.
//!
//! The lowest three are expanded in registers. An *edge* is the two ends of variable 0, at one point
//! of variables 1 and 2. A brick's nine edges go in an order in which most are the edge before plus
//! one from memory. Each product is added to its point's three Karatsuba sums, which are reduced
//! once, when the task ends.

use flock_field::simd::Simd;
use flock_field::{Buffer, Engine, F128, kernel};

use super::terms::{TERMS, Term};
use crate::instance_first::prover::ON_BITS;

/// The variables within a brick.
pub(super) const BRICK: usize = 3;

/// Where the half at ∞ of each variable above the brick's is kept, after the 128 instances. The gaps
/// keep a store from being a multiple of 4 KiB away from its loads.
const SPARE: [usize; 4] = [256, 236, 200, 132];
pub(super) const CORNERS: usize = 264;

/// Karatsuba's operands, or its sums: low, high and middle.
type Triple<S> = [<S as Simd>::Vector; 3];

/// A brick, by the first of its corners.
#[derive(Clone, Copy)]
struct Brick {
    first: usize,
    /// The two bricks whose XOR it is, unless its corners are instances.
    halves: Option<[usize; 2]>,
}

/// Lists the bricks under the `2^variables` corners from those of `whole`.
fn plan(whole: Brick, variables: usize, bricks: &mut Vec<Brick>) {
    if variables == BRICK {
        return bricks.push(whole);
    }
    let (Brick { first, halves }, half) = (whole, 1 << (variables - 1));
    let at_one = Brick { first: first + half, halves: halves.map(|[x, y]| [x + half, y + half]) };
    let leading =
        Brick { first: SPARE[variables - 1 - BRICK], halves: Some([first, first + half]) };
    [whole, at_one, leading].into_iter().for_each(|part| plan(part, variables - 1, bricks));
}

/// One task's sums.
pub(super) struct Bricks<S: Simd> {
    bricks: Vec<Brick>,
    sums: Buffer<[[Triple<S>; 3]; 9]>,
}

impl<S: Simd> Bricks<S> {
    pub(super) fn new(engine: &Engine, variables: usize) -> Self {
        let mut bricks = Vec::new();
        plan(Brick { first: 0, halves: None }, variables, &mut bricks);
        Self { sums: engine.zeroed(bricks.len()), bricks }
    }

    /// Adds the terms of the instances, which are the first of the `corners`.
    pub(super) fn add(&mut self, s: S, corners: &mut [Term<S>], weights: &[Triple<S>]) {
        let (bricks, sums) = (&self.bricks[..], &mut *self.sums);
        // Only AVX-512 holds an edge of both terms without spilling.
        match S::PARTS {
            1 => kernel!(s, add::<S, 2>(s, bricks, corners, weights, sums)),
            _ => kernel!(s, add::<S, 1>(s, bricks, corners, weights, sums)),
        }
    }

    /// For each lane, the sum at each point. Variable 0 is the lowest base-3 digit.
    pub(super) fn finish(self, s: S) -> Vec<Vec<F128>> {
        let points = self.sums.as_flattened().as_flattened();
        let mut lanes = vec![vec![F128::ZERO; points.len()]; S::ELEMENTS];
        kernel!(s, {
            for (point, &[low, high, sum]) in points.iter().enumerate() {
                let (middle, mut totals) = (s.xor(sum, s.xor(low, high)), [F128::ZERO; 4]);
                s.write(&mut totals, s.fold_down(low, s.fold_down(middle, high)));
                for lane in 0..S::ELEMENTS {
                    lanes[lane][point] = totals[lane];
                }
            }
        });
        lanes
    }
}

/// Holds one edge of `HELD` terms in registers.
#[inline(always)]
fn add<S: Simd, const HELD: usize>(
    s: S,
    bricks: &[Brick],
    corners: &mut [Term<S>],
    weights: &[Triple<S>],
    sums: &mut [[[Triple<S>; 3]; 9]],
) {
    let (corners, weights) = (corners.as_chunks_mut::<TERMS>().0, &weights[..TERMS]);
    /// The corners of a brick. Once that is checked, so is every offset within it.
    macro_rules! brick {
        ($first:expr) => {
            corners[$first..][..8]
        };
    }
    // The sums at a whole group's instances are known. Those of a smaller batch are needed for ∞.
    let is_whole = bricks.len() == 3usize.pow((ON_BITS - BRICK) as u32);
    for (index, (brick, sums)) in bricks.iter().zip(sums).enumerate() {
        let (first, on_cube) = (brick.first, is_whole && brick.halves.is_none());
        let next = bricks.get(index + 1).and_then(|next| Some((next.first, next.halves?)));
        for term in (0..TERMS / HELD).map(|turn| turn * HELD) {
            let (mut ends, mut held_weights) = ([[[s.zero(); 4]; 2]; HELD], [[s.zero(); 3]; HELD]);
            held_weights.copy_from_slice(&weights[term..][..HELD]);
            // Edge `e` has the base-3 digits of `e` for variables 1 and 2. It is the XOR of the edges
            // that start at the listed corners, and of the edge before if it `follows`. The edges
            // are written out, so that every offset is a constant.
            macro_rules! edges {
                ($($step:literal: $e:literal, $follows:literal, $corners:tt;)*) => {$(
                    for t in 0..HELD {
                        for end in 0..2 {
                            for operand in 0..4 {
                                let mut sum = if $follows { ends[t][end][operand] } else { s.zero() };
                                for corner in $corners {
                                    sum = s.xor(sum, brick!(first)[corner + end][term + t][operand]);
                                }
                                ends[t][end][operand] = sum;
                            }
                        }
                    }
                    if $follows || !on_cube {
                        multiply::<S, HELD, 0>(s, &ends, &held_weights, &mut sums[$e]);
                        multiply::<S, HELD, 1>(s, &ends, &held_weights, &mut sums[$e]);
                    }
                    multiply::<S, HELD, 2>(s, &ends, &held_weights, &mut sums[$e]);
                    if let (0..8, Some((to, [x, y]))) = ($step, next) {
                        for t in term..term + HELD {
                            let (x, y) = (brick!(x)[$step % 8][t], brick!(y)[$step % 8][t]);
                            for operand in 0..4 {
                                brick!(to)[$step % 8][t][operand] = s.xor(x[operand], y[operand]);
                            }
                        }
                    }
                )*};
            }
            edges! {
                0: 0, false, [0];
                1: 2, true, [2];
                2: 1, false, [2];
                3: 7, true, [6];
                4: 4, false, [6];
                5: 5, true, [4];
                6: 3, false, [4];
                7: 6, true, [0];
                8: 8, true, [2, 6];
            }
        }
    }
}

/// Adds the products at one point of an edge to its sums.
#[inline(always)]
fn multiply<S: Simd, const HELD: usize, const DIGIT: usize>(
    s: S,
    ends: &[[Term<S>; 2]; HELD],
    weights: &[Triple<S>; HELD],
    sums: &mut [Triple<S>; 3],
) {
    let mut held = [sums[DIGIT][0], sums[DIGIT][1], sums[DIGIT][2]];
    for t in 0..HELD {
        let mut point = ends[t][DIGIT % 2];
        for operand in 0..if DIGIT == 2 { 4 } else { 0 } {
            point[operand] = s.xor(point[operand], ends[t][1][operand]);
        }
        let (low, high) = (s.and(point[0], point[2]), s.and(point[1], point[3]));
        let operands = [low, high, s.xor(low, high)];
        for i in 0..3 {
            held[i] = s.xor(held[i], s.dot_halves(operands[i], weights[t][i]));
        }
    }
    [sums[DIGIT][0], sums[DIGIT][1], sums[DIGIT][2]] = held;
}
