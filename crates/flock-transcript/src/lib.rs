#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod challenger;
mod ledger;
mod reader;
mod sponge;
#[cfg(feature = "prover")]
mod writer;

pub use challenger::Challenger;
pub use ledger::{Ledger, Round, power_of_half};
pub use reader::{Reader, Receiver, Rejection, ensure};
#[cfg(feature = "prover")]
pub use writer::Writer;
