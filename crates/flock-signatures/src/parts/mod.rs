//! What the schemes are made of: hashes, Winternitz chains and paths in trees.

mod chains;
mod family;
mod hash;
mod place;
mod trees;

pub(crate) use chains::Step;
pub(crate) use family::{Family, Style};
pub(crate) use hash::Hash;
pub(crate) use place::Place;
pub(crate) use trees::Parent;
