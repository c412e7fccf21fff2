#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod collector;
mod encoding;
mod entry;
mod invalid;
mod parts;
mod scheme;
mod schemes;
mod segment;
mod statement;
#[cfg(test)]
mod tests;
mod wiring;
mod witness;

pub use collector::Collector;
pub use entry::Entry;
pub use invalid::Invalid;
pub use scheme::{Scheme, SlhDsaSet};
pub use statement::Signatures;
pub use witness::SignatureWitness;
