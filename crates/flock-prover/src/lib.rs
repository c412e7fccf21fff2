//! The Flock prover.

#![forbid(unsafe_code)]

mod protocol;

pub use protocol::{Phase, Prover};
