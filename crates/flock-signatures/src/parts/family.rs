//! The hashes of a chain's step and of a tree's node, which many parameter sets share.

use super::{Hash, Parent, Place, Step};
use crate::schemes::{lean, lms, slh_dsa, xmss};
use crate::wiring::{Bits, Draft};

/// How a scheme lays out what it hashes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Style {
    Lms,
    Xmss,
    SlhDsa,
    Lean,
}

/// All that the hash of a step or a node depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Family {
    pub(crate) style: Style,
    pub(crate) hash: Hash,
    /// The bytes of a hash value.
    pub(crate) n: usize,
}

impl Family {
    /// A byte that no other family with this `n` has.
    pub(super) fn code(self) -> Bits {
        Bits::constant(&[(self.style as u8) << 4 | self.hash as u8])
    }

    pub(super) fn hash_step(self, draft: &mut Draft, place: &Place, step: &Step) -> Bits {
        match self.style {
            Style::Lms => lms::step(self, draft, place, step),
            Style::Xmss => xmss::step(self, draft, place, step),
            Style::SlhDsa => slh_dsa::step(self, draft, place, step),
            Style::Lean => lean::step(draft, place, step),
        }
    }

    pub(super) fn hash_node(self, draft: &mut Draft, place: &Place, parent: &Parent) -> Bits {
        match self.style {
            Style::Lms => lms::node(self, draft, place, parent),
            Style::Xmss => xmss::node(self, draft, place, parent),
            Style::SlhDsa => slh_dsa::node(self, draft, place, parent),
            Style::Lean => lean::node(draft, place, parent),
        }
    }
}
