//! How a parent is made from two children.

use std::sync::LazyLock;

use flock_r1cs::{Builder, Circuit, Relation, Wire, Word};

use super::Value;
use crate::names::named;
use crate::{Hash, keccak, limits};

/// A kind of Merkle tree. Leaves are 32 bytes, already hashed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scheme {
    /// SHA-256(left ‖ right). An odd last node moves up.
    Sha256,
    /// BLAKE3(left ‖ right). An odd last node moves up.
    Blake3,
    /// Keccak-256(left ‖ right). An odd last node moves up.
    Keccak256,
    /// SHA-256(0x01 ‖ left ‖ right). An odd last node moves up. Paths need the tree's size.
    Rfc6962,
    /// SHA-256 twice. An odd last node pairs with itself. All values are in display order.
    Bitcoin,
    /// Keccak-256 of the sorted pair. A whole tree is a complete one, and paths take no size.
    OpenZeppelin,
    /// SHA-256(left ‖ right), over leaves padded with zeros to a depth, and then once more with
    /// their number on the right. Ethereum's deposit tree is one.
    SszList,
}

named!(Scheme, "scheme", {
    Sha256 => "sha256",
    Blake3 => "blake3",
    Keccak256 => "keccak256",
    Rfc6962 => "rfc6962",
    Bitcoin => "bitcoin",
    OpenZeppelin => "openzeppelin",
    SszList => "ssz-list",
});

impl Scheme {
    /// The circuit of the instances of paths.
    pub fn circuit(self) -> &'static Circuit {
        if self == Self::OpenZeppelin { ordered_keccak() } else { self.hash().circuit() }
    }

    /// The circuit of the instances of a whole tree. It differs only where pairs are sorted: a path
    /// states the turns that sorting gave, and a tree keeps them secret.
    pub fn tree_circuit(self) -> &'static Circuit {
        if self == Self::OpenZeppelin { sorting_keccak() } else { self.circuit() }
    }

    /// The parent of two values, all in the order that they are written in.
    pub fn parent_of(self, left: [u8; 32], right: [u8; 32]) -> [u8; 32] {
        self.reorder(self.parent(&self.sort([left, right].map(|value| self.reorder(value)))))
    }

    /// Sorts the pair if the scheme does.
    pub(super) fn sort(self, [left, right]: [Value; 2]) -> [Value; 2] {
        if self == Self::OpenZeppelin && right < left { [right, left] } else { [left, right] }
    }

    pub(super) fn hash(self) -> Hash {
        match self {
            Self::Sha256 | Self::Rfc6962 | Self::Bitcoin | Self::SszList => Hash::Sha256,
            Self::Blake3 => Hash::Blake3,
            Self::Keccak256 | Self::OpenZeppelin => Hash::Keccak256,
        }
    }

    /// What is hashed before the children.
    pub(super) fn prefix(self) -> &'static [u8] {
        if self == Self::Rfc6962 { &[1] } else { &[] }
    }

    /// The number of instances in a node.
    pub(super) fn node_size(self) -> u64 {
        match self {
            Self::Blake3 | Self::Keccak256 | Self::OpenZeppelin => 1,
            Self::Sha256 | Self::Rfc6962 | Self::SszList => 2,
            Self::Bitcoin => 3,
        }
    }

    /// The most instances in one segment of a statement whose rules are lists.
    pub(super) fn max_listed_segment(self) -> u64 {
        Relation::max_count(self.circuit()).min(limits::LISTED_SEGMENT)
    }

    /// Converts between the order in which a value is written and that in which it is hashed.
    pub(super) fn reorder(self, mut value: Value) -> Value {
        if self == Self::Bitcoin {
            value.reverse();
        }
        value
    }

    pub(super) fn parent(self, children: &[Value; 2]) -> Value {
        let (hash, children) = (self.hash(), children.as_flattened());
        match self {
            Self::Rfc6962 => hash.digest(&[self.prefix(), children].concat()),
            Self::Bitcoin => hash.digest(&hash.digest(children)),
            _ => hash.digest(children),
        }
    }
}

/// Keccak-f with one more output byte: 1 if input bytes 0..32 sort after bytes 32..64, else 0.
fn ordered_keccak() -> &'static Circuit {
    static CIRCUIT: LazyLock<Circuit> = LazyLock::new(|| {
        let mut builder = Builder::new(1600);
        let [left, right]: [Word<256>; 2] = [0, 256].map(|at| builder.input_word(at).swap_bytes());
        let unsorted = builder.less_than(right, left);
        let state = builder.inputs(0);
        let next = keccak::permute(&mut builder, &state);
        builder.output(next.into_iter().chain([unsorted]).chain([Wire::ZERO; 7]));
        builder.build().expect("Keccak is within the limits")
    });
    &CIRCUIT
}

/// Keccak-f of the state with bytes 0..32 and 32..64 swapped if the former sort after the latter.
fn sorting_keccak() -> &'static Circuit {
    static CIRCUIT: LazyLock<Circuit> = LazyLock::new(|| {
        let mut builder = Builder::new(1600);
        let [left, right]: [Word<256>; 2] = [0, 256].map(|at| builder.input_word(at).swap_bytes());
        let unsorted = builder.less_than(right, left);
        let mut state: [Wire; 1600] = builder.inputs(0);
        for i in 0..256 {
            let difference = builder.xor(state[i], state[256 + i]);
            let change = builder.and(unsorted, difference);
            for at in [i, 256 + i] {
                state[at] = builder.xor(state[at], change);
            }
        }
        let next = keccak::permute(&mut builder, &state);
        builder.output(next);
        builder.build().expect("Keccak is within the limits")
    });
    &CIRCUIT
}
