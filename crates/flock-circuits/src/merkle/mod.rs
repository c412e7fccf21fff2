//! The `merkle-tree` and `merkle-paths` statements.
//!
//! Both are a list of inner *nodes*, each a few consecutive instances that hash two children.
//! Values cross the crate's interface in the order that people write them, and are reversed for
//! Bitcoin just inside it.

mod node_rules;
mod nodes;
mod opening;
mod paths;
mod position;
mod scheme;
mod tree;
mod trie;

pub use opening::{Opening, Path};
pub use paths::MerklePaths;
pub use scheme::Scheme;
pub use tree::MerkleTree;

/// A leaf, or the hash of two children.
type Value = [u8; 32];

/// Which child of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Side {
    Left,
    Right,
}
