#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

#[cfg(feature = "prover")]
mod kernels;
mod layout;
mod prints;
#[cfg(feature = "prover")]
mod prover;
mod verifier;

pub use layout::{Block, Bus, Side};
pub use prints::Prints;
#[cfg(feature = "prover")]
pub use prover::Unbalanced;
pub use verifier::LeafClaim;
