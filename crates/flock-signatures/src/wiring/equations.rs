//! A routine's equations. A loop's are merged, so that a path of any height takes the same rules.

use std::collections::HashMap;

use super::Routine;
use super::bits::Piece;

/// A bit of a slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Spot {
    Input(usize),
    Output(usize),
    Result(usize),
}

/// Where a range of bits starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Term {
    pub(super) target: usize,
    pub(super) column: u64,
    pub(super) spot: Spot,
}

impl Routine {
    /// The bit of memory at this `address`.
    pub(super) fn term(&self, address: usize) -> Term {
        let slot = &self.slots[self.slots.partition_point(|s| 8 * s.inputs.start <= address) - 1];
        let spot = match [&slot.inputs, &slot.outputs, &slot.result].map(|range| 8 * range.start) {
            [.., first] if address >= first => Spot::Result(address - first),
            [_, first, _] if address >= first => Spot::Output(address - first),
            [first, ..] => Spot::Input(address - first),
        };
        Term { target: slot.target, column: slot.column, spot }
    }
}

/// The terms' XOR is the constant. So it is with every term one column further on, `repeats` times in all.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Equation {
    pub(super) width: usize,
    pub(super) terms: Vec<Term>,
    pub(super) constant: Vec<u8>,
    pub(super) repeats: u64,
}

/// For each equation that would continue an earlier one, the place of that.
#[derive(Default)]
pub(super) struct Merger(HashMap<Equation, usize>);

impl Merger {
    /// Adds the equation that `piece` is zero.
    pub(super) fn add(&mut self, routine: &mut Routine, piece: Piece) {
        let terms = piece.terms.iter().map(|&address| routine.term(address)).collect();
        let mut equation =
            Equation { width: piece.bits.len(), terms, constant: piece.constant, repeats: 1 };
        let index = self.0.remove(&equation).unwrap_or(routine.equations.len());
        match routine.equations.get_mut(index) {
            Some(earlier) => earlier.repeats += 1,
            None => routine.equations.push(equation.clone()),
        }
        equation.terms.iter_mut().for_each(|term| term.column += 1);
        self.0.insert(equation, index);
    }
}
