#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod config;
mod error;
pub mod file;
mod inspect;
mod profile;
pub mod protocol;
pub mod segments;
mod verify;

pub use config::{Config, Pcs};
pub use error::Error;
pub use file::reader::ProofFile;
pub use flock_hash::HashKind;
pub use inspect::Inspection;
pub use profile::{Profile, UnknownProfile};
pub use verify::{Summary, verify, verify_with};
