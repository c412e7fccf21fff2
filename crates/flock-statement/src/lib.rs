#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod all;
pub mod bits;
mod compile;
mod compound;
pub mod conformance;
mod draft;
pub mod encoding;
mod error;
mod extent;
mod item_witness;
mod lint;
mod propagate;
mod row;
mod rules;
#[doc(hidden)]
pub mod sealed;
mod secret;
mod solve;
mod statement;
mod table;
mod tags;
mod witness;

pub use all::All;
pub use compound::{Compound, Part};
pub use draft::{Composed, Draft};
pub use error::Error;
pub use extent::Extent;
pub use flock_r1cs::{
    Builder, Circuit, Flow, Instances, Mismatch, Port, PortRange, Relation, Rule, Tuple, Unmatched,
    Wire, Word,
};
pub use item_witness::ItemWitness;
pub use lint::{Unconstrained, unconstrained_in, unconstrained_inputs};
pub use row::Row;
pub use rules::{Rules, Stride, input, output};
pub use secret::Secret;
pub use solve::check_witness;
pub use statement::Statement;
pub use witness::{Cursor, Records, Witness, count_records};
