//! Rows that are never stored: a walk on elements sums `γ^row·a·b` as it goes.
//!
//! A walk alone waits for its loads and stores, and products alone for the multiplier, so together
//! they take little longer than either. Rows come in the walk's order. Each weight is therefore put
//! on `a`, as a shift by less than 64 bits, and each half of a word has sums of its own.

use flock_field::simd::Simd;
use flock_field::{F128, Line};
use flock_sumcheck::instance_first::Cells;

use super::Rows;

/// Adds `weight·Σ γ^row·a·b` over the rows of a word to `sums`, lane by lane.
pub(crate) struct Products<'a, S: Simd> {
    cells: &'a Cells,
    /// That of the current half's first row.
    weight: F128,
    sums: &'a mut Line,
    /// One line of each is prefetched for each row, because a processor drops most of a burst.
    ahead: [&'a Cells; 2],
    /// The lines prefetched so far. They go in order, which is faster than the order of the rows.
    fetched: usize,
    unreduced: [S::Wide; 4],
}

impl<'a, S: Simd> Products<'a, S> {
    pub(crate) fn new(
        s: S,
        cells: &'a Cells,
        weight: F128,
        sums: &'a mut Line,
        ahead: [&'a Cells; 2],
    ) -> Self {
        Self { cells, weight, sums, ahead, fetched: 0, unreduced: [s.zero(); 4] }
    }
}

impl<S: Simd> Rows<S> for Products<'_, S> {
    const ALL_INPUTS: bool = false;

    #[inline(always)]
    fn cell(&mut self, s: S, row: usize, part: usize, a: S::Vector, b: S::Vector) -> S::Vector {
        if part == 0 {
            let line = self.fetched % 128;
            s.prefetch(&self.ahead[0][line..=line]);
            s.prefetch(&self.ahead[1][line..=line]);
            self.fetched += 1;
        }
        let [low, high] = s.shift_halves(a, row % 64);
        self.unreduced[part] = s.mul_add(self.unreduced[part], s.fold_down(low, high), b);
        s.load(&self.cells[row], part)
    }

    #[inline(always)]
    fn end_half(&mut self, s: S) {
        for part in 0..S::PARTS {
            let sum = s.mul(s.reduce(self.unreduced[part]), s.broadcast(self.weight));
            s.store(self.sums, part, s.xor(s.load(self.sums, part), sum));
            self.unreduced[part] = s.zero();
        }
        self.weight = self.weight.times_gamma_64();
    }

    fn given(&self) -> Option<&Cells> {
        Some(self.cells)
    }
}
