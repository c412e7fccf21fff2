//! The forward walk: the circuit on a tile of 512 instances, one cache line to a wire.
//!
//! A circuit is compiled once. Gates fuse into a few kinds of operation, these are ordered into long
//! runs of one kind, and wires share a small set of slots. The same program runs on bits and, given
//! the cells, on linear combinations of instances.

mod adders;
mod fuse;
mod outputs;
mod products;
mod program;
mod records;
mod rows;
mod schedule;
mod slots;
#[cfg(test)]
mod tests;
mod transposed;
mod walker;

use flock_field::Engine;
pub(crate) use outputs::evaluate;
pub(crate) use products::Products;
pub(crate) use program::Program;
pub(crate) use records::{Order, Records, slice_word};
use rows::Rows;
pub(crate) use rows::{Folded, Kept, Sending};
pub(crate) use walker::Walker;

use crate::Circuit;

impl Circuit {
    fn program(&self, engine: &Engine) -> &Program {
        self.program.get_or_init(|| schedule::compile(engine, self))
    }

    /// Compiles the circuit unless that is done, and offers `chore` to idle threads. It can ask
    /// whether the wait is over.
    pub(crate) fn compile_beside(
        &self,
        engine: &Engine,
        chore: impl FnOnce(&(dyn Fn() -> bool + Sync)) + Send,
    ) {
        let is_compiled = || self.program.get().is_some();
        if !is_compiled() {
            rayon::join(|| self.program(engine), || chore(&is_compiled));
        }
    }
}
