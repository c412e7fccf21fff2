//! The instance rounds after the grid's, which keep `z` alone.
//!
//! A *slab* holds eight entries of `z`, as four pairs. It has two *planes*, each with a line for every
//! cell: the pairs at 0, and then at ∞. The first slabs are two tiles each, with their groups folded.
//! Each round merges neighbouring slabs, in place. While a word of a slab is in the cache, a walk
//! derives its `a` and `b` at ∞, and sums their products.

use flock_field::simd::Simd;
use flock_field::{Block, Buffer, F128, Line, dispatch, eq_table, kernel};
use rayon::prelude::*;

use super::fold::GroupFold;
use super::merge::Merge;
use super::prover::Context;
use super::{Cells, Walk};

/// The fewest words of a plane that are worth a task.
const TASK: usize = 16;

static NO_CELLS: Cells = [Line::ZERO; 128];

/// `z`, with some instance variables bound.
pub(super) struct Slabs {
    words: Buffer<Cells>,
    /// The words from the start of one slab to that of the next.
    stride: usize,
    /// Wire 1 in each slab's entries.
    ones: Vec<[F128; 8]>,
}

impl Slabs {
    /// Room for the cells of one tile after another, which become the first slabs.
    pub(super) fn room(context: &Context) -> Buffer<Cells> {
        context.engine.take(context.cube.tiles().next_multiple_of(2) * context.cube.words())
    }

    /// Binds the variables of a group to `point`, in the `tiles`. Also returns each pair's weighted
    /// sum of `a·b` at ∞.
    pub(super) fn fold(
        context: &Context,
        mut tiles: Buffer<Cells>,
        point: &[F128],
    ) -> (Self, Vec<F128>) {
        let (cube, count) = (context.cube, context.cube.count());
        tiles[cube.tiles() * cube.words()..].fill(NO_CELLS);
        let mut ones = vec![[F128::ZERO; 8]; cube.tiles().div_ceil(2)];
        let groups = ones.as_flattened_mut();
        groups[..count / 128].fill(F128::ONE);
        if let Some(ragged) = groups.get_mut(count / 128) {
            *ragged = eq_table(point).into_iter().take(count % 128).sum();
        }
        let mut slabs = Self { words: tiles, stride: 2 * cube.words(), ones };
        let sums = dispatch!(context.engine.backend(), s => {
            let fold = GroupFold::new(s, point);
            slabs.walk_pairs(context, || [[Block::ZERO; 2]; 2], |scratch, slab, word| {
                let (low, high) = slab.split_at_mut(cube.words());
                let ((zero, later), leading) = (low[word..].split_at_mut(1), &mut high[word]);
                let ahead = later.first().unwrap_or(&NO_CELLS);
                kernel!(s, fold.apply::<true>(s, [&mut zero[0], leading], ahead, scratch));
                [cube.words() + word + 1; 2]
            })
        });
        (slabs, sums)
    }

    /// Binds the next variable to `x`, and returns the sums that [`fold`](Self::fold) does.
    pub(super) fn bind(&mut self, context: &Context, x: F128) -> Vec<F128> {
        let (merge, half) = (Merge::new(context.engine.backend(), x), self.stride);
        (self.stride, self.ones) = (2 * half, self.bind_ones(x));
        let len = context.cube.words();
        self.walk_pairs(
            context,
            || (),
            |(), both, word| {
                let (low, high) = both.split_at_mut(half.min(both.len()));
                let (zero, leading) = low.split_at_mut(len);
                let of_high = |index: usize| high.get(index).unwrap_or(&NO_CELLS);
                merge.apply(
                    [&mut zero[word], &mut leading[word]],
                    [of_high(word), of_high(len + word)],
                    [of_high(word + 1), of_high(len + word + 1)],
                );
                [word + 1, len + word + 1]
            },
        )
    }

    /// Walks every slab at ∞. Each word is first made by `make`, which names two words of the slab's
    /// stride that it will want next.
    fn walk_pairs<T>(
        &mut self,
        context: &Context,
        scratch: impl Fn() -> T + Sync,
        make: impl Fn(&mut T, &mut [Cells], usize) -> [usize; 2] + Sync,
    ) -> Vec<F128> {
        let len = context.cube.words();
        let slabs = self.words.par_chunks_mut(self.stride).zip(&self.ones);
        let start = || (context.batch.walk(), scratch());
        let sums = slabs.with_min_len(TASK.div_ceil(len)).map_init(
            start,
            |(walk, scratch), (slab, ones)| {
                let mut sums = Line::ZERO;
                walk.start_folded(bytemuck::cast([0, 2, 4, 6].map(|i| ones[i] + ones[i + 1])));
                for (word, &weight) in context.on_words.iter().enumerate() {
                    let ahead =
                        make(scratch, slab, word).map(|word| slab.get(word).unwrap_or(&NO_CELLS));
                    walk.next_products(&slab[len + word], weight, &mut sums, ahead);
                }
                lanes(sums)
            },
        );
        sums.collect::<Vec<_>>().into_flattened()
    }

