//! The grid's kernel: expands 128 corners to 2,187 points, and multiplies at each.
//!
//! A *brick* is the eight corners of the three lowest variables, at one point of the others. Those
//! others are expanded in memory, depth first, so that a brick's sources are still in the cache. The
//! lowest three are expanded in registers. Each product is added to its point's three Karatsuba
//! sums, which are reduced once, when the task ends.

use flock_field::simd::Simd;
use flock_field::{Buffer, Engine, F128, kernel};

use super::terms::{Term, terms};
use crate::instance_first::prover::ON_BITS;

/// The variables within a brick.
pub(super) const BRICK: usize = 3;

/// Where the half at ∞ of each variable above the brick's is kept, after the 128 instances. The gaps
/// keep a store from being a multiple of 4 KiB away from its loads.
const SPARE: [usize; 4] = [256, 236, 200, 132];
pub(super) const CORNERS: usize = 264;

/// Karatsuba's operands, or its sums: low, high and middle.
type Triple<S> = [<S as Simd>::Vector; 3];

struct Brick {
    first: usize,
    /// Whether its corners are instances, whose own sums are not needed.
    on_cube: bool,
    /// Each `[other, to]` asks for `corners[to + i] = corners[other + i] ^ corners[first + i]`, for
    /// a later brick. Done between products, these stores cost less.
    chores: Vec<[usize; 2]>,
}

/// Lists the bricks under the `2^variables` corners from `first`. The half at ∞ is made while the
/// half at 1 is in the cache.
fn plan(
    first: usize,
    variables: usize,
    on_cube: bool,
    chores: &[[usize; 2]],
    bricks: &mut Vec<Brick>,
) {
    if variables == BRICK {
        return bricks.push(Brick { first, on_cube, chores: chores.to_vec() });
    }
    let (half, spare) = (1 << (variables - 1), SPARE[variables - 1 - BRICK]);
    let mut later: Vec<_> = chores.iter().map(|&[other, to]| [other + half, to + half]).collect();
    later.push([first, spare]);
    plan(first, variables - 1, on_cube, chores, bricks);
    plan(first + half, variables - 1, on_cube, &later, bricks);
    plan(spare, variables - 1, false, &[], bricks);
}

/// One task's sums.
pub(super) struct Bricks<S: Simd> {
    bricks: Vec<Brick>,
    sums: Buffer<[[Triple<S>; 3]; 9]>,
}

impl<S: Simd> Bricks<S> {
    pub(super) fn new(engine: &Engine, variables: usize) -> Self {
        let mut bricks = Vec::new();
        plan(0, variables, variables == ON_BITS, &[], &mut bricks);
        Self { sums: engine.zeroed(bricks.len()), bricks }
    }

    /// Adds the terms of the instances, which are the first of the `corners`.
    pub(super) fn add(&mut self, s: S, corners: &mut [Term<S>], weights: &[Triple<S>]) {
        kernel!(s, add(s, &self.bricks, corners, weights, &mut self.sums));
    }

    /// The sum at each point. Variable 0 is the lowest base-3 digit.
    pub(super) fn finish(self, s: S) -> Vec<F128> {
        const MIDDLE: u128 = 1 << 64;
        let points = self.sums.as_flattened().as_flattened();
        let mut totals = Vec::with_capacity(points.len());
        kernel!(s, {
            for point in points {
                let mut total = s.zero();
                for (&sum, factor) in point.iter().zip([1 ^ MIDDLE, 0x87 ^ MIDDLE, MIDDLE]) {
                    total = s.mul_add(total, sum, s.broadcast(F128::new(factor)));
                }
                totals.push(s.total(total));
            }
        });
        totals
    }
}

#[inline(always)]
fn add<S: Simd>(
    s: S,
    bricks: &[Brick],
    corners: &mut [Term<S>],
    weights: &[Triple<S>],
    sums: &mut [[[Triple<S>; 3]; 9]],
) {
    let n = terms::<S>();
    let (corners, weights) = (&mut corners[..CORNERS * n], &weights[..n]);
    for (brick, sums) in bricks.iter().zip(sums) {
        let first = brick.first.min(CORNERS - 8);
        // Edge `e` has the base-3 digits of `e` for variables 1 and 2. The edges are written out, so
        // that every offset is a constant.
        macro_rules! edges {
            ($($e:literal $firsts:tt)*) => {$({
                let own = &corners[first * n..][..8 * n];
                if $firsts.len() == 1 && brick.on_cube {
                    edge::<S, { $firsts.len() }, 2>(s, own, $firsts, weights, &mut sums[$e]);
                } else {
                    edge::<S, { $firsts.len() }, 0>(s, own, $firsts, weights, &mut sums[$e]);
                }
                if $e < 8 {
                    for &[other, to] in &brick.chores {
                        let (other, to) = (other.min(CORNERS - 8), to.min(CORNERS - 8));
                        for i in $e * n..($e + 1) * n {
                            let (x, y) = (corners[first * n + i], corners[other * n + i]);
                            for operand in 0..4 {
                                corners[to * n + i][operand] = s.xor(x[operand], y[operand]);
                            }
                        }
                    }
                }
            })*};
        }
        edges!(0 [0] 1 [2] 2 [0, 2] 3 [4] 4 [6] 5 [4, 6] 6 [0, 4] 7 [2, 6] 8 [0, 2, 4, 6]);
    }
}

/// Variable 0, from digit `FROM` on. Its ends are the XORs of the corners `firsts`, and of their
/// successors.
#[inline(always)]
fn edge<S: Simd, const M: usize, const FROM: usize>(
    s: S,
    corners: &[Term<S>],
    firsts: [usize; M],
    weights: &[Triple<S>],
    sums: &mut [Triple<S>; 3],
) {
    let (n, mut held) = (terms::<S>(), [[s.zero(); 3]; 3]);
    for digit in FROM..3 {
        for i in 0..3 {
            held[digit][i] = sums[digit][i];
        }
    }
    for term in 0..n {
        let mut at = [[s.zero(); 4]; 3];
        for operand in 0..4 {
            for first in firsts {
                at[0][operand] = s.xor(at[0][operand], corners[first * n + term][operand]);
                at[1][operand] = s.xor(at[1][operand], corners[(first + 1) * n + term][operand]);
            }
            at[2][operand] = s.xor(at[0][operand], at[1][operand]);
        }
        for digit in FROM..3 {
            let [a_low, a_high, b_low, b_high] = at[digit];
            let (low, high) = (s.and(a_low, b_low), s.and(a_high, b_high));
            let operands = [low, high, s.xor(low, high)];
            for i in 0..3 {
                held[digit][i] = s.xor(held[digit][i], s.dot_halves(operands[i], weights[term][i]));
            }
        }
    }
    for digit in FROM..3 {
        for i in 0..3 {
            sums[digit][i] = held[digit][i];
        }
    }
}
