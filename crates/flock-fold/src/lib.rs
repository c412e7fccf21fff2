#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod claim;
mod error;
#[cfg(feature = "prover")]
mod evaluate;
mod folded;
mod folding;
mod hints;
mod matrix;
mod merge;
mod node;
#[cfg(feature = "prover")]
mod prompter;
mod protocol;
#[cfg(feature = "prover")]
mod prover;
mod recorder;
mod rows;
#[cfg(all(test, feature = "prover"))]
mod tests;
mod ticket;
mod verifier;
mod wire;

pub use error::Error;
pub use folded::Folded;
pub use folding::{Folding, Tier};
#[cfg(feature = "prover")]
pub use prover::{Children, Leaf};
pub use verifier::LeafCheck;
