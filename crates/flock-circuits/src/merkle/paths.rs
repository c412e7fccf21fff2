//! The `merkle-paths` statement: public leaves under one root, with secret siblings.
//!
//! A node that several paths pass through is hashed once. Every path still pins its own leaf, so
//! two that disagree about one place cannot both hold.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use flock_r1cs::{Circuit, Rule};
use flock_statement::encoding::{Reader, Writer};
use flock_statement::{Rules, Stride};

use super::node_rules::NodeRules;
use super::nodes::Nodes;
use super::position::Position;
use super::trie::Trie;
use super::{Opening, Path, Scheme, Side, Value, ssz_length};
use crate::{Error, Secret, Statement, Witness, limits};

/// "The prover knows siblings that lead each of these leaves, from its index, to this root."
///
/// The size decides the turns that an index stands for: only an SSZ list commits to it. Nor does
/// the statement say that a leaf is not an inner node, which is for its depth or its hash to show.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MerklePaths {
    scheme: Scheme,
    root: Value,
    size: Option<u64>,
    paths: Vec<Path>,
    leaves: Vec<Position>,
    trie: Trie,
}

impl MerklePaths {
    pub(crate) const KIND: &str = "merkle-paths";

    /// The statement with these public values, true or not, if each index and depth can exist.
    pub fn new(
        scheme: Scheme,
        root: [u8; 32],
        size: Option<u64>,
        paths: Vec<Path>,
    ) -> Result<Self, Error> {
        match (scheme, size) {
            (Scheme::Rfc6962, None) => Err(Error::Malformed("rfc6962 paths need a size")),
            (Scheme::OpenZeppelin, Some(_)) => Err(Error::Malformed("openzeppelin takes no size")),
            _ => Error::nonempty("path", paths.len() as u64),
        }?;
        Error::limit("paths", paths.len() as u64, limits::PATHS)?;
        let locate = |(path, &Path { index, depth, .. })| {
            Error::limit("siblings", depth, limits::DEPTH)?;
            Position::of_leaf(scheme, size, index, depth as u32)
                .map_err(|reason| Error::FalsePath { path, reason })
        };
        let leaves = paths.iter().enumerate().map(locate).collect::<Result<Vec<_>, _>>()?;
        Ok(Self { scheme, root, size, paths, trie: Trie::new(&leaves), leaves })
    }

    /// Follows every path to `root`, and returns the true statement and its witness.
    pub fn compute(
        scheme: Scheme,
        root: [u8; 32],
        size: Option<u64>,
        openings: &[Opening],
    ) -> Result<(Self, impl Witness + Send + use<>), Error> {
        Error::limit("paths", openings.len() as u64, limits::PATHS)?;
        let mut parents = HashMap::new();
        let paths = openings.iter().map(|opening| opening.path(scheme, &mut parents));
        let statement = Self::new(scheme, root, size, paths.collect::<Result<_, _>>()?)?;
        let mut children = vec![[[0; 32]; 2]; statement.trie.len() as usize];
        let mut values = vec![None; children.len()];
        for (path, opening) in openings.iter().enumerate() {
            let refuse = |reason| Err(Error::FalsePath { path, reason });
            let (mut position, mut value) = (statement.leaves[path], scheme.reorder(opening.leaf));
            for sibling in opening.siblings.iter().map(|&sibling| scheme.reorder(sibling)) {
                let (parent, side, node) =
                    statement.above(position).expect("a turn for each sibling");
                if statement.is_twin(parent) && sibling != value {
                    return refuse("an odd last node is not paired with itself");
                }
                let pair = if side == Side::Left { [value, sibling] } else { [sibling, value] };
                let node = node as usize;
                let known = values[node].filter(|_| children[node] == pair);
                (position, value) = (parent, known.unwrap_or_else(|| scheme.parent(&pair)));
                (children[node], values[node]) = (pair, Some(value));
            }
            let length = size.filter(|_| scheme == Scheme::SszList).map(ssz_length);
            if length.is_some() && opening.siblings.last() != length.as_ref() {
                return refuse("its last sibling is not the size");
            }
            if value != scheme.reorder(root) {
                return refuse("it does not reach the root");
            }
        }
        Ok((statement, Nodes::new(scheme, children)))
    }

    /// The scheme.
    pub fn scheme(&self) -> Scheme {
        self.scheme
    }

    /// The root.
    pub fn root(&self) -> [u8; 32] {
        self.root
    }

