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
    /// Keccak-256 of the sorted pair. For paths only, and without a size.
    OpenZeppelin,
}

named!(Scheme, "scheme", {
    Sha256 => "sha256",
    Blake3 => "blake3",
    Keccak256 => "keccak256",
    Rfc6962 => "rfc6962",
    Bitcoin => "bitcoin",
    OpenZeppelin => "openzeppelin",
});

impl Scheme {
    /// The circuit of the scheme's instances.
    pub fn circuit(self) -> &'static Circuit {
        if self == Self::OpenZeppelin { ordered_keccak() } else { self.hash().circuit() }
    }

    pub(super) fn hash(self) -> Hash {
        match self {
            Self::Sha256 | Self::Rfc6962 | Self::Bitcoin => Hash::Sha256,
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
            Self::Sha256 | Self::Rfc6962 => 2,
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
