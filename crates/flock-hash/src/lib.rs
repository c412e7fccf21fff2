#![doc = include_str!("../README.md")]

mod hasher;
mod kind;

pub use hasher::Hasher;
pub use kind::{Digest, HashKind, UnknownHash};
