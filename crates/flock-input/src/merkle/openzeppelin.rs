//! What `dump()` gives of a `StandardMerkleTree` or a `SimpleMerkleTree`.
//!
//! `tree` is an array in which node `i` has the children `2i + 1` and `2i + 2`, so the leaves are its
//! second half, last first. Each of `values` has the `treeIndex` of its leaf.

use flock_circuits::{Hash, Scheme, limits};

use super::{Options, Path, Paths, abi};
use crate::error::{Error, Result, refuse};
use crate::json::{Json, Object};
use crate::limits::{KEYS, SIBLINGS};
use crate::text::Notes;
use crate::value::Digest;

pub(super) struct Dump {
    nodes: Vec<Digest>,
    /// The node of each value.
    places: Vec<usize>,
}

impl Dump {
    /// Checks every node against its children, and every leaf against its value.
    pub(super) fn read(dump: &Object, options: &Options, note: &mut Notes) -> Result<Self> {
        options.require(Scheme::OpenZeppelin, "an OpenZeppelin dump")?;
        let format = dump.need("format")?;
        let types = match &*format.string()? {
            "standard-v1" => Some(dump.need("leafEncoding")?.list("types", KEYS, Json::string)?),
            "simple-v1" => None,
            _ => return Err(format.expected("the format `standard-v1` or `simple-v1`")),
        };
        if dump.has("hash") {
            refuse!(Malformed, "it was made with a custom `nodeHash`, which no scheme has");
        }
        let nodes = dump.need("tree")?.list("nodes", 2 * limits::LEAVES, Json::digest)?;
        if nodes.len().is_multiple_of(2) {
            refuse!(Malformed, "its `tree` has {} nodes, and must have an odd number", nodes.len());
        }
        let leaves = nodes.len() / 2..nodes.len();
        let parent = |i: usize| Scheme::OpenZeppelin.parent_of(nodes[2 * i + 1], nodes[2 * i + 2]);
        if let Some(i) = (0..leaves.start).rfind(|&i| nodes[i] != parent(i)) {
            refuse!(FalseClaim, "node {i} of its `tree` is not the hash of its children");
        }

        let (mut number, mut unchecked) = (0, 0);
        let places = dump.need("values")?.list("values", leaves.len() as u64, |item| {
            let item = item.object()?;
            let index = item.need("treeIndex")?;
            let place = usize::try_from(index.number()?).ok().filter(|i| leaves.contains(i));
            let place = place.ok_or_else(|| index.expected("the index of a leaf"))?;
            match item.get(&["value"])?.and_then(|value| leaf(types.as_deref(), value)) {
                Some(leaf) if leaf == nodes[place] => {}
                Some(_) => refuse!(FalseClaim, "value {number} does not hash to its leaf"),
                None => unchecked += 1,
            }
            number += 1;
            Ok(place)
        })?;
        if unchecked > 0 {
            note(format!("{unchecked} of its values are of an unknown form, and are not checked"));
        }
        Ok(Self { nodes, places })
    }

    /// The leaves in the order that they were given in, and the root.
    pub(super) fn tree(self) -> (Vec<Digest>, Option<Digest>) {
        let leaves = self.nodes[self.nodes.len() / 2..].iter().rev().copied();
        (leaves.collect(), Some(self.nodes[0]))
    }

    /// The path of each value.
    pub(super) fn paths(self) -> Result<Paths> {
        let depths = self.places.iter().map(|place| u64::from((place + 1).ilog2()));
        Error::limit("siblings in all", depths.sum(), SIBLINGS)?;
        let mut paths = Paths::new(self.nodes[0], None);
        for &place in &self.places {
            let climb = std::iter::successors(Some(place), |i| Some(i.checked_sub(1)? / 2));
            let siblings = climb.filter(|&i| i > 0).map(|i| self.nodes[((i + 1) ^ 1) - 1]);
            paths.push(Path { leaf: self.nodes[place], index: 0, siblings: siblings.collect() })?;
        }
        Ok(paths)
    }
}

/// A standard leaf is the double hash of the encoded value, and a simple one is the value.
fn leaf(types: Option<&[String]>, value: Json) -> Option<Digest> {
    match types {
        Some(types) => {
            Some(Hash::Keccak256.digest(&Hash::Keccak256.digest(&abi::encode(types, value)?)))
        }
        None => value.digest().ok(),
    }
}