    fn bind_ones(&self, x: F128) -> Vec<[F128; 8]> {
        let bind = |slabs: &[[F128; 8]]| {
            let pairs = slabs.as_flattened().as_chunks().0;
            let at_x = |&[low, high]: &[F128; 2]| low + x * (low + high);
            std::array::from_fn(|i| pairs.get(i).map_or(F128::ZERO, at_x))
        };
        self.ones.par_chunks(2).with_min_len(1024).map(bind).collect()
    }

    /// Each entry's weighted sum of `a·b + z`.
    pub(super) fn totals(&self, context: &Context) -> Vec<F128> {
        let slabs = self.words.par_chunks(self.stride).zip(&self.ones);
        let of_slab = |walk: &mut Box<dyn Walk + '_>, (slab, ones): (&[Cells], &[F128; 8])| {
            let [even, odd] = [0, 1].map(|end| {
                let mut sums = Line::ZERO;
                walk.start_folded(bytemuck::cast([0, 2, 4, 6].map(|i| ones[i + end])));
                for (word, &weight) in context.on_words.iter().enumerate() {
                    let cells = at_end(slab, context.cube.words(), word, end);
                    walk.next_products(&cells, weight, &mut sums, [&cells; 2]);
                    dispatch!(wide context.engine.backend(), s => kernel!(s, weigh(s, &mut sums, &cells, weight)));
                }
                lanes(sums)
            });
            std::array::from_fn::<_, 8, _>(|i| [even, odd][i % 2][i / 2])
        };
        let slabs = slabs.with_min_len(TASK.div_ceil(context.cube.words()));
        slabs.map_init(|| context.batch.walk(), of_slab).collect::<Vec<_>>().into_flattened()
    }

    /// The cells of each of the first `count` entries.
    pub(super) fn entries(&self, context: &Context, count: usize) -> Vec<Buffer<F128>> {
        let len = context.cube.words();
        let mut entries = Vec::from_iter((0..count).map(|_| context.engine.take(128 * len)));
        entries.par_chunks_mut(8).zip(self.words.par_chunks(self.stride)).for_each(
            |(entries, slab)| {
                for word in 0..len {
                    for (i, entry) in entries.iter_mut().enumerate() {
                        let lines = slab[word].iter().zip(&slab[len + word]);
                        for (cell, (zero, leading)) in entry[128 * word..].iter_mut().zip(lines) {
                            let [zero, leading] = [zero, leading]
                                .map(|line| bytemuck::cast_ref::<_, [F128; 4]>(line)[i / 2]);
                            *cell = if i % 2 == 0 { zero } else { zero + leading };
                        }
                    }
                }
            },
        );
        entries
    }

    /// Binds the last instance variable to `x`, and returns the cells and wire 1.
    pub(super) fn last(self, context: &Context, x: F128) -> (Buffer<F128>, F128) {
        let (mut pair, backend) = (self.entries(context, 2), context.engine.backend());
        let mut cells = pair.swap_remove(0);
        backend.scale(&mut cells, F128::ONE + x);
        backend.add_scaled(&mut cells, &pair[0], x);
        (cells, self.bind_ones(x)[0][0])
    }
}

fn lanes(line: Line) -> [F128; 4] {
    bytemuck::cast(line)
}

/// One word of a slab's pairs, at the `end` 0 or 1.
fn at_end(slab: &[Cells], len: usize, word: usize, end: usize) -> Cells {
    let mut cells = slab[word];
    if end == 1 {
        let terms = bytemuck::bytes_of(&slab[len + word]);
        bytemuck::bytes_of_mut(&mut cells).iter_mut().zip(terms).for_each(|(x, y)| *x ^= y);
    }
    cells
}

/// Adds `weight·Σ γ^c·cells[c]` to `sums`, lane by lane.
#[inline(always)]
fn weigh<S: Simd>(s: S, sums: &mut Line, cells: &Cells, weight: F128) {
    for part in 0..S::PARTS {
        let mut halves = [[s.zero(); 2]; 2];
        for (sum, cells) in halves.iter_mut().zip(cells.chunks(64)) {
            for (row, cell) in cells.iter().enumerate() {
                let [low, high] = s.shift_halves(s.load(cell, part), row);
                *sum = [s.xor(sum[0], low), s.xor(sum[1], high)];
            }
        }
        let [[a, b], [c, d]] = halves;
        let sum = s.fold_down(a, s.fold_down(s.xor(b, c), d));
        s.store(sums, part, s.xor(s.load(sums, part), s.mul(sum, s.broadcast(weight))));
    }
}
