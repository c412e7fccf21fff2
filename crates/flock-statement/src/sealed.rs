//! What the built-in statements offer to folding, and no other statement may.
//!
//! The verifier takes all of it on trust, which only this project's tests can earn.

use flock_r1cs::PortRange;

use crate::{ItemWitness, Statement};

/// Marks a method as not for other projects to override.
#[derive(Clone, Copy, Debug)]
pub struct Token;

/// A statement whose [regular segments](Statement::regular_segments) are not each compared with the first.
pub trait BuiltIn: Sync {
    /// An equivalent statement that has regular segments, of at most this size, where this has none.
    fn rearranged(&self, _segment_size: u64) -> Option<Box<dyn Rearranged + '_>> {
        None
    }

    /// The ports of a regular segment's first instance that are pinned to the segment's number.
    fn numbered(&self) -> Option<PortRange> {
        None
    }
}

/// A statement that holds exactly when an original one does.
pub trait Rearranged: Statement {
    /// The size of its segments. Rearranging the original for this size gives it again.
    fn segment_size(&self) -> u64;

    /// Its witness, from the unread one of the original.
    fn witness<'w>(&'w self, original: &'w mut dyn ItemWitness) -> Box<dyn ItemWitness + 'w>;
}
