#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod bands;
mod boolean;
mod extension;
mod frobenius;
mod layout;
mod packing;
#[cfg(feature = "prover")]
mod prover;
#[cfg(feature = "prover")]
mod switched;
mod verifier;
#[cfg(feature = "prover")]
mod words;

pub use boolean::BooleanScheme;
#[cfg(feature = "prover")]
pub use boolean::{BooleanProver, Chunk};
pub use frobenius::Switch;
pub use packing::Packing;
#[cfg(feature = "prover")]
pub use prover::Committed;
#[cfg(feature = "prover")]
pub use switched::Switched;
#[cfg(feature = "prover")]
pub use words::Words;

/// A [`BooleanScheme`] made from the dense scheme `P`.
///
/// A word's bits are the tower coordinates of the field element that `P` commits to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RingSwitch<P> {
    dense: P,
}

impl<P> RingSwitch<P> {
    /// Commits to bits through `dense`.
    pub fn new(dense: P) -> Self {
        Self { dense }
    }
}
