#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod form;
mod masked;
#[cfg(feature = "prover")]
mod masks;
#[cfg(feature = "prover")]
mod padded;
#[cfg(feature = "prover")]
mod prover;
mod setup;
#[cfg(all(test, feature = "prover"))]
mod tests;
mod verifier;

#[cfg(feature = "prover")]
pub use prover::Error;
pub use setup::Hiding;
