//! The instance rounds after the grid's, which keep `z` alone.
//!
//! A *slab* has one line for each cell, holding four entries of `z` in paired form. The first slabs
//! are the tiles, with their groups folded. Each round merges neighbouring slabs, in place. While a
//! word of a slab is in the cache, a walk derives its `a` and `b`, and sums their products.

use flock_field::simd::Simd;
use flock_field::{Block, Buffer, F128, Line, dispatch, eq_at, eq_table, kernel};
use rayon::prelude::*;

use super::Cells;
use super::fold::GroupFold;
use super::linear::{Linear, weigh};
use super::merge::Merge;
use super::pairs::Anchor;
use super::prover::Context;

/// The fewest words that are worth a task.
const TASK: usize = 32;

static NO_CELLS: Cells = [Line::ZERO; 128];

/// `z`, with some instance variables bound.
pub(super) struct Slabs {
    words: Buffer<Cells>,
    /// The words from the start of one slab to that of the next.
    stride: usize,
    anchor: Anchor,
    /// For each slab, that of its four entries.
    linear: Vec<[Linear; 4]>,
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
        let (count, tiles, stride) =
            (context.cube.count(), context.cube.tiles(), context.cube.words());
        let mut linear = vec![[Linear::default(); 4]; tiles];
        let groups = linear.as_flattened_mut();
        groups[..count / 128].iter_mut().for_each(|group| group.one = F128::ONE);
        if let Some(ragged) = groups.get_mut(count / 128) {
            ragged.one = eq_table(point).into_iter().take(count % 128).sum();
        }
        let mut slabs = Self { words: context.engine.take(tiles * stride), stride, anchor, linear };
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
        let (fold, anchor) = (GroupFold::new(s, point), self.anchor);
        let tiles = self.words.par_chunks_mut(self.stride).zip(&mut self.linear).enumerate();
        let walks = || (context.batch.walk(), context.batch.walk());
        let tiles = tiles.with_min_len(TASK.div_ceil(self.stride));
        let sums = tiles.map_init(walks, |(on_bits, on_elements), (tile, (slab, linear))| {
            let mut scratch = [[Block::ZERO; 2]; 2];
            let [mut inputs, mut gates, mut products] = [Line::ZERO; 3];
            on_bits.start_tile(tile);
            on_elements.start_folded(anchor.pair_line(linear.map(|entry| entry.one)));
            for (word, &weight) in context.on_words.iter().enumerate() {
                let split = context.batch.inputs().saturating_sub(128 * word).min(128);
                on_bits.next_cells(&mut slab[word]);
                kernel!(s, {
                    fold.apply(s, &mut slab[word], Some(anchor), &mut scratch);
                    weigh(s, &mut inputs, &slab[word], 0..split, weight);
                    weigh(s, &mut gates, &slab[word], split..128, weight);
                });
                on_elements.next_products(
                    &slab[word],
                    weight,
                    &mut products,
                    [after(slab, word); 2],
                );
            }
            for (lane, entry) in linear.iter_mut().enumerate() {
                (entry.inputs, entry.gates) =
                    (anchor.entry(&inputs, lane), anchor.entry(&gates, lane));
            }
            share(tile, linear, products, anchor, later)
        });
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
        let (merge, half) =
            (Merge::new(context.engine.backend(), x, self.anchor, anchor), self.stride);
        (self.stride, self.anchor, self.linear) = (2 * half, anchor, self.bind_linear(x));
        let slabs = self.words.par_chunks_mut(2 * half).zip(&self.linear).enumerate();
        let slabs = slabs.with_min_len(TASK.div_ceil(context.cube.words()));
        let sums = slabs.map_init(
            || context.batch.walk(),
            |walk, (slab, (both, linear))| {
                let (low, high) = both.split_at_mut(half.min(both.len()));
                let mut products = Line::ZERO;
                walk.start_folded(anchor.pair_line(linear.map(|entry| entry.one)));
                for (word, &weight) in context.on_words.iter().enumerate() {
                    merge.apply(&mut low[word], high.get(word).unwrap_or(&NO_CELLS));
                    walk.next_products(
                        &low[word],
                        weight,
                        &mut products,
                        [after(low, word), after(high, word)],
                    );
                }
                share(slab, linear, products, anchor, later)
            },
        );
        sums.reduce(|| [F128::ZERO; 2], add)
    }

    fn bind_linear(&self, x: F128) -> Vec<[Linear; 4]> {
        let bind = |slabs: &[[Linear; 4]]| {
            let pairs = slabs.as_flattened().as_chunks().0;
            std::array::from_fn(|i| {
                pairs.get(i).map_or_else(Linear::default, |&[low, high]| low.bind(high, x))
            })
        };
        self.linear.par_chunks(2).with_min_len(1024).map(bind).collect()
    }

    /// The cells of each of the first `count` entries.
    pub(super) fn unpair(&self, context: &Context, count: usize) -> Vec<Buffer<F128>> {
        (0..count).into_par_iter().map(|index| self.entry(context, index)).collect()
    }

    fn entry(&self, context: &Context, index: usize) -> Buffer<F128> {
        let mut cells = context.engine.take(128 * context.cube.words());
        let lines = self.words[index / 4 * self.stride..].as_flattened();
        for (cell, line) in cells.iter_mut().zip(lines) {
            *cell = self.anchor.entry(line, index % 4);
        }
        cells
    }

    /// Binds the last instance variable to `x`, and returns the cells and wire 1.
    pub(super) fn last(mut self, context: &Context, x: F128) -> (Buffer<F128>, F128) {
        let merge = Merge::new(context.engine.backend(), x, self.anchor, Anchor::Zero);
        self.words[..context.cube.words()].iter_mut().for_each(|word| merge.apply(word, &NO_CELLS));
        self.anchor = Anchor::Zero;
        (self.entry(context, 0), self.bind_linear(x)[0][0].one)
    }
}

fn after(words: &[Cells], word: usize) -> &Cells {
    words.get(word + 1).unwrap_or(&NO_CELLS)
}

/// A slab's share of the round polynomial at the anchor and at ∞, given its gates' `products`.
fn share(
    slab: usize,
    linear: &[Linear; 4],
    products: Line,
    anchor: Anchor,
    later: &[F128],
) -> [F128; 2] {
    let products: [[F128; 2]; 2] = bytemuck::cast(products);
    let [first, second] = [0, 1].map(|pair| {
        let terms = linear[2 * pair].terms(linear[2 * pair + 1], anchor.value());
        let weight = eq_at(later, 2 * slab + pair);
        add(terms, products[pair]).map(|sum| sum * weight)
    });
    add(first, second)
}

fn add(x: [F128; 2], y: [F128; 2]) -> [F128; 2] {
    [x[0] + y[0], x[1] + y[1]]
}
