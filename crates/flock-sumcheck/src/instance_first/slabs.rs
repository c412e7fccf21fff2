//! The instance rounds after the grid's, which keep `z` alone.
//!
//! A *slab* has one line for each cell, holding four entries of `z` in paired form. The first slabs
//! are the tiles, with their groups folded. Each round merges neighbouring slabs, in place. While a
//! word of a slab is in the cache, a walk derives its `a` and `b`, and their products are summed.

use flock_field::simd::Simd;
use flock_field::{Block, Buffer, F128, Line, dispatch, eq_at, kernel};
use rayon::prelude::*;

use super::fold::GroupFold;
use super::pairs::{Anchor, merge};
use super::products::add_word;
use super::prover::Context;
use super::{Cells, Factors, Walk};

/// The fewest words that are worth a task.
const TASK: usize = 32;

static NO_CELLS: Cells = [Line::ZERO; 128];

/// `z`, with some instance variables bound.
pub(super) struct Slabs {
    words: Buffer<Cells>,
    /// The words from the start of one slab to that of the next.
    stride: usize,
    anchor: Anchor,
    one: WireOne,
}

/// Wire 1, folded like the cells. Its entries are `whole` ones, then `edge`, then zeros.
#[derive(Clone, Copy)]
struct WireOne {
    whole: usize,
    edge: F128,
    /// The entries with a live instance.
    live: usize,
}

impl WireOne {
    fn at(self, index: usize) -> F128 {
        if index == self.whole { self.edge } else { F128::new(u128::from(index < self.whole)) }
    }

    fn bind(self, x: F128) -> Self {
        let (even, odd) = (self.at(self.whole & !1), self.at(self.whole | 1));
        Self { whole: self.whole / 2, edge: even + x * (even + odd), live: self.live.div_ceil(2) }
    }

    fn line(self, slab: usize, anchor: Anchor) -> Line {
        anchor.pair_line(std::array::from_fn(|lane| self.at(4 * slab + lane)))
    }
}

/// One task's means to sum a slab.
struct Summer<'a> {
    context: &'a Context<'a>,
    walk: Box<dyn Walk + 'a>,
    factors: Buffer<Factors>,
}

impl<'a> Summer<'a> {
    fn new(context: &'a Context<'a>) -> Self {
        Self { context, walk: context.batch.walk(), factors: context.engine.take(1) }
    }
}

/// The sums of one slab, in the making.
struct SlabSums {
    lanes: [F128; 4],
    /// The lanes with a live instance.
    live: usize,
    /// The words at the start that add nothing.
    idle: usize,
}

impl Summer<'_> {
    fn start(&mut self, one: WireOne, slab: usize, anchor: Anchor) -> SlabSums {
        self.walk.start_folded(one.line(slab, anchor));
        // Where wire 1 is one throughout, an input's row `z·1 + z` is zero throughout.
        let idle = if 4 * slab + 4 <= one.whole { self.context.batch.inputs() / 128 } else { 0 };
        SlabSums { lanes: [F128::ZERO; 4], live: one.live - 4 * slab, idle }
    }

    fn add<S: Simd>(
        &mut self,
        s: S,
        sums: &mut SlabSums,
        word: usize,
        cells: &Cells,
        ahead: [Option<&Cells>; 2],
    ) {
        self.walk.next_folded(cells, &mut self.factors[0]);
        if word >= sums.idle {
            let live = sums.live.next_multiple_of(S::ELEMENTS.max(2)).min(4);
            let (lanes, weight) = (&mut sums.lanes[..live], self.context.on_words[word]);
            kernel!(s, add_word(s, lanes, &self.factors[0], cells, weight, ahead));
        }
    }
}

impl SlabSums {
    /// The slab's share of the round polynomial at the anchor and at ∞.
    fn weigh(self, slab: usize, later: &[F128]) -> [F128; 2] {
        let [first, second] = [0, 1].map(|pair| eq_at(later, 2 * slab + pair));
        [0, 1].map(|at| first * self.lanes[at] + second * self.lanes[2 + at])
    }
}

fn add(x: [F128; 2], y: [F128; 2]) -> [F128; 2] {
    [x[0] + y[0], x[1] + y[1]]
}

