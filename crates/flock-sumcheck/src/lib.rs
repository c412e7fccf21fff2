#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod cube;
#[cfg(feature = "prover")]
mod instance_fold;
pub mod product;
pub mod zerocheck;

pub use cube::{Cube, SliceClaim, TILE};
#[cfg(feature = "prover")]
pub use instance_fold::{Folds, InstanceFold};
