#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod bristol;
pub mod hex;
mod netlist;
mod order;
mod parse;

pub use bristol::Bristol;
pub use flock_statement::Error;
pub use order::BitOrder;
