//! Nodes of trees. One index both orders the children and enters the parent's address.

use super::{Family, Place};
use crate::wiring::Input::{self, Is, Read};
use crate::wiring::{Bits, Draft, Fork, Instance, Routine, Unit};

/// What one node hashes, beside its place.
pub(crate) struct Parent {
    /// One byte: the type of its address.
    pub(crate) kind: Bits,
    /// One byte each: its children's level, and its own.
    pub(crate) levels: [Bits; 2],
    /// Four bytes, little-endian.
    pub(crate) index: Bits,
    /// The same, big-endian.
    pub(crate) big_index: Bits,
    pub(crate) children: Bits,
}

impl Family {
    /// Hashes `node`, which has this level and index, with its `sibling`.
    pub(crate) fn parent(
        self,
        draft: &mut Draft,
        (place, kind): (&Place, u8),
        [level, index, node]: [&Bits; 3],
        sibling: Input,
    ) -> Instance {
        let fork = Fork { n: self.n };
        let routine = Routine::shared("node", self, || {
            let (mut draft, frame) = Draft::around(Unit::Fork(fork), self.n);
            let parent = Parent {
                kind: frame.input(fork.kind()),
                levels: [frame.input(fork.level()), frame.output(Fork::NEXT_LEVEL)],
                index: frame.output(Fork::PARENT),
                big_index: frame.output(Fork::BIG_PARENT),
                children: frame.output(fork.children()),
            };
            let hash =
                self.hash_node(&mut draft, &Place::unpack(&frame.input(fork.place())), &parent);
            draft.finish(&hash)
        });
        let tree = Bits::concat([&place.pack(fork.place().len()), &Bits::constant(&[kind])]);
        draft.call(&routine, &[Is(&tree), Is(level), Is(index), Is(node), sibling])
    }

    /// Climbs from a leaf by `height` siblings of the signature. Returns the root, and what is left of
    /// the little-endian index.
    pub(crate) fn climb(
        self,
        draft: &mut Draft,
        tree: (&Place, u8),
        (mut node, mut index): (Bits, Bits),
        height: usize,
    ) -> (Bits, Bits) {
        let mut level = Bits::zeros(1);
        for _ in 0..height {
            let up = self.parent(draft, tree, [&level, &index, &node], Read(self.n));
            (level, index, node) =
                (up.output(Fork::NEXT_LEVEL), up.output(Fork::PARENT), up.result());
        }
        (node, index)
    }
}
