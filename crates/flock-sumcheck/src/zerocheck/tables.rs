//! The third pass over the bits, which binds λ and the grid's variables, and the rounds on the
//! large-field tables that it writes. They are a quarter the size of `a` and `b`.

use std::ops::Range;

use flock_field::simd::{LinearMap, Simd, unslice_elements};
use flock_field::{Block, Buffer, Engine, F128, dispatch, eq_table, kernel};
use rayon::prelude::*;

use super::rows::{Sliced, slice_window};
use super::{Rows, lagrange};
use crate::product::fold_in_place;
use crate::{Cube, TILE};

/// `a` and `b` as `[slab][window][side][entry]`, with the next variable lowest in `entry`.
///
/// A slab is a tile at first. Each window of `a` is scaled by its position's weight, so a message
/// needs one weight for each pair of entries, and not one for each product.
pub(super) struct Tables {
    engine: Engine,
    entries: Buffer<F128>,
    windows: usize,
    width: usize,
    /// The length of a slab before any folding.
    stride: usize,
}

impl Tables {
    /// Evaluates every window at `(skip, early)`, and scales those of `a` by `weights`.
    pub(super) fn new<S: Simd>(
        s: S,
        engine: &Engine,
        cube: Cube,
        rows: &dyn Rows,
        (skip, early): (F128, &[F128]),
        weights: &[F128],
    ) -> Self {
        let in_row = lagrange(6, skip);
        let weigh_row = |row: F128| in_row.iter().map(move |&bit| row * bit);
        let images: Vec<F128> = eq_table(early).into_iter().flat_map(weigh_row).collect();
        let map = kernel!(s, LinearMap::new(s, &images));

        let windows = cube.words().div_ceil(4);
        let stride = windows * 2 * TILE;
        let mut entries = engine.take(cube.tiles() * stride);
        let task = |(tiles, slabs): (Range<usize>, &mut [F128])| {
            let (first, mut sliced) = (tiles.start, bytemuck::zeroed_box::<Sliced>());
            rows.walk(tiles, &mut |tile, index, window| {
                let out = &mut slabs[(tile - first) * stride + index * 2 * TILE..][..2 * TILE];
                kernel!(s, slice_window(s, window, &mut sliced));
                kernel!(s, bind_window(s, &map, &sliced, weights[index], out));
            });
        };
        let tasks = cube.tasks(cube.log_instances());
        let slabs = entries.par_chunks_mut(tasks[0].len() * stride);
        tasks.into_par_iter().zip(slabs).for_each(task);
        Self { engine: engine.clone(), entries, windows, width: TILE, stride }
    }

    /// Binds the last round's variable to `challenge`, if there is one. Then returns the round
    /// polynomial's values at 1 and ∞, with the variables after this round's weighed by `later`.
    pub(super) fn next_message(
        &mut self,
        mut challenge: Option<F128>,
        later: &[F128],
    ) -> [F128; 2] {
        if self.width == 2
            && let Some(challenge) = challenge.take()
        {
            self.bind(challenge);
            self.join_slabs(2 << later.len());
        }
        let (len, backend) = (self.windows * 2 * self.width, self.engine.backend());
        self.width >>= usize::from(challenge.is_some());
        let (windows, width) = (self.windows, self.width);
        let (in_slab, slabs) = later.split_at(width.ilog2() as usize - 1);
        let (in_slab, slabs) = (eq_table(in_slab), eq_table(slabs));
        let task = |(slab, &weight): (&mut [F128], &F128)| {
            dispatch!(backend, s => kernel!(s, {
                if let Some(challenge) = challenge {
                    fold_in_place(s, &mut slab[..len], challenge);
                }
                let [at_one, leading] = message(s, &slab[..windows * 2 * width], &in_slab);
                [weight * at_one, weight * leading]
            }))
        };
        let messages = self.entries.par_chunks_mut(self.stride).zip(&slabs).map(task);
        messages.reduce(|| [F128::ZERO; 2], |x, y| [x[0] + y[0], x[1] + y[1]])
    }

