#![doc = include_str!("../README.md")]
#![cfg_attr(not(feature = "prover"), forbid(unsafe_code))]

mod backward_walk;
mod builder;
mod check;
mod circuit;
mod error;
mod flow;
#[cfg(feature = "prover")]
mod forward_walk;
#[doc(hidden)]
pub mod glue;
#[doc(hidden)]
pub mod lincheck;
mod mismatch;
mod ports;
pub mod reduction;
mod relation;
mod rule;
mod system;
#[cfg(feature = "prover")]
mod witness;
mod word;
#[cfg(feature = "prover")]
mod zerocheck_sources;

pub use builder::Builder;
pub use check::Unmatched;
pub use circuit::{Circuit, Gate, Wire};
pub use error::Error;
pub use flock_bus::Side;
pub use flow::{Flow, Tuple};
pub use mismatch::Mismatch;
pub use ports::PortRange;
pub use relation::Relation;
pub use rule::{Instances, Port, Rule, Term, Values};
pub use system::System;
#[cfg(feature = "prover")]
#[doc(hidden)]
pub use witness::{Outputs, Witness};
pub use word::Word;
