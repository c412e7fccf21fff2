//! Places in a binary tree.

use super::{Scheme, Side};

/// A place in a tree, as the turns that lead to it from the root.
///
/// Places sort in pre-order: a node, then its left subtree, then its right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Position {
    /// The first turn in the highest bit, 1 for right, and zeros after the last.
    turns: u64,
    depth: u32,
}

impl Position {
    /// The place of leaf `index` at `depth`, which is at most 64, or why there is none.
    pub(super) fn of_leaf(
        scheme: Scheme,
        size: Option<u64>,
        index: u64,
        depth: u32,
    ) -> Result<Self, &'static str> {
        let Some(size) = size else {
            if index.unbounded_shr(depth) != 0 {
                return Err("its index is too large for its depth");
            }
            return Ok(Self { turns: index.unbounded_shl(64 - depth), depth });
        };
        if index >= size {
            return Err("its index is not below the size");
        }
        if scheme == Scheme::SszList {
            // Every level has a turn, and the top one is left, away from the length.
            if depth == 0 || (size - 1).unbounded_shr(depth - 1) != 0 {
                return Err("its depth is too small for a list of this size");
            }
            return Self::of_leaf(scheme, None, index, depth);
        }
        let mut position = Self { turns: 0, depth: 0 };
        for height in (0..u64::BITS - (size - 1).leading_zeros()).rev() {
            let (node, last) = (index >> height, (size - 1) >> height);
            if node % 2 == 1 {
                position = position.child(Side::Right);
            } else if node < last || scheme == Scheme::Bitcoin {
                position = position.child(Side::Left);
            }
        }
        if position.depth != depth {
            return Err("its depth is not that of its index in a tree of this size");
        }
        Ok(position)
    }

    /// The number of turns.
    pub(super) fn depth(self) -> u32 {
        self.depth
    }

    /// The place after the first `depth` of these turns.
    pub(super) fn ancestor(self, depth: u32) -> Self {
        Self { turns: self.turns & !u64::MAX.unbounded_shr(depth), depth }
    }

    /// The parent, and which of its children this is.
    pub(super) fn parent(self) -> Option<(Self, Side)> {
        let depth = self.depth.checked_sub(1)?;
        let side = if self.turns >> (63 - depth) & 1 == 0 { Side::Left } else { Side::Right };
        Some((self.ancestor(depth), side))
    }

    pub(super) fn child(self, side: Side) -> Self {
        Self { turns: self.turns | (side as u64) << (63 - self.depth), depth: self.depth + 1 }
    }

    /// The depth of the lowest common ancestor, which may be either of the two.
    pub(super) fn common_depth(self, other: Self) -> u32 {
        (self.turns ^ other.turns).leading_zeros().min(self.depth).min(other.depth)
    }

    /// Whether this node of a Bitcoin tree with `size` leaves, at least two, has no right subtree.
    pub(super) fn pairs_with_itself(self, size: u64) -> bool {
        self.child(Side::Right).turns >> (size - 1).leading_zeros() >= size
    }
}
