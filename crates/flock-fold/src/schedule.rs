//! The one tree of nodes over a number of leaves, so that any sharing of the work gives the same bytes.
//!
//! Node `i` holds leaves `2i` and `2i + 1`. The tree on nodes `a..b` has node `⌊(a + b)/2⌋` at its top,
//! and the trees on either side in its node slots. So `l` leaves take `⌈l/2⌉` nodes.
//!
//! ```text
//!                 node 2                     Seven leaves. In order, the children of node 2 are
//!      node 1     4  5      node 3           node 1, leaves 4 and 5, and node 3.
//! node 0  2  3              6
//!  0  1
//! ```

use std::ops::Range;

/// The leaves under a tree, and whether that is a node or a bare leaf.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Span {
    leaves: Range<u64>,
    is_node: bool,
}

impl Span {
    /// A node over `leaves`, or the bare leaf at their start.
    pub fn new(leaves: Range<u64>, is_node: bool) -> Self {
        Self { leaves, is_node }
    }

    /// The leaves.
    pub fn leaves(&self) -> Range<u64> {
        self.leaves.clone()
    }

    /// Whether it is a node.
    pub fn is_node(&self) -> bool {
        self.is_node
    }

    /// Its children, in order.
    fn children(&self) -> Vec<Self> {
        let Range { start, end } = self.leaves;
        let own = 2 * (start / 2).midpoint(end.div_ceil(2));
        let own = own..end.min(own.saturating_add(2));
        let node = |leaves: Range<u64>| (!leaves.is_empty()).then(|| Self::new(leaves, true));
        let (before, after) = (node(start..own.start), node(own.end..end));
        before
            .into_iter()
            .chain(own.map(|leaf| Self::new(leaf..leaf + 1, false)))
            .chain(after)
            .collect()
    }

    /// In the tree over so many `leaves`, the node whose children end the list `done`, and their number.
    pub fn parent(leaves: u64, done: &[Self]) -> Option<(Self, usize)> {
        let (last, mut node) = (done.last()?, Self::new(0..leaves, true));
        while node.is_node && !node.leaves.is_empty() {
            let children = node.children();
            if done.ends_with(&children) {
                return Some((node, children.len()));
            }
            node = children.into_iter().find(|child| child.leaves.contains(&last.leaves.start))?;
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Pushes `spans` in order, and returns what is left with the nodes that were made.
    fn reduce(leaves: u64, spans: impl Iterator<Item = Span>) -> (Vec<Span>, u64) {
        let (mut done, mut nodes) = (Vec::new(), 0);
        for span in spans {
            done.push(span);
            while let Some((node, children)) = Span::parent(leaves, &done) {
                done.splice(done.len() - children.., [node]);
                nodes += 1;
            }
        }
        (done, nodes)
    }

    #[test]
    fn any_two_shares_finish_one_tree_with_a_node_for_every_two_leaves() {
        for (leaves, cut) in (1..70).flat_map(|leaves| (0..=leaves).map(move |cut| (leaves, cut))) {
            let bare = |share: Range<u64>| share.map(|leaf| Span::new(leaf..leaf + 1, false));
            let [(left, first), (right, second)] =
                [0..cut, cut..leaves].map(|share| reduce(leaves, bare(share)));
            assert!(left.len().max(right.len()) <= 3 * leaves.ilog2() as usize + 1);
            let (top, last) = reduce(leaves, left.into_iter().chain(right));
            assert_eq!(top, [Span::new(0..leaves, true)]);
            assert_eq!(first + second + last, leaves.div_ceil(2));
        }
    }
}
