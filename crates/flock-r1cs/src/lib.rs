//! Boolean circuits as batch R1CS.

mod builder;
mod circuit;
mod error;
mod relation;
mod rule;
mod word;

pub use builder::Builder;
pub use circuit::{Circuit, Gate, Wire};
pub use error::Error;
pub use relation::Relation;
pub use rule::{Instances, Port, Rule, Term, Values};
pub use word::Word;
