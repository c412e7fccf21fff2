//! The `merkle-tree` statement: a whole tree over secret leaves.
//!
//! Node `i` is the lowest common ancestor of leaves `i` and `i + 1`. In this order every subtree is
//! contiguous, and the nodes of each level are evenly spaced. Bitcoin's nodes that pair a child
//! with itself come after all those, lowest first.

use std::ops::Range;

use flock_r1cs::{Circuit, Relation, Rule};
use flock_statement::encoding::{Reader, Writer};
use flock_statement::{Rules, Stride};

use super::node_rules::NodeRules;
use super::nodes::Nodes;
use super::{Scheme, Side};
use crate::{Error, Secret, Statement, Witness, limits};

/// "The prover knows this many leaves whose tree has this root."
///
/// It does not say that no other number of leaves has the same root: inner nodes can pose as
/// leaves, and in Bitcoin's scheme a repeated tail changes nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MerkleTree {
    scheme: Scheme,
    leaves: u64,
    root: [u8; 32],
}

/// The nodes above one level of the tree.
struct Level {
    /// The number of values on the level.
    width: u64,
    /// The nodes that hash them two by two.
    pairs: Stride,
    /// The node that hashes an odd last value with itself.
    twin: Option<u64>,
}

impl MerkleTree {
    pub(crate) const KIND: &str = "merkle-tree";

    /// The statement with these public values, true or not.
    pub fn new(scheme: Scheme, leaves: u64, root: [u8; 32]) -> Result<Self, Error> {
        if scheme == Scheme::OpenZeppelin {
            return Err(Error::Malformed("the openzeppelin scheme has paths only"));
        }
        Error::nonempty("leaf", leaves)?;
        Error::limit("leaves", leaves, limits::LEAVES)?;
        Ok(Self { scheme, leaves, root })
    }

    /// Builds the tree, and returns the true statement and its witness, which takes 64 bytes a leaf.
    pub fn compute(
        scheme: Scheme,
        leaves: &[[u8; 32]],
    ) -> Result<(Self, impl Witness + Send + use<>), Error> {
        let mut tree = Self::new(scheme, leaves.len() as u64, [0; 32])?;
        let mut children = vec![[[0; 32]; 2]; tree.nodes() as usize];
        let mut values: Vec<_> = leaves.iter().map(|&leaf| scheme.reorder(leaf)).collect();
        for Level { width, pairs, twin } in tree.levels() {
            let mut hash = |node: u64, pair| {
                children[node as usize] = pair;
                scheme.parent(&pair)
            };
            let (width, last) = (width as usize, values[width as usize - 1]);
            for i in 0..width / 2 {
                let node = pairs.start + i as u64 * pairs.step;
                values[i] = hash(node, [values[2 * i], values[2 * i + 1]]);
            }
            if width % 2 == 1 {
                values[width / 2] = twin.map_or(last, |node| hash(node, [last, last]));
            }
        }
        tree.root = scheme.reorder(values[0]);
        Ok((tree, Nodes::new(scheme, children)))
    }

    /// The scheme.
    pub fn scheme(&self) -> Scheme {
        self.scheme
    }

    /// The number of leaves.
    pub fn leaves(&self) -> u64 {
        self.leaves
    }

    /// The root.
    pub fn root(&self) -> [u8; 32] {
        self.root
    }

    /// The levels below the root, from the leaves up.
    fn levels(&self) -> impl Iterator<Item = Level> + use<> {
        let (leaves, repeats) = (self.leaves, self.scheme == Scheme::Bitcoin);
        let mut twins = leaves - 1..;
        (0..leaves.next_power_of_two().ilog2()).map(move |height| {
            let width = leaves.div_ceil(1 << height);
            let pairs = Stride { start: (1 << height) - 1, step: 2 << height, count: width / 2 };
            Level {
                width,
                pairs,
                twin: if repeats && width % 2 == 1 { twins.next() } else { None },
            }
        })
    }

    fn nodes(&self) -> u64 {
        self.leaves - 1 + self.levels().filter_map(|level| level.twin).count() as u64
    }

    pub(crate) fn decode(reader: &mut Reader) -> Result<Self, Error> {
        Self::new(reader.text()?.parse()?, reader.number()?, reader.fixed()?)
    }
}

impl Statement for MerkleTree {
    fn circuit(&self) -> &Circuit {
        self.scheme.circuit()
    }

    fn count(&self) -> u64 {
        self.nodes() * self.scheme.node_size()
    }

    fn rules(&self, instances: Range<u64>) -> Vec<Rule> {
        let mut rules = NodeRules::new(self.scheme, Rules::new(instances, self.count()));
        rules.hash(Stride::consecutive(0, self.nodes()));
        // The pairs that made the current level, and the node that made its last value. Leaves have none.
        let (mut below, mut last) = (None::<Stride>, None);
        for Level { width, pairs, twin } in self.levels() {
            if let Some(below) = below {
                let lefts = Stride { start: below.start, ..pairs };
                let rights = Stride { count: (width - 1) / 2, ..lefts.plus(below.step) };
                rules.link(lefts, Side::Left, pairs.start);
                rules.link(rights, Side::Right, pairs.start);
            }
            below = Some(pairs);
            let (parent, side) = match twin {
                Some(node) => {
                    rules.twin(node);
                    (node, Side::Left)
                }
                None if width % 2 == 1 => continue,
                None => (pairs.start + (pairs.count - 1) * pairs.step, Side::Right),
            };
            if let Some(child) = last.replace(parent) {
                rules.link(Stride::one(child), side, parent);
            }
        }
        if let Some(node) = last {
            rules.pin_root(node, self.root);
        }
        rules.finish()
    }

    fn has_ranged_rules(&self) -> bool {
        true
    }

    fn secrets(&self) -> Vec<Secret> {
        let Some(Level { width, pairs, twin }) = self.levels().next() else { return Vec::new() };
        let paired =
            (0..pairs.count).flat_map(|i| [Side::Left, Side::Right].map(|side| (2 * i, side)));
        // An odd last leaf pairs with itself, or moves up until it meets the leaf before it.
        let odd = (width % 2 == 1)
            .then(|| twin.map_or((width - 2, Side::Right), |node| (node, Side::Left)));
        paired.chain(odd).flat_map(|(node, side)| self.scheme.secret_child(node, side)).collect()
    }

    fn to_bytes(&self) -> Vec<u8> {
        let mut writer = Writer::new(Self::KIND);
        writer.bytes(self.scheme.name().as_bytes()).number(self.leaves).fixed(&self.root).finish()
    }

    /// Any root is that of a tree of one leaf, namely itself.
    fn check(&self) -> Result<(), Error> {
        Ok(())
    }

    fn max_segment(&self) -> u64 {
        if self.scheme.node_size().is_power_of_two() {
            Relation::max_count(self.circuit())
        } else {
            self.scheme.max_listed_segment()
        }
    }
}
