//! A linear combination of byte-sliced lanes, by Karatsuba's method on the tower of subfields.
//!
//! Each step of the tower adds a root β of `β² = β + δ`, with δ in the field below. So
//!
//! ```text
//! (t0 + t1·β)·(x0 + x1·β) = (P0 + P1) + (P0 + P2)·β
//! P0 = t0·x0        P1 = (δ·t1)·x1        P2 = (t0 + t1)·(x0 + x1)
//! ```
//!
//! Four steps lead down to bytes. A product by a lane's weight is then 81 products of bytes, where
//! its matrix has 256. The weight's side is prepared once, and products are summed over many lanes
//! before they are joined. The upper two steps make nine *passes* over a block of each lane. The
//! lower two make nine sums, which stay in registers.

use std::sync::LazyLock;

use flock_field::simd::{LinearMap, Simd};
use flock_field::tower::{BASIS, CANTOR, coordinates};
use flock_field::{Block, Buffer, Engine, F8, F128, dispatch, kernel};
use rayon::prelude::*;

use crate::ntt;

/// The blocks that one task sums.
const TASK: usize = 64;

/// For `P0`, `P1` and `P2`: the halves of `x` that it takes, and the halves of the result that take it.
const TAKES: [&[usize]; 3] = [&[0], &[1], &[0, 1]];
const GIVES: [&[usize]; 3] = [&[0, 1], &[0], &[1]];

/// Entry `n + b` is δ times bit `b` of an element of the subfield of `n` bits, in tower coordinates.
static DELTAS: LazyLock<[u64; 128]> = LazyLock::new(|| {
    std::array::from_fn(|i| {
        let n = 1 << i.max(1).ilog2();
        u128::from_le_bytes(coordinates(BASIS.columns()[i % n] * CANTOR[n - 1])) as u64
    })
});

/// Appends the factors of `t`, which lies in the subfield of this many bytes.
fn push_factors(t: u128, bytes: usize, factors: &mut Vec<F8>) {
    if bytes == 1 {
        return factors.push(F8::new(t as u8));
    }
    let (low, high) = (t & ((1 << (4 * bytes)) - 1), t >> (4 * bytes));
    let images = DELTAS[4 * bytes..8 * bytes].iter().enumerate();
    let scaled =
        images.fold(0, |sum, (bit, image)| sum ^ (image * (high as u64 >> bit & 1))).into();
    for t in [low, scaled, low ^ high] {
        push_factors(t, bytes / 2, factors);
    }
}

/// Two lanes, whose products can be added in one three-way XOR. They have each factor in the form
/// that the back end multiplies by.
struct Couple<'a, S: Simd> {
    lanes: [&'a [Block]; 2],
    matrices: Vec<[S::Matrix; 2]>,
    repeated: Vec<[F128; 2]>,
}

