//! The Flock verifier.

#![forbid(unsafe_code)]

mod profile;
pub mod protocol;

pub use profile::{Profile, UnknownProfile};
