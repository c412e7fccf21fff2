#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod cube;
#[cfg(feature = "prover")]
mod folds;
#[cfg(feature = "prover")]
mod grid;
pub mod instance_first;
#[cfg(feature = "prover")]
mod instance_fold;
pub mod product;
pub mod rounds;
#[cfg(feature = "prover")]
mod tasks;
pub mod zerocheck;

pub use cube::{Cube, PartClaim, SliceClaim, TILE};
#[cfg(feature = "prover")]
pub use folds::Folds;
#[cfg(feature = "prover")]
pub use instance_fold::InstanceFold;
