//! What `MerkleTree.marshalTree` of merkletreejs gives.
//!
//! Its `leaves` are already hashed, sorted and filled, so only the options that shape the layers
//! matter. The file does not name its hash: the root shows whether the scheme has the right one.

use flock_circuits::{MerkleTree, Scheme, limits};

use super::layers::{Layers, Layout};
use super::{Options, Paths};
use crate::error::{Result, refuse};
use crate::json::{Json, Object};
use crate::value::Digest;

pub(super) struct Tree {
    layout: Layout,
    layers: Layers,
}

impl Tree {
    /// Builds the tree as the options say, and checks its root.
    pub(super) fn read(file: &Object, options: &Options) -> Result<Self> {
        let settings = file.need("options")?.object()?;
        let is_on = |name| settings.get(&[name]).map(|on| on.is_some_and(|on| on.raw() == "true"));
        let (is_bitcoin, sorts) = (is_on("isbitcointree")?, is_on("sortpairs")? || is_on("sort")?);
        let duplicates = is_on("duplicateodd")? && !is_bitcoin;
        let layout = Layout { sorts, duplicates, is_complete: is_on("complete")? };
        if is_bitcoin {
            options.require(Scheme::Bitcoin, "a merkletreejs tree with `isBitcoinTree`")?;
            if sorts {
                refuse!(Malformed, "no scheme has both `isBitcoinTree` and `sortPairs`");
            }
        }
        let leaves = file.need("leaves")?.list("leaves", limits::LEAVES, |leaf| {
            leaf.digest().map_err(|_| leaf.expected("a leaf of 32 bytes, as `hashLeaves` makes"))
        })?;
        let root = file.read(&["root"], Json::digest)?;
        let layers = Layers::new(options.scheme, layout, leaves)?;
        if root.is_none_or(|root| root == layers.root()) {
            return Ok(Self { layout, layers });
        }

        let schemes = [Scheme::Sha256, Scheme::Keccak256, Scheme::Blake3, Scheme::Rfc6962];
        for scheme in schemes {
            if Some(Layers::new(scheme, layout, layers.leaves().into())?.root()) == root {
                let unsorted = !sorts && options.scheme == Scheme::OpenZeppelin;
                let why = if unsorted { ", as it lacks `sortPairs`" } else { "" };
                refuse!(Malformed, "this merkletreejs tree needs --scheme {scheme}{why}");
            }
        }
        let found = hex::encode(layers.root());
        refuse!(FalseClaim, "its leaves and options give the root {found}, and not its own")
    }

    /// The leaves and the root, if the scheme's own tree over them is this one.
    pub(super) fn tree(self, options: &Options) -> Result<(Vec<Digest>, Option<Digest>)> {
        let (mut leaves, root) = (self.layers.leaves().to_vec(), self.layers.root());
        let Layout { sorts, duplicates, is_complete } = self.layout;
        if options.scheme == Scheme::OpenZeppelin {
            // OpenZeppelin fills both of a complete tree's last layers from the other end.
            let deep = 2 * leaves.len() - leaves.len().next_power_of_two();
            leaves[..deep].reverse();
            leaves[deep..].reverse();
        }
        if MerkleTree::compute(options.scheme, &leaves)?.0.root() == root {
            return Ok((leaves, Some(root)));
        }
        let causes = match options.scheme {
            Scheme::OpenZeppelin if !duplicates => vec![(true, "`sortPairs` without `complete`")],
            _ => vec![
                (sorts, "`sortPairs`"),
                (duplicates, "`duplicateOdd`"),
                (is_complete, "`complete`"),
            ],
        };
        let causes = Vec::from_iter(causes.into_iter().filter_map(|(on, name)| on.then_some(name)));
        let causes = if causes.is_empty() { "merkletreejs".into() } else { causes.join(" and ") };
        refuse!(
            Malformed,
            "with {causes} its root is not that of a whole {} tree: \
             `merkle-paths` proves all its leaves under that root",
            options.scheme
        )
    }

    pub(super) fn paths(self) -> Result<Paths> {
        self.layers.paths()
    }
}