impl Slabs {
    /// Binds the variables of a group to `point`. Also returns the next round's polynomial at
    /// `anchor` and at ∞, with the instance variables after it weighed by `later`.
    pub(super) fn fold(
        context: &Context,
        point: &[F128],
        anchor: Anchor,
        later: &[F128],
    ) -> (Self, [F128; 2]) {
        let (cube, stride) = (context.cube, context.cube.words());
        let one = WireOne { whole: cube.count(), edge: F128::ZERO, live: cube.count() };
        let one = point.iter().fold(one, |one, &x| one.bind(x));
        let mut slabs =
            Self { words: context.engine.take(cube.tiles() * stride), stride, anchor, one };
        let sums = dispatch!(wide context.engine.backend(), s => slabs.fold_tiles(s, context, point, later));
        (slabs, sums)
    }

    fn fold_tiles<S: Simd>(
        &mut self,
        s: S,
        context: &Context,
        point: &[F128],
        later: &[F128],
    ) -> [F128; 2] {
        let (fold, anchor, one) = (GroupFold::new(s, point), self.anchor, self.one);
        let start = || (Summer::new(context), context.batch.walk());
        let tiles = self.words.par_chunks_mut(self.stride).enumerate();
        let sums = tiles.with_min_len(TASK.div_ceil(self.stride)).map_init(
            start,
            |(summer, bits), (tile, slab)| {
                let mut scratch = [[Block::ZERO; 2]; 2];
                let mut sums = summer.start(one, tile, anchor);
                bits.start_tile(tile);
                for word in 0..slab.len() {
                    bits.next_cells(&mut slab[word]);
                    kernel!(s, fold.apply(s, &mut slab[word], anchor, &mut scratch));
                    summer.add(s, &mut sums, word, &slab[word], [slab.get(word + 1), None]);
                }
                sums.weigh(tile, later)
            },
        );
        sums.reduce(|| [F128::ZERO; 2], add)
    }

    /// Binds the next variable to `x`, and returns what [`fold`](Self::fold) does.
    pub(super) fn bind(
        &mut self,
        context: &Context,
        x: F128,
        anchor: Anchor,
        later: &[F128],
    ) -> [F128; 2] {
        let (step, half) = (x + self.anchor.value(), self.stride);
        (self.stride, self.anchor, self.one) = (2 * half, anchor, self.one.bind(x));
        let (words, one) = (context.cube.words(), self.one);
        let slabs =
            self.words.par_chunks_mut(2 * half).enumerate().with_min_len(TASK.div_ceil(words));
        let sums = slabs.map_init(|| Summer::new(context), |summer, (slab, both)| {
            let (low, high) = both.split_at_mut(half.min(both.len()));
            let mut sums = summer.start(one, slab, anchor);
            for word in 0..words {
                dispatch!(wide context.engine.backend(), s => {
                    let other = high.get(word).unwrap_or(&NO_CELLS);
                    kernel!(s, merge(s, &mut low[word], other, step, anchor));
                    summer.add(s, &mut sums, word, &low[word], [low.get(word + 1), high.get(word + 1)]);
                });
            }
sums.weigh(slab, later)
        });
        sums.reduce(|| [F128::ZERO; 2], add)
    }

    /// The cells of each live entry.
    pub(super) fn unpair(&self, context: &Context) -> Vec<Buffer<F128>> {
        let entry = |index: usize| {
            let mut cells = context.engine.take(128 * context.cube.words());
            let lines = self.words[index / 4 * self.stride..].as_flattened();
            for (cell, line) in cells.iter_mut().zip(lines) {
                *cell = self.anchor.entry(line, index % 4);
            }
            cells
        };
        (0..self.one.live).into_par_iter().map(entry).collect()
    }

    /// Binds the last instance variable to `x`, and returns `a`, `b` and `z`.
    pub(super) fn last(&mut self, context: &Context, x: F128) -> [Buffer<F128>; 3] {
        let (words, step) = (context.cube.words(), x + self.anchor.value());
        let mut tables = [(); 3].map(|()| context.engine.take(128 * words));
        let Summer { mut walk, mut factors, .. } = Summer::new(context);
        walk.start_folded(self.one.bind(x).line(0, Anchor::Zero));
        for (word, cells) in self.words[..words].iter_mut().enumerate() {
            dispatch!(wide context.engine.backend(), s => kernel!(s, merge(s, cells, &NO_CELLS, step, Anchor::Zero)));
            walk.next_folded(cells, &mut factors[0]);
            for (cell, ([a, b], z)) in (128 * word..).zip(factors[0].iter().zip(&*cells)) {
                for (table, line) in tables.iter_mut().zip([a, b, z]) {
                    table[cell] = Anchor::Zero.entry(line, 0);
                }
            }
        }
        tables
    }
}
