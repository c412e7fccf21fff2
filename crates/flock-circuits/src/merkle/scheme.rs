//! How a parent is made from two children, natively and as rules.

use std::ops::Range;
use std::sync::LazyLock;

use flock_r1cs::{Builder, Circuit, Port, Relation, Wire, Word};

use super::{Side, Value};
use crate::names::named;
use crate::rules::{Rules, Stride, input, output};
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

    /// Where a child lies in a node: an instance, its first port there, and which bytes those are.
    fn slot(self, side: Side) -> impl Iterator<Item = (u64, Port, Range<usize>)> {
        let (block, start) =
            (self.hash().message_offset(), self.prefix().len() + 32 * side as usize);
        // After a prefix, the end of the right child spills into the second block.
        let fits = (64 - start).min(32);
        let pieces = [(0, input(block + start), 0..fits), (1, input(block), fits..32)];
        pieces.into_iter().filter(|(.., bytes)| !bytes.is_empty())
    }
}

/// Rules written in terms of nodes. Node `i` is the instances from `i * node_size` on.
pub(super) struct NodeRules {
    scheme: Scheme,
    rules: Rules,
}

impl NodeRules {
    pub(super) fn new(scheme: Scheme, rules: Rules) -> Self {
        Self { scheme, rules }
    }

    /// The nodes that have an instance in the range asked for.
    pub(super) fn range(&self) -> Range<u64> {
        let (instances, size) = (self.rules.range(), self.scheme.node_size());
        instances.start / size..instances.end.div_ceil(size)
    }

    /// The first instance of each of `nodes`.
    fn firsts(&self, nodes: Stride) -> Stride {
        let size = self.scheme.node_size();
        Stride { start: nodes.start * size, step: nodes.step * size, count: nodes.count }
    }

    /// The instance of each of `nodes` that outputs its value.
    fn lasts(&self, nodes: Stride) -> Stride {
        self.firsts(nodes).plus(self.scheme.node_size() - 1)
    }

    /// Each of `nodes` hashes some two children.
    pub(super) fn hash(&mut self, nodes: Stride) {
        let (firsts, scheme, rules) = (self.firsts(nodes), self.scheme, &mut self.rules);
        scheme.hash().constrain(rules, firsts, scheme.prefix().len() as u64 + 64);
        match scheme {
            Scheme::Rfc6962 => rules.pin(firsts, input(32), scheme.prefix()),
            Scheme::Bitcoin => {
                Hash::Sha256.constrain(rules, firsts.plus(2), 32);
                rules.link((firsts.plus(1), output(0)), (firsts.start + 2, input(32)), 32);
            }
            Scheme::OpenZeppelin => rules.pin(firsts, output(200), &[0]),
            Scheme::Sha256 | Scheme::Blake3 | Scheme::Keccak256 => {}
        }
    }

    /// `children` are on this `side` of nodes with the same spacing, from `parent` on.
    pub(super) fn link(&mut self, children: Stride, side: Side, parent: u64) {
        let (from, to) = (self.lasts(children), parent * self.scheme.node_size());
        for (instance, port, bytes) in self.scheme.slot(side) {
            self.rules.link((from, output(bytes.start)), (to + instance, port), bytes.len());
        }
    }

    /// The child on this `side` of `node` is `value`, given as it is written.
    pub(super) fn pin_child(&mut self, node: u64, side: Side, value: Value) {
        let (first, value) = (self.firsts(Stride::one(node)), self.scheme.reorder(value));
        for (instance, port, bytes) in self.scheme.slot(side) {
            self.rules.pin(first.plus(instance), port, &value[bytes]);
        }
    }

    /// The two children of the Bitcoin node `node` are equal.
    pub(super) fn twin(&mut self, node: u64) {
        let first = self.firsts(Stride::one(node));
        self.rules.link((first, input(32)), (first.start, input(64)), 32);
    }

    /// `node` hashes to `root`, given as it is written.
    pub(super) fn pin_root(&mut self, node: u64, root: Value) {
        self.rules.pin(self.lasts(Stride::one(node)), output(0), &self.scheme.reorder(root));
    }

    pub(super) fn finish(self) -> Vec<flock_r1cs::Rule> {
        self.rules.finish()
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
