#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

pub mod bits;
pub mod conformance;
mod draft;
pub mod encoding;
mod error;
mod flow;
mod lint;
mod row;
mod rules;
mod secret;
mod solve;
mod statement;
mod table;
mod witness;

pub use draft::{Composed, Draft};
pub use error::Error;
pub use flock_r1cs::{
    Builder, Circuit, Instances, Mismatch, Port, PortRange, Relation, Rule, Wire, Word,
};
pub use lint::{Unconstrained, unconstrained_inputs};
pub use row::Row;
pub use rules::{Rules, Stride, input, output};
pub use secret::Secret;
pub use solve::{check_shape, check_witness};
pub use statement::{Statement, checked_rules};
pub use witness::{Cursor, Records, Witness, count_records};
