#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod claim;
mod error;
#[cfg(feature = "prover")]
mod evaluate;
mod folding;
mod hints;
#[cfg(feature = "prover")]
mod leaf;
mod matrix;
mod merge;
#[cfg(feature = "prover")]
mod merger;
mod node;
mod outline;
mod pattern;
#[cfg(feature = "prover")]
mod prompter;
mod protocol;
#[cfg(feature = "prover")]
mod prover;
mod recorder;
#[cfg(feature = "prover")]
mod rehearsal;
mod rows;
mod schedule;
mod shape;
mod state;
#[cfg(all(test, feature = "prover"))]
mod tests;
mod ticket;
mod tree;
mod verifier;
mod wire;

pub use error::Error;
#[cfg(feature = "prover")]
pub use flock_r1cs::reduction::Contents;
pub use folding::{Folding, Tier};
pub use outline::Outline;
pub use pattern::{Link, Pattern, Tap};
#[cfg(feature = "prover")]
pub use rehearsal::{Verifier, rehearse, rehearse_system};
pub use rows::Sizes;
pub use schedule::Span;
pub use shape::Shape;
pub use tree::Tree;
pub use verifier::LeafCheck;
