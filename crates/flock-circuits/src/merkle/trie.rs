//! The nodes that a set of paths passes through, each once, numbered in pre-order.
//!
//! It takes a few words for each path, however deep.

use std::ops::Range;

use super::Side;
use super::position::Position;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Trie {
    /// Sorted by `tip`, and so by `nodes` too.
    branches: Vec<Branch>,
}

/// One path, and the nodes on it that no earlier branch has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Branch {
    /// The parent of the leaf. It is node `nodes.end - 1`, even if `nodes` is empty.
    tip: Position,
    nodes: Range<u64>,
    /// Which child of the tip the leaf is.
    pub(super) side: Side,
    /// The path's place in the statement.
    pub(super) path: usize,
}

impl Branch {
    /// The node that has the leaf as a child.
    pub(super) fn tip_node(&self) -> u64 {
        self.nodes.end - 1
    }

    /// The branch's own nodes, from the top down.
    pub(super) fn nodes(&self) -> impl Iterator<Item = (u64, Position)> {
        let above_tip = |node| (self.tip_node() - node) as u32;
        self.nodes.clone().map(move |n| (n, self.tip.ancestor(self.tip.depth() - above_tip(n))))
    }
}

impl Trie {
    /// The nodes above `leaves`. A leaf at the root has none, and gets no branch.
    pub(super) fn new(leaves: &[Position]) -> Self {
        let branch = |(path, leaf): (usize, &Position)| {
            leaf.parent().map(|(tip, side)| Branch { tip, nodes: 0..0, side, path })
        };
        let mut branches: Vec<Branch> = leaves.iter().enumerate().filter_map(branch).collect();
        branches.sort_unstable_by_key(|branch| (branch.tip, branch.path));
        let (mut previous, mut count) = (None, 0);
        for branch in &mut branches {
            let shared =
                previous.replace(branch.tip).map_or(0, |tip| branch.tip.common_depth(tip) + 1);
            branch.nodes = count..count + u64::from(branch.tip.depth() + 1 - shared);
            count = branch.nodes.end;
        }
        Self { branches }
    }

    /// The number of nodes.
    pub(super) fn len(&self) -> u64 {
        self.branches.last().map_or(0, |branch| branch.nodes.end)
    }

    /// The node at `position`, if a path passes through it.
    pub(super) fn find(&self, position: Position) -> Option<u64> {
        let first = self.branches.get(self.branches.partition_point(|b| b.tip < position))?;
        let passes = first.tip.common_depth(position) == position.depth();
        passes.then(|| first.tip_node() - u64::from(first.tip.depth() - position.depth()))
    }

    /// The branches that own one of `nodes` or have a leaf under one.
    pub(super) fn branches(&self, nodes: Range<u64>) -> impl Iterator<Item = &Branch> {
        let first = self.branches.partition_point(|branch| branch.nodes.end <= nodes.start);
        self.branches[first..]
            .iter()
            .take_while(move |b| b.nodes.start.min(b.tip_node()) < nodes.end)
    }
}
