#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod coverage;
mod crossing;
mod cut;
mod error;
mod relation;
mod rules;
mod seal;

pub use crossing::Crossing;
pub use cut::{Cut, Shard};
pub use error::Error;
pub use relation::{relation, system};
pub use seal::seal_records;
