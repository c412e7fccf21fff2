#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod expected;
mod failure;
mod flags;
mod inspect;
mod listener;
mod report;
mod source;
mod verify;
pub mod words;

pub use failure::{At, Failure, Result};
pub use flags::rename_flags;
pub use inspect::Inspection;
pub use listener::Listener;
pub use report::Report;
pub use source::Source;
pub use verify::Expectations;
