//! How the prover sees a circuit: as walks through its cells, one word at a time.

use flock_field::simd::Sink;
use flock_field::{F128, Line};

/// `z` for the 128 cells of one word.
pub type Cells = [Line; 128];

/// `[a, b]` for the 128 cells of one word.
pub type Factors = [[Line; 2]; 128];

/// Instances of one circuit. In each, `a·b = z`, where `a` and `b` are the same XORs of cells and of
/// wire 1. That wire is one in the live instances, and the others are all zero.
pub trait Batch: Sync {
    /// How many cells, at the start, are inputs. Their `a` is the cell, and their `b` is wire 1.
    fn inputs(&self) -> usize;

    /// One task's means to walk.
    fn walk(&self) -> Box<dyn Walk + '_>;
}

/// A position in a circuit. Each `next` method moves on by a word, and zeroes what lies past the
/// last cell.
pub trait Walk {
    /// Starts on the bits of `tile`. A *group* of 128 instances takes one 16-byte lane of a line:
    /// instance `128g + 16j + l` is bit `j` of byte `l` of lane `g`.
    fn start_tile(&mut self, tile: usize);

    /// The tile's `a` and `b`, and its `z` if that is wanted for a later pass.
    fn next_factors(&mut self, factors: &mut Factors, cells: Option<Sink>);

    /// The tile's `z`.
    fn next_cells(&mut self, cells: &mut Cells);

    /// Starts on linear combinations of instances, in which wire 1 is `one`.
    fn start_folded(&mut self, one: Line);

    /// The combinations' `a` and `b`, given their `z`.
    fn next_folded(&mut self, cells: &Cells, factors: &mut Factors);

    /// Given their `z`, adds `weight·Σ γ^c·a·b` over the cells `c` to `sums`, lane by lane.
    /// The words `ahead` will be needed next.
    fn next_products(&mut self, cells: &Cells, weight: F128, sums: &mut Line, ahead: [&Cells; 2]);
}