    /// The number of leaves in the tree, if given.
    pub fn size(&self) -> Option<u64> {
        self.size
    }

    /// The paths, in the order given.
    pub fn paths(&self) -> &[Path] {
        &self.paths
    }

    /// The parent of a place on some path, which child that place is, and the parent's node.
    fn above(&self, position: Position) -> Option<(Position, Side, u64)> {
        let (parent, side) = position.parent()?;
        Some((parent, side, self.trie.find(parent)?))
    }

    /// Whether the node at `position` must pair a child with itself.
    fn is_twin(&self, position: Position) -> bool {
        self.scheme == Scheme::Bitcoin && self.size.is_some_and(|n| position.pairs_with_itself(n))
    }

    pub(crate) fn decode(reader: &mut Reader) -> Result<Self, Error> {
        let (scheme, root) = (reader.text()?.parse()?, reader.fixed()?);
        let size = reader.option(Reader::number)?;
        let paths = reader.list("paths", limits::PATHS, |reader| {
            Ok(Path::new(reader.fixed()?, reader.number()?, reader.number()?))
        })?;
        Self::new(scheme, root, size, paths)
    }
}

impl Statement for MerklePaths {
    fn circuit(&self) -> &Circuit {
        self.scheme.circuit()
    }

    fn count(&self) -> u64 {
        self.trie.len() * self.scheme.node_size()
    }

    fn rules(&self, instances: Range<u64>) -> Vec<Rule> {
        let mut rules = NodeRules::new(self.scheme, Rules::new(instances, self.count()));
        rules.hash(Stride::consecutive(0, self.trie.len()));
        match (self.scheme, self.size) {
            (Scheme::OpenZeppelin, _) => rules.sorted(Stride::consecutive(0, self.trie.len())),
            (Scheme::SszList, Some(size)) => rules.pin_child(0, Side::Right, ssz_length(size)),
            _ => {}
        }
        let mut last = None;
        for branch in self.trie.branches(rules.range()) {
            for (node, position) in branch.nodes() {
                match self.above(position) {
                    Some((_, side, parent)) => rules.link(Stride::one(node), side, parent),
                    None => rules.pin_root(node, self.root),
                }
                if self.is_twin(position) {
                    rules.twin(node);
                }
                last = Some((node, position));
            }
            rules.pin_child(branch.tip_node(), branch.side, self.paths[branch.path].leaf);
        }
        // A later node is linked across the range only if its parent is on the way to the last one.
        if let Some((last, position)) = last {
            for parent in (0..=position.depth()).map(|depth| position.ancestor(depth)) {
                for side in [Side::Left, Side::Right] {
                    let later = self.trie.find(parent.child(side)).filter(|&child| child > last);
                    if let Some((child, parent)) = later.zip(self.trie.find(parent)) {
                        rules.link(Stride::one(child), side, parent);
                    }
                }
            }
        }
        rules.finish()
    }

    fn has_ranged_rules(&self) -> bool {
        true
    }

    fn secrets(&self) -> Vec<Secret> {
        let (leaves, mut secrets) = (BTreeSet::from_iter(&self.leaves), Vec::new());
        for (node, position) in self.trie.branches(0..self.trie.len()).flat_map(|b| b.nodes()) {
            let is_sibling = |&side: &Side| {
                let child = position.child(side);
                let is_length = self.scheme == Scheme::SszList && self.size.is_some() && node == 0;
                !(is_length || self.is_twin(position) || leaves.contains(&child))
                    && self.trie.find(child).is_none()
            };
            let siblings = [Side::Left, Side::Right].into_iter().filter(is_sibling);
            secrets.extend(siblings.flat_map(|side| self.scheme.secret_child(node, side)));
        }
        secrets
    }

    fn to_bytes(&self) -> Vec<u8> {
        let mut writer = Writer::new(Self::KIND);
        writer.bytes(self.scheme.name().as_bytes()).fixed(&self.root);
        writer.option(self.size, Writer::number).list(&self.paths, |writer, path| {
            writer.fixed(&path.leaf).number(path.index).number(path.depth)
        });
        writer.finish()
    }

    fn check(&self) -> Result<(), Error> {
        match self.paths.iter().position(|path| path.depth == 0 && path.leaf != self.root) {
            Some(path) => Err(Error::FalsePath { path, reason: "it does not reach the root" }),
            None => Ok(()),
        }
    }

    fn max_segment(&self) -> u64 {
        self.scheme.max_listed_segment()
    }
}
