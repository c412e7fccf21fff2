#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

pub mod bits;
pub mod encoding;
mod error;
mod row;
mod rules;
mod statement;
mod witness;

pub use error::Error;
pub use flock_r1cs::{Builder, Circuit, Instances, Port, Relation, Rule, Wire, Word};
pub use row::Row;
pub use rules::{Rules, Stride, input, output};
pub use statement::Statement;
pub use witness::{Cursor, Records, Witness, count_records};
