//! The inputs of `merkle-tree` and `merkle-paths`, in Flock's forms and in those of other tools.
//!
//! A file is known by its contents. Each format has a module, which gives leaves or paths.

mod abi;
mod bitcoin;
mod distributor;
mod format;
mod layers;
mod leaves;
mod merkletreejs;
mod objects;
mod openzeppelin;
mod paths;
mod sigstore;
mod tree;

use flock_circuits::{Opening, Scheme};
pub use paths::paths;
pub use tree::tree;

use crate::error::{Error, Result, refuse};
use crate::limits;
use crate::value::{Digest, reversed};

/// What the caller knows of a tree.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    scheme: Scheme,
    root: Option<Digest>,
    depth: Option<u64>,
}

impl Options {
    /// A tree under `scheme`.
    pub fn new(scheme: Scheme) -> Self {
        Self { scheme, root: None, depth: None }
    }

    /// Requires this root. It also stands in where a file of paths has none, or has several.
    #[must_use]
    pub fn with_root(self, root: Option<Digest>) -> Self {
        Self { root, ..self }
    }

    /// The depth of a whole SSZ list, if it is not that of the deposit tree.
    #[must_use]
    pub fn with_depth(self, depth: Option<u64>) -> Self {
        Self { depth, ..self }
    }

    /// Refuses a file that is `what`, unless the scheme is the one that such files have.
    fn require(&self, scheme: Scheme, what: &str) -> Result<()> {
        if self.scheme != scheme {
            refuse!(Malformed, "this is {what}, which needs --scheme {scheme}");
        }
        Ok(())
    }

    fn check_root(&self, root: Digest) -> Result<()> {
        match self.root {
            Some(required) if required != root => {
                let is_reversed = required == reversed(root);
                let how = if is_reversed { "has in the other byte order" } else { "is not" };
                refuse!(FalseClaim, "its root is {}, which --root {how}", hex::encode(root))
            }
            _ => Ok(()),
        }
    }
}

/// A path as a file has it.
#[derive(Clone)]
struct Path {
    leaf: Digest,
    index: u64,
    siblings: Vec<Digest>,
}

/// Paths to one root.
struct Paths {
    root: Digest,
    size: Option<u64>,
    list: Vec<Path>,
    siblings: u64,
}

impl Path {
    fn into_opening(self) -> Opening {
        Opening::new(self.leaf, self.index, self.siblings)
    }
}

impl Paths {
    fn new(root: Digest, size: Option<u64>) -> Self {
        Self { root, size, list: Vec::new(), siblings: 0 }
    }

    fn push(&mut self, path: Path) -> Result<()> {
        self.siblings += path.siblings.len() as u64;
        self.list.push(path);
        Error::limit("paths", self.list.len() as u64, flock_circuits::limits::PATHS)?;
        Error::limit("siblings in all", self.siblings, limits::SIBLINGS)
    }

    /// Of paths that each have a root and perhaps a size, those to the one root that they share, or
    /// that the caller requires.
    fn gather(options: &Options, found: Vec<(Digest, Option<u64>, Path)>) -> Result<Self> {
        let is_required = |found: &&(Digest, _, _)| Some(found.0) == options.root;
        let required = found.iter().find(is_required);
        let Some(&(root, size, _)) = required.or(found.first()) else {
            refuse!(Malformed, "there are no paths in it")
        };
        let (mut paths, is_picked) = (Self::new(root, size), required.is_some());
        for (number, (other, its_size, path)) in found.into_iter().enumerate() {
            match (other == root, its_size == size) {
                (true, true) => paths.push(path)?,
                (true, false) => refuse!(FalseClaim, "path {number} has another size for its root"),
                _ if is_picked => {}
                _ => refuse!(
                    Ambiguous,
                    "its paths have several roots, such as {} and {}: pick one with --root",
                    hex::encode(root),
                    hex::encode(other)
                ),
            }
        }
        Ok(paths)
    }
}