    fn bind(&mut self, challenge: F128) {
        let (len, backend) = (self.windows * 2 * self.width, self.engine.backend());
        self.entries.par_chunks_mut(self.stride).for_each(|slab| {
            dispatch!(backend, s => kernel!(s, fold_in_place(s, &mut slab[..len], challenge)));
        });
        self.width /= 2;
    }

    /// Turns slabs of width one into a single slab of `width`.
    fn join_slabs(&mut self, width: usize) {
        let mut joined = self.engine.zeroed(self.windows * 2 * width);
        joined.par_chunks_mut(width).enumerate().for_each(|(row, joined)| {
            joined
                .iter_mut()
                .zip(self.entries.chunks(self.stride))
                .for_each(|(to, slab)| *to = slab[row]);
        });
        (self.width, self.stride, self.entries) = (width, joined.len(), joined);
    }

    /// Binds the last variable, and returns `[a, b]` for each window.
    pub(super) fn finish(mut self, challenge: F128) -> Vec<[F128; 2]> {
        self.bind(challenge);
        self.entries[..2 * self.windows].as_chunks().0.to_vec()
    }

    /// Tables of one window, whose `width` entries are the given pairs `[a, b]` and then zeros.
    pub(super) fn from_pairs(engine: &Engine, pairs: &[[F128; 2]], width: usize) -> Self {
        let mut entries = engine.zeroed(2 * width);
        for (i, &[a, b]) in pairs.iter().enumerate() {
            (entries[i], entries[width + i]) = (a, b);
        }
        Self { engine: engine.clone(), entries, windows: 1, width, stride: 2 * width }
    }
}

#[inline(always)]
fn bind_window<S: Simd>(s: S, map: &LinearMap<S>, sliced: &Sliced, weight: F128, out: &mut [F128]) {
    let mut values = [Block::ZERO; 2];
    let (a, b) = out.as_chunks_mut().0.split_at_mut(8);
    for ((block, a), b) in sliced.iter().zip(a).zip(b) {
        s.prefetch(a);
        s.prefetch(b);
        map.apply(s, [&block[0], &block[1]], &mut values);
        unslice_elements(s, &values[0], a);
        unslice_elements(s, &values[1], b);
        s.scale(a, weight);
    }
}

/// One slab's share of a message, where pair `i` of every window weighs `weights[i]`.
#[inline(always)]
fn message<S: Simd>(s: S, slab: &[F128], weights: &[F128]) -> [F128; 2] {
    let width = 2 * weights.len();
    if weights.len() < S::ELEMENTS {
        let mut message = [F128::ZERO; 2];
        for window in slab.chunks_exact(2 * width) {
            let (a, b) = window.as_chunks::<2>().0.split_at(weights.len());
            for ((&[a0, a1], &[b0, b1]), &weight) in a.iter().zip(b).zip(weights) {
                message[0] += weight * (a1 * b1);
                message[1] += weight * ((a0 + a1) * (b0 + b1));
            }
        }
        return message;
    }
    let mut sums = vec![[s.zero::<S::Wide>(); 2]; weights.len() / S::ELEMENTS];
    for window in slab.chunks_exact(2 * width) {
        let (a, b) = window.split_at(width);
        let pairs = a.chunks_exact(2 * S::ELEMENTS).zip(b.chunks_exact(2 * S::ELEMENTS));
        for ((a, b), [at_one, leading]) in pairs.zip(&mut sums) {
            let [a0, a1] = s.deal(s.read(a), s.read(&a[S::ELEMENTS..]));
            let [b0, b1] = s.deal(s.read(b), s.read(&b[S::ELEMENTS..]));
            *at_one = s.mul_add(*at_one, a1, b1);
            *leading = s.mul_add(*leading, s.xor(a0, a1), s.xor(b0, b1));
        }
    }
    let mut totals = [s.zero(); 2];
    for (sums, weights) in sums.iter().zip(weights.chunks_exact(S::ELEMENTS)) {
        for i in 0..2 {
            totals[i] = s.mul_add(totals[i], s.reduce(sums[i]), s.read(weights));
        }
    }
    [s.total(totals[0]), s.total(totals[1])]
}
