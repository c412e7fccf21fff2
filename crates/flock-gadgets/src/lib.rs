#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod circuits;
mod hashes;
pub mod native;

pub use circuits::{blake3, keccak, sha256, sha512};
pub use hashes::{Hash, Trace};
