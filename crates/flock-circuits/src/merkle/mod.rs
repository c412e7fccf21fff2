//! The `merkle-tree` and `merkle-paths` statements.
//!
//! Both are a list of inner *nodes*, each a few consecutive instances that hash two children.
//! Values cross the crate's interface in the order that people write them, and are reversed for
//! Bitcoin just inside it.

mod complete;
mod crown;
mod levels;
mod node_rules;
mod nodes;
mod opening;
mod paths;
mod position;
mod scheme;
mod tree;
mod trie;

pub(crate) use crown::Crowned;
pub use opening::{Opening, Path};
pub use paths::MerklePaths;
pub use scheme::Scheme;
pub use tree::MerkleTree;

/// A leaf, or the hash of two children.
type Value = [u8; 32];

/// What the root of an SSZ list has for a right child.
fn ssz_length(leaves: u64) -> Value {
    let mut value = [0; 32];
    value[..8].copy_from_slice(&leaves.to_le_bytes());
    value
}

/// Which child of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Side {
    Left,
    Right,
}
