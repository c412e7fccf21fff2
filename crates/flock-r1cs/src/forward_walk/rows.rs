//! What a walk keeps of each row `a·b = z`, and where it gets `z`.

use flock_field::Line;
use flock_field::simd::{Simd, Sink};
use flock_sumcheck::instance_first::{Cells, Factors};

/// The 128 rows of one word.
pub(crate) trait Rows<S: Simd> {
    /// Whether the rows of inputs are wanted even if wire 1 is zero, which makes their `b` zero.
    const ALL_INPUTS: bool = true;

    /// Takes one vector of a row's factors, and returns that of its cell.
    fn cell(&mut self, s: S, row: usize, part: usize, a: S::Vector, b: S::Vector) -> S::Vector;

    /// Takes the rows from `first` on, which are past the circuit's last and so zero.
    #[inline(always)]
    fn clear(&mut self, _: S, _first: usize) {}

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

    #[inline(always)]
    fn clear(&mut self, _: S, first: usize) {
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

    #[inline(always)]
    fn clear(&mut self, _: S, first: usize) {
        self[first..].fill([Line::ZERO; 2]);
    }
}

/// The factors, with the cells sent to memory.
pub(crate) struct Kept<'a, 's> {
    pub(crate) factors: &'a mut Factors,
    pub(crate) cells: Sink<'s>,
}

impl<S: Simd> Rows<S> for Kept<'_, '_> {
    #[inline(always)]
    fn cell(&mut self, s: S, row: usize, part: usize, a: S::Vector, b: S::Vector) -> S::Vector {
        let cell = self.factors.cell(s, row, part, a, b);
        self.cells.store(s, row, part, cell);
        cell
    }

    #[inline(always)]
    fn clear(&mut self, s: S, first: usize) {
        self.factors.clear(s, first);
        self.cells.copy(s, &const { [Line::ZERO; 128] }, first);
    }
}

/// The cells, while an `earlier` word goes to memory. One line leaves with each row, so that the walk
/// hides the wait.
pub(crate) struct Sending<'a, 's> {
    pub(crate) cells: &'a mut Cells,
    pub(crate) earlier: &'a Cells,
    pub(crate) to: Sink<'s>,
}

impl<S: Simd> Rows<S> for Sending<'_, '_> {
    #[inline(always)]
    fn cell(&mut self, s: S, row: usize, part: usize, a: S::Vector, b: S::Vector) -> S::Vector {
        self.to.store(s, row, part, s.load(&self.earlier[row], part));
        self.cells.cell(s, row, part, a, b)
    }

    #[inline(always)]
    fn clear(&mut self, s: S, first: usize) {
        self.cells.clear(s, first);
        self.to.copy(s, self.earlier, first);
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

    #[inline(always)]
    fn clear(&mut self, s: S, first: usize) {
        self.factors.clear(s, first);
    }

    fn given(&self) -> Option<&Cells> {
        Some(self.cells)
    }
}
