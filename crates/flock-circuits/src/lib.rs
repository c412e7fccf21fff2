//! Hash circuits.
#![forbid(unsafe_code)]

mod circuits;

pub use circuits::{blake3, keccak, sha256};
