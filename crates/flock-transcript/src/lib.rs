#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod chain;
mod challenger;
mod format;
mod ledger;
mod machine;
mod reader;
mod sponge;
mod value;
#[cfg(feature = "prover")]
mod writer;

pub use chain::Chain;
pub use challenger::Challenger;
pub use format::{Format, UnknownFormat};
pub use ledger::{Budget, Ledger, Round, Shortfall, power_of_half};
pub use machine::{Machine, Sender};
pub use reader::{Reader, Receiver, Rejection, ensure};
pub use value::{Value, digest_words};
#[cfg(feature = "prover")]
pub use writer::Writer;
