//! The shape of OpenZeppelin's trees: every level is full but the lowest, which fills from the left.
//!
//! Node `i` is the lowest common ancestor of the `i`th and the next leaf from the left. Number the
//! nodes of the perfect tree of the same height in that way too, and call those numbers *places*: the
//! lowest nodes have the even places. The tree has every place below `deep`, the number of its lowest
//! leaves, and only the odd ones from there on.
//!
//! ```text
//!      places            nodes
//!         3                 2          Five leaves, of which two are deep:
//!     1       5         1       3      places 2, 4 and 6 are leaves,
//!   0   2   4   6     0                so place 3 is node 2, and place 5 is node 3.
//! ```
//!
//! So each level is evenly spaced on either side of `deep`, and needs only a few rules.

use flock_statement::Stride;

use super::node_rules::NodeRules;
use super::{Side, Value};

pub(super) struct Complete {
    leaves: u64,
    height: u32,
    deep: u64,
}

impl Complete {
    pub(super) fn new(leaves: u64) -> Self {
        let height = leaves.next_power_of_two().ilog2();
        Self { leaves, height, deep: 2 * leaves - (1 << height) }
    }

    pub(super) fn nodes(&self) -> u64 {
        self.leaves - 1
    }

    fn node(&self, place: u64) -> u64 {
        if place < self.deep { place } else { (self.deep + place - 1) / 2 }
    }

    /// The full subtrees of so many `leaves` on each of the two levels: their first leaf, and their number.
    pub(super) fn subtrees(&self, leaves: u64) -> [(u64, u64); 2] {
        // On the upper level, each two deep leaves count as one value.
        let (first, width) = ((self.deep / 2).next_multiple_of(leaves), (1u64 << self.height) / 2);
        [(0, self.deep / leaves), (first + self.deep / 2, width.saturating_sub(first) / leaves)]
    }

    /// The node above each leaf, in the order that they are given in, and which child the leaf is.
    pub(super) fn leaves(&self) -> Vec<(u64, Side)> {
        // Of two neighbours under one node, the left one has that node's number.
        let place =
            |leaf: u64| match leaf.checked_sub(self.deep).map_or(leaf, |i| i + self.deep / 2) % 2 {
                0 => (leaf, Side::Left),
                _ => (leaf - 1, Side::Right),
            };
        let order = (0..self.deep).rev().chain((self.deep..self.leaves).rev());
        order.filter(|_| self.leaves > 1).map(place).collect()
    }

    /// The root over the leaves `values`, given a way to `hash` a node's children.
    pub(super) fn root(
        &self,
        mut values: Vec<Value>,
        mut hash: impl FnMut(u64, [Value; 2]) -> Value,
    ) -> Value {
        // OpenZeppelin lays leaves out from the right, the lowest level first.
        let (deep, shallow) = values.split_at_mut(self.deep as usize);
        deep.reverse();
        shallow.reverse();
        for height in 0..self.height {
            let pairs = if height == 0 { self.deep as usize / 2 } else { values.len() / 2 };
            for i in 0..pairs {
                let place = ((2 * i as u64 + 1) << height) - 1;
                values[i] = hash(self.node(place), [values[2 * i], values[2 * i + 1]]);
            }
            values.drain(pairs..2 * pairs);
        }
        values[0]
    }

    /// Links each node to its parent, and returns the top node, if there is any.
    pub(super) fn link(&self, rules: &mut NodeRules) -> Option<u64> {
        for height in 1..self.height {
            let (parent, step) = ((1 << height) - 1, 2 << height);
            let count = 1 << (self.height - 1 - height);
            let below_deep = |first: u64| self.deep.saturating_sub(first).div_ceil(step).min(count);
            for (side, child) in [(Side::Left, parent / 2), (Side::Right, parent + step / 4)] {
                // The links with both ends below `deep`, with one, and with neither.
                let (both, one) = (below_deep(child.max(parent)), below_deep(child.min(parent)));
                let stretches = [(0..both, step), (both..one, step), (one..count, step / 2)];
                // At the lowest level, the others have leaves for children.
                for (links, spacing) in &stretches[..if height == 1 { 1 } else { 3 }] {
                    let [start, to] = [child, parent].map(|at| self.node(at + links.start * step));
                    let count = links.end - links.start;
                    rules.link(Stride { start, step: *spacing, count }, side, to);
                }
            }
        }
        self.height.checked_sub(1).map(|top| self.node((1 << top) - 1))
    }
}
