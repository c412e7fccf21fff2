#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

pub mod code;
#[cfg(feature = "prover")]
mod codeword;
#[cfg(feature = "prover")]
mod combination;
#[cfg(feature = "conformance")]
pub mod conformance;
pub mod folds;
#[cfg(feature = "prover")]
mod lanes;
pub mod merkle;
#[cfg(feature = "prover")]
pub mod ntt;
mod parameters;
#[cfg(feature = "prover")]
mod prover;
pub mod proximity;
mod scheme;
pub mod strata;
pub mod table;

#[cfg(feature = "prover")]
pub use codeword::Codeword;
pub use flock_transcript::Format;
#[cfg(feature = "prover")]
pub use lanes::Lanes;
pub use parameters::{ParameterError, Parameters, ParametersBuilder, Regime};
#[cfg(feature = "prover")]
pub use prover::{Fill, SchemeProver, TableWeight, Weight, add_blocks, combine_lanes};
pub use scheme::{Scheme, Shape, WeightAt};