impl<'a, S: Simd> Couple<'a, S> {
    /// A lane alone is taken twice, once with weight zero.
    fn new(s: S, lanes: &[&'a [Block]], weights: &[F128]) -> Self {
        let mut factors = Vec::with_capacity(2 * 81);
        for weight in [weights[0], weights.get(1).copied().unwrap_or_default()] {
            push_factors(u128::from_le_bytes(coordinates(weight)), 16, &mut factors);
        }
        let factors = (0..81).map(|i| [factors[i], factors[81 + i]]);
        let lanes = [lanes[0], lanes[lanes.len() - 1]];
        if S::CHEAP_BYTE_SUMS {
            let repeated = factors.map(|two| two.map(|t| bytemuck::cast([t; 16]))).collect();
            return Self { lanes, matrices: Vec::new(), repeated };
        }
        let matrices = factors.map(|two| two.map(|t| *s.multiplier(t))).collect();
        Self { lanes, matrices, repeated: Vec::new() }
    }
}

/// The sum of each lane times its weight.
///
/// # Panics
/// Unless there is a lane, all have one length, and each has a weight.
pub(crate) fn combine(engine: &Engine, lanes: &[&[Block]], weights: &[F128]) -> Buffer<Block> {
    assert_eq!(lanes.len(), weights.len(), "a weight for each lane");
    assert!(lanes.iter().all(|lane| lane.len() == lanes[0].len()), "lanes of one length");
    let mut sums = engine.take(lanes[0].len());
    dispatch!(engine.backend(), s => combine_on(s, lanes, weights, &mut sums));
    sums
}

fn combine_on<S: Simd>(s: S, lanes: &[&[Block]], weights: &[F128], sums: &mut [Block]) {
    if const { S::INTEGERS } {
        return by_tables(s, lanes, weights, sums);
    }
    let couples = lanes.chunks(2).zip(weights.chunks(2));
    let couples: Vec<_> = couples.map(|(lanes, weights)| Couple::new(s, lanes, weights)).collect();
    sums.par_chunks_mut(TASK).enumerate().for_each(|(task, sums)| {
        sums.fill(Block::ZERO);
        kernel!(s, add_lanes(s, &couples, task * TASK, sums));
    });
}

/// On plain integers, a product's whole matrix takes only 16 look-ups.
fn by_tables<S: Simd>(s: S, lanes: &[&[Block]], weights: &[F128], sums: &mut [Block]) {
    sums.fill(Block::ZERO);
    for (lane, &weight) in lanes.iter().zip(weights) {
        let images = BASIS.columns().map(|unit| bytemuck::cast(coordinates(unit * weight)));
        let map = LinearMap::new(s, &images);
        sums.par_chunks_mut(2).zip(lane.par_chunks(2)).with_min_len(TASK).for_each(
            |(sums, two)| {
                let (mut images, last) = ([Block::ZERO; 2], two.len() - 1);
                map.apply(s, [&two[0].0, &two[last].0], &mut images);
                ntt::add(sums, &images);
            },
        );
    }
}

/// Adds the lanes' blocks from `first` on. Few lanes at a time fit the first-level cache with their
/// next blocks, but sums that need reducing pay only over many.
#[inline(always)]
fn add_lanes<S: Simd>(s: S, couples: &[Couple<S>], first: usize, sums: &mut [Block]) {
    let groups = couples.len().div_ceil(if S::CHEAP_BYTE_SUMS { 16 } else { 4 });
    for couples in couples.chunks(couples.len().div_ceil(groups)) {
        let mut blocks = Vec::with_capacity(couples.len());
        for (at, sum) in (first..).zip(&mut *sums) {
            blocks.clear();
            blocks.extend(couples.iter().map(|couple| Operands {
                blocks: [&couple.lanes[0][at], &couple.lanes[1][at]],
                matrices: couple.matrices.as_chunks().0,
                repeated: couple.repeated.as_chunks().0,
            }));
            macro_rules! passes {
                ($($pass:literal)*) => {$( pass::<S, $pass>(s, &blocks, sum); )*};
            }
            passes!(0 1 2 3 4 5 6 7 8);
        }
    }
}

/// A couple's blocks at one place, and its factors for each pass.
struct Operands<'a, S: Simd> {
    blocks: [&'a Block; 2],
    matrices: &'a [[[S::Matrix; 2]; 9]],
    repeated: &'a [[[F128; 2]; 9]],
}

/// The first planes of the quarters of an element that have a part in product `n` of nine.
const fn quarters(halves: [&[usize]; 3], n: usize) -> [Option<usize>; 4] {
    let (upper, lower, mut quarters, mut i) = (halves[n / 3], halves[n % 3], [None; 4], 0);
    while i < upper.len() * lower.len() {
        quarters[i] = Some(8 * upper[i / lower.len()] + 4 * lower[i % lower.len()]);
        i += 1;
    }
    quarters
}

#[inline(always)]
fn pass<S: Simd, const PASS: usize>(s: S, operands: &[Operands<S>], sum: &mut Block) {
    for part in 0..S::PARTS {
        let (mut sums, mut wide) = ([s.zero(); 9], [s.zero(); 9]);
        for operands in operands {
            let [x, y] = operands.blocks;
            let x = [spread::<S, PASS>(s, x, part), spread::<S, PASS>(s, y, part)];
            macro_rules! products {
                ($($n:literal)*) => {$(
                    if S::CHEAP_BYTE_SUMS {
                        let [t, u] = operands.repeated[PASS][$n];
                        wide[$n] = s.mul_add_bytes(wide[$n], x[0][$n], s.broadcast(t));
                        wide[$n] = s.mul_add_bytes(wide[$n], x[1][$n], s.broadcast(u));
                    } else {
                        let [t, u] = &operands.matrices[PASS][$n];
                        sums[$n] = s.xor(sums[$n], s.xor(s.apply(t, x[0][$n]), s.apply(u, x[1][$n])));
                    }
                )*};
            }
            products!(0 1 2 3 4 5 6 7 8);
        }
        for n in 0..if S::CHEAP_BYTE_SUMS { 9 } else { 0 } {
            sums[n] = s.reduce_bytes(wide[n]);
        }
        let product = join(s, sums);
        let quarters = const { quarters(GIVES, PASS) };
        for i in 0..4 {
            let Some(first) = quarters[i] else { break };
            for j in 0..4 {
                let line = &mut sum.0[first + j];
                s.store(line, part, s.xor(s.load(line, part), product[j]));
            }
        }
    }
}

/// The nine operands of a pass. The first eight passes also prefetch the next block.
#[inline(always)]
fn spread<S: Simd, const PASS: usize>(s: S, block: &Block, part: usize) -> [S::Vector; 9] {
    if PASS < 8 && part == 0 {
        s.prefetch_past(block, 2 * PASS);
        s.prefetch_past(block, 2 * PASS + 1);
    }
    let (quarters, mut x) = (const { quarters(TAKES, PASS) }, [s.zero(); 4]);
    for i in 0..4 {
        let Some(first) = quarters[i] else { break };
        for j in 0..4 {
            x[j] = s.xor(x[j], s.load(&block.0[first + j], part));
        }
    }
    let [a, b, c, d] = x;
    let (e, f) = (s.xor(a, c), s.xor(b, d));
    [a, b, s.xor(a, b), c, d, s.xor(c, d), e, f, s.xor(e, f)]
}

/// The four bytes of nine products.
#[inline(always)]
fn join<S: Simd>(s: S, p: [S::Vector; 9]) -> [S::Vector; 4] {
    let (low, high) = (s.xor(p[0], p[1]), s.xor(p[0], p[2]));
    [
        s.xor(low, s.xor(p[3], p[4])),
        s.xor(high, s.xor(p[3], p[5])),
        s.xor(low, s.xor(p[6], p[7])),
        s.xor(high, s.xor(p[6], p[8])),
    ]
}
