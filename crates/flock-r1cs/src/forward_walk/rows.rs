//! What a walk keeps of each row `a·b = z`, and where it gets `z`.

use flock_field::Line;
use flock_field::simd::Simd;
use flock_sumcheck::instance_first::{Cells, Factors};

/// The 128 rows of one word.
pub(crate) trait Rows<S: Simd> {
    /// Whether the rows of inputs are wanted.
    const WITH_INPUTS: bool = true;

    /// Takes one vector of a row's factors, and returns that of its cell.
    fn cell(&mut self, s: S, row: usize, part: usize, a: S::Vector, b: S::Vector) -> S::Vector;

    /// Zeroes what is kept of the rows from `first` on.
    fn clear(&mut self, _first: usize) {}

    /// Called after the first 64 rows, and after the others.
    #[inline(always)]
    fn end_half(&mut self, _: S) {}

    /// The cells, if they are given. Otherwise the inputs are in their slots before the walk.
    fn given(&self) -> Option<&Cells> {
        None
    }
}

/// Nothing, for a walk that is only after the outputs.
impl<S: Simd> Rows<S> for () {
    #[inline(always)]
    fn cell(&mut self, s: S, _: usize, _: usize, a: S::Vector, b: S::Vector) -> S::Vector {
        s.and(a, b)
    }
}

impl<S: Simd> Rows<S> for &mut Cells {
    #[inline(always)]
    fn cell(&mut self, s: S, row: usize, part: usize, a: S::Vector, b: S::Vector) -> S::Vector {
        s.store(&mut self[row], part, s.and(a, b));
        s.and(a, b)
    }

    fn clear(&mut self, first: usize) {
        self[first..].fill(Line::ZERO);
    }
}

impl<S: Simd> Rows<S> for &mut Factors {
    #[inline(always)]
    fn cell(&mut self, s: S, row: usize, part: usize, a: S::Vector, b: S::Vector) -> S::Vector {
        s.store(&mut self[row][0], part, a);
        s.store(&mut self[row][1], part, b);
        s.and(a, b)
    }

    fn clear(&mut self, first: usize) {
        self[first..].fill([Line::ZERO; 2]);
    }
}

/// Rows whose cells are linear combinations of instances. Those commute with XOR but not with AND,
/// so the cells are given, and the walk only derives their factors.
pub(crate) struct Folded<'a> {
    pub(crate) cells: &'a Cells,
    pub(crate) factors: &'a mut Factors,
}

impl<S: Simd> Rows<S> for Folded<'_> {
    #[inline(always)]
    fn cell(&mut self, s: S, row: usize, part: usize, a: S::Vector, b: S::Vector) -> S::Vector {
        self.factors.cell(s, row, part, a, b);
        s.load(&self.cells[row], part)
    }

    fn clear(&mut self, first: usize) {
        Rows::<S>::clear(&mut self.factors, first);
    }

    fn given(&self) -> Option<&Cells> {
        Some(self.cells)
    }
}
