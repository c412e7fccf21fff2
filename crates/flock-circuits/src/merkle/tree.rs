//! The `merkle-tree` statement: a whole tree over secret leaves.

use std::ops::Range;

use flock_r1cs::{Circuit, Relation, Rule};
use flock_statement::encoding::{Reader, Writer};
use flock_statement::sealed::{BuiltIn, Rearranged, Token};
use flock_statement::{Rules, Stride};

use super::complete::Complete;
use super::levels::Levels;
use super::node_rules::NodeRules;
use super::nodes::Nodes;
use super::{Crowned, Scheme};
use crate::{Error, Secret, Statement, Witness, limits};

/// "The prover knows this many leaves whose tree has this root."
///
/// Except of an SSZ list, it does not say that no other number of leaves has the same root: inner
/// nodes can pose as leaves, and in Bitcoin's scheme a repeated tail changes nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MerkleTree {
    scheme: Scheme,
    leaves: u64,
    root: [u8; 32],
    depth: Option<u64>,
}

enum Shape {
    Levels(Levels),
    Complete(Complete),
}

impl MerkleTree {
    pub(crate) const KIND: &str = "merkle-tree";

    /// The depth of Ethereum's deposit tree, and of an SSZ list unless another is given.
    pub const DEPOSIT_DEPTH: u64 = 32;

    /// The statement with these public values, true or not.
    pub fn new(scheme: Scheme, leaves: u64, root: [u8; 32]) -> Result<Self, Error> {
        Error::nonempty("leaf", leaves)?;
        Error::limit("leaves", leaves, limits::LEAVES)?;
        let depth = (scheme == Scheme::SszList).then_some(Self::DEPOSIT_DEPTH);
        Ok(Self { scheme, leaves, root, depth })
    }

    /// The same for an SSZ list with room for 2^`depth` leaves.
    pub fn ssz_list(depth: u64, leaves: u64, root: [u8; 32]) -> Result<Self, Error> {
        Error::limit("levels", depth, limits::DEPTH)?;
        Error::limit("leaves at this depth", leaves, 1 << depth.min(63))?;
        Ok(Self { depth: Some(depth), ..Self::new(Scheme::SszList, leaves, root)? })
    }

    /// Builds the tree, and returns the true statement and its witness, which takes 64 bytes a leaf.
    ///
    /// The leaves stay in their order. OpenZeppelin's library sorts them first, unless told not to.
    pub fn compute(
        scheme: Scheme,
        leaves: &[[u8; 32]],
    ) -> Result<(Self, impl Witness + Send + use<>), Error> {
        Ok(Self::new(scheme, leaves.len() as u64, [0; 32])?.build(leaves))
    }

    /// The same for an SSZ list with room for 2^`depth` leaves.
    pub fn compute_ssz_list(
        depth: u64,
        leaves: &[[u8; 32]],
    ) -> Result<(Self, impl Witness + Send + use<>), Error> {
        Ok(Self::ssz_list(depth, leaves.len() as u64, [0; 32])?.build(leaves))
    }

    fn build(self, leaves: &[[u8; 32]]) -> (Self, Nodes) {
        let (scheme, shape) = (self.scheme, self.shape());
        let mut children = vec![[[0; 32]; 2]; shape.nodes() as usize];
        let values = leaves.iter().map(|&leaf| scheme.reorder(leaf)).collect();
        let hash = |node: u64, pair| {
            children[node as usize] = pair;
            scheme.parent(&scheme.sort(pair))
        };
        let root = match shape {
            Shape::Levels(levels) => levels.root(values, hash),
            Shape::Complete(complete) => complete.root(values, hash),
        };
        (Self { root: scheme.reorder(root), ..self }, Nodes::new(scheme, children))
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

    /// The levels of an SSZ list, below the node that mixes in its length. Other trees state none.
    pub fn depth(&self) -> Option<u64> {
        self.depth
    }

    fn shape(&self) -> Shape {
        match self.scheme {
            Scheme::OpenZeppelin => Shape::Complete(Complete::new(self.leaves)),
            scheme => Shape::Levels(Levels::new(scheme, self.leaves, self.depth)),
        }
    }

    pub(crate) fn decode(reader: &mut Reader) -> Result<Self, Error> {
        match (reader.text()?.parse()?, reader.number()?, reader.fixed()?) {
            (Scheme::SszList, leaves, root) => Self::ssz_list(reader.number()?, leaves, root),
            (scheme, leaves, root) => Self::new(scheme, leaves, root),
        }
    }
}

impl Shape {
    fn nodes(&self) -> u64 {
        match self {
            Self::Levels(levels) => levels.nodes(),
            Self::Complete(complete) => complete.nodes(),
        }
    }
}

impl Statement for MerkleTree {
    fn circuit(&self) -> &Circuit {
        self.scheme.tree_circuit()
    }

    fn count(&self) -> u64 {
        self.shape().nodes() * self.scheme.node_size()
    }

    fn rules(&self, instances: Range<u64>) -> Vec<Rule> {
        let shape = self.shape();
        let count = shape.nodes() * self.scheme.node_size();
        let mut rules = NodeRules::new(self.scheme, Rules::new(instances, count));
        rules.hash(Stride::consecutive(0, shape.nodes()));
        let top = match shape {
            Shape::Levels(levels) => levels.link(&mut rules),
            Shape::Complete(complete) => complete.link(&mut rules),
        };
        if let Some(node) = top {
            rules.pin_root(node, self.root);
        }
        rules.finish()
    }

    fn has_ranged_rules(&self) -> bool {
        true
    }

    fn secrets(&self) -> Vec<Secret> {
        let places = match self.shape() {
            Shape::Levels(levels) => levels.leaves(),
            Shape::Complete(complete) => complete.leaves(),
        };
        places.into_iter().flat_map(|(node, side)| self.scheme.secret_child(node, side)).collect()
    }

    fn built_in(&self, _: Token) -> Option<&dyn BuiltIn> {
        Some(self)
    }

    fn to_bytes(&self) -> Vec<u8> {
        let mut writer = Writer::new(Self::KIND);
        writer.bytes(self.scheme.name().as_bytes()).number(self.leaves).fixed(&self.root);
        self.depth.into_iter().fold(&mut writer, Writer::number).finish()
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

impl BuiltIn for MerkleTree {
    fn rearranged(&self, segment_size: u64) -> Option<Box<dyn Rearranged + '_>> {
        let runs = |leaves| match self.shape() {
            Shape::Levels(_) => [(0, self.leaves / leaves), (0, 0)],
            Shape::Complete(complete) => complete.subtrees(leaves),
        };
        Some(Box::new(Crowned::of_tree(self, (self.scheme, segment_size), runs)?))
    }
}
