#![doc = include_str!("../README.md")]
#![cfg_attr(not(feature = "prover"), forbid(unsafe_code))]

mod backward_walk;
mod builder;
mod circuit;
mod error;
#[cfg(feature = "prover")]
mod forward_walk;
#[doc(hidden)]
pub mod glue;
#[doc(hidden)]
pub mod lincheck;
mod mismatch;
mod ports;
mod relation;
mod rule;
#[cfg(feature = "prover")]
mod witness;
mod word;

pub use builder::Builder;
pub use circuit::{Circuit, Gate, Wire};
pub use error::Error;
pub use mismatch::Mismatch;
pub use ports::PortRange;
pub use relation::Relation;
pub use rule::{Instances, Port, Rule, Term, Values};
#[cfg(feature = "prover")]
#[doc(hidden)]
pub use witness::{Outputs, Witness};
pub use word::Word;
