//! One Merkle path, as the verifier and as the prover has it.

use std::collections::HashMap;

use super::{Scheme, Value};
use crate::{Error, limits};

/// What is public about one path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Path {
    pub(super) leaf: Value,
    pub(super) index: u64,
    pub(super) depth: u64,
}

impl Path {
    /// `leaf` at `index`, with `depth` siblings between it and the root.
    pub fn new(leaf: [u8; 32], index: u64, depth: u64) -> Self {
        Self { leaf, index, depth }
    }

    /// The leaf.
    pub fn leaf(&self) -> [u8; 32] {
        self.leaf
    }

    /// The leaf's number. Without a size, bit `i` is set if sibling `i` is on the left.
    pub fn index(&self) -> u64 {
        self.index
    }

    /// The number of siblings.
    pub fn depth(&self) -> u64 {
        self.depth
    }
}

/// One path with its siblings, as the prover has it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Opening {
    pub(super) leaf: Value,
    index: u64,
    pub(super) siblings: Vec<Value>,
}

impl Opening {
    /// `siblings` go from the leaf up. [`Scheme::OpenZeppelin`] ignores `index`, and derives its own.
    pub fn new(leaf: [u8; 32], index: u64, siblings: Vec<[u8; 32]>) -> Self {
        Self { leaf, index, siblings }
    }

    /// The public part. `parents` remembers the hashes that deriving an index takes.
    pub(super) fn path(
        &self,
        scheme: Scheme,
        parents: &mut HashMap<[Value; 2], Value>,
    ) -> Result<Path, Error> {
        let (mut index, depth) = (self.index, self.siblings.len() as u64);
        Error::limit("siblings", depth, limits::DEPTH)?;
        if scheme == Scheme::OpenZeppelin {
            let mut value = self.leaf;
            index = 0;
            for (height, &sibling) in self.siblings.iter().enumerate() {
                index |= u64::from(sibling < value) << height;
                let pair = [value.min(sibling), value.max(sibling)];
                value = *parents.entry(pair).or_insert_with(|| scheme.parent(&pair));
            }
        }
        Ok(Path::new(self.leaf, index, depth))
    }
}
