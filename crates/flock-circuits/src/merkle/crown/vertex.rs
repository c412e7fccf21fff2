//! The ways to hash two values into one.

use std::ops::Range;

use flock_gadgets::Trace;
use flock_r1cs::Port;
use flock_statement::{Rules, Stride, input};

use crate::merkle::node_rules::NodeRules;
use crate::merkle::{Scheme, Side, Value};
use crate::{Hash, blake3};

/// Consecutive instances that hash two children. The outputs of the last start with the result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Vertex {
    /// A node of a Merkle tree.
    Node(Scheme),
    /// A parent in the tree over a BLAKE3 message.
    Parent,
    /// Keccak-256 of 64 zeros and then the children. OpenZeppelin's circuit sorts only those zeros.
    Unsorted,
}

/// The byte of a BLAKE3 record at which the counter starts, and that at which the length and flags do.
pub(super) const COUNTER: usize = 96;
pub(super) const FLAGS: usize = 104;

/// The last bytes of the record of a whole BLAKE3 block.
pub(super) fn whole_block(flags: u8) -> [u8; 8] {
    [64, 0, 0, 0, flags, 0, 0, 0]
}

impl Vertex {
    /// What absorbs the roots of subtrees of this vertex: a root on the left, the digest on the right.
    ///
    /// It must not sort them. A subtree's own nodes could otherwise pose as a stretch of the crown's
    /// running digest, and so give the crown roots that have no subtree.
    pub(super) fn absorber(self) -> Self {
        match self {
            Self::Node(Scheme::OpenZeppelin) => Self::Unsorted,
            Self::Parent => Self::Node(Scheme::Blake3),
            other => other,
        }
    }

    pub(super) fn size(self) -> u64 {
        if let Self::Node(scheme) = self { scheme.node_size() } else { 1 }
    }

    /// Makes the instances from `first` on hash some two children.
    pub(super) fn constrain(self, rules: &mut Rules, first: u64) {
        let first = Stride::one(first);
        match self {
            Self::Node(scheme) => NodeRules::hash_from(scheme, rules, first),
            Self::Parent => {
                rules.pin(first, input(0), &blake3::IV);
                rules.pin(first, input(COUNTER), [[0; 8], whole_block(4)].as_flattened());
            }
            Self::Unsorted => {
                Hash::Keccak256.constrain(rules, first, 128);
                rules.pin(first, input(0), &[0; 64]);
            }
        }
    }

    /// Where a child lies: an instance, its first port there, and which bytes those are.
    pub(super) fn slot(self, side: Side) -> Vec<(u64, Port, Range<usize>)> {
        match self {
            Self::Node(scheme) => scheme.slot(side).collect(),
            Self::Parent => Scheme::Blake3.slot(side).collect(),
            Self::Unsorted => vec![(0, input(64 + 32 * side as usize), 0..32)],
        }
    }

    /// The left child's first port. That child lies whole in the first instance.
    pub(super) fn left(self) -> Port {
        self.slot(Side::Left)[0].1
    }

    /// The input records of an [absorber](Self::absorber).
    pub(super) fn records(self, children: [Value; 2]) -> Vec<u8> {
        if let Self::Node(scheme) = self {
            return scheme.node_records(&children);
        }
        let message = [[[0; 32]; 2], children];
        let (mut trace, message) = (Trace::new(Hash::Keccak256, 128), message.as_flattened());
        trace.next_record(&mut message.as_flattened()).expect("a message of its own length").into()
    }
}
