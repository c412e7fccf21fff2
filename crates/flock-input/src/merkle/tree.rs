//! From any file that has all the leaves to the statement about their tree.

use flock_circuits::{MerkleTree, Scheme, Witness};

use super::format::Format;
use super::{Options, Paths, bitcoin, distributor, leaves, merkletreejs, objects, openzeppelin};
use crate::Text;
use crate::error::{Result, refuse};
use crate::json::Json;
use crate::value::{Digest, reversed};

type Built = (MerkleTree, Box<dyn Witness + Send>);

/// Reads the leaves of a tree, and returns the true statement and its witness.
///
/// A root that the text or the options give is checked. Under `openzeppelin` a plain list is sorted,
/// as that library does, unless such a root is that of the list's own order.
pub fn tree(
    mut text: Text,
    options: &Options,
) -> Result<(MerkleTree, impl Witness + Send + use<>)> {
    if options.depth.is_some() && options.scheme != Scheme::SszList {
        refuse!(Malformed, "--depth is for --scheme ssz-list only");
    }
    let file = text.read_json()?;
    let format = match &file {
        Some(file) => Some(Format::of(file.root()?)?),
        None if options.scheme == Scheme::Bitcoin => bitcoin::read_hex(&mut text)?.map(Format::Hex),
        None => None,
    };
    let built = match format {
        None => list(leaves::read(None, &mut text)?, None, options, &mut text),
        Some(Format::List(json)) => {
            list(leaves::read(Some(json), &mut text)?, None, options, &mut text)
        }
        Some(Format::Leaves(object)) => {
            let root = object.read(objects::ROOT, Json::digest)?;
            list(leaves::read(Some(object.need("leaves")?), &mut text)?, root, options, &mut text)
        }
        Some(Format::OpenZeppelin(object)) => {
            exact(openzeppelin::Dump::read(&object, options, &mut text.notes)?.tree(), options)
        }
        Some(Format::MerkleTreeJs(object)) => {
            exact(merkletreejs::Tree::read(&object, options)?.tree(options)?, options)
        }
        Some(Format::Block(object)) => exact(bitcoin::block(&object, options)?, options),
        Some(Format::Hex(bytes)) => exact(bitcoin::raw_block(&bytes, options)?, options),
        Some(Format::Distributor(object)) => {
            of_paths(distributor::paths(&object, options)?, options)
        }
        Some(Format::Paths(json)) if options.scheme == Scheme::OpenZeppelin => {
            of_paths(objects::paths(json, options)?, options)
        }
        Some(Format::Paths(_) | Format::Log(_)) => refuse!(
            Malformed,
            "expected an array of leaves, or an object with `leaves`: paths are for `merkle-paths`"
        ),
    }?;
    options.check_root(built.0.root()).map(|()| built)
}

fn build(leaves: &[Digest], options: &Options) -> Result<Built> {
    fn boxed((tree, witness): (MerkleTree, impl Witness + Send + 'static)) -> Built {
        (tree, Box::new(witness))
    }
    Ok(match options.depth {
        Some(depth) => boxed(MerkleTree::compute_ssz_list(depth, leaves)?),
        None => boxed(MerkleTree::compute(options.scheme, leaves)?),
    })
}

/// The tree of leaves in their order, which the file says has `root`.
fn exact((leaves, root): (Vec<Digest>, Option<Digest>), options: &Options) -> Result<Built> {
    let built = build(&leaves, options)?;
    let Some(root) = root.or(options.root).filter(|&root| root != built.0.root()) else {
        return Ok(built);
    };
    let found = built.0.root();
    drop(built);
    let turned = build(&Vec::from_iter(leaves.into_iter().map(reversed)), options)?.0.root();
    let hint = match root {
        _ if root == reversed(found) => ": the root is in the other byte order",
        _ if root == turned => ": the leaves are in the other byte order",
        _ if root == reversed(turned) => ": the leaves and the root are in the other byte order",
        _ => "",
    };
    let (found, root) = (hex::encode(found), hex::encode(root));
    refuse!(FalseClaim, "the leaves have the root {found}, and not {root}{hint}")
}

fn list(
    mut leaves: Vec<Digest>,
    root: Option<Digest>,
    options: &Options,
    text: &mut Text,
) -> Result<Built> {
    if options.scheme == Scheme::OpenZeppelin && !leaves.is_sorted() {
        if let Some(root) = root.or(options.root) {
            let built = build(&leaves, options)?;
            if built.0.root() == root {
                return Ok(built);
            }
        }
        (text.notes)("the leaves are sorted first, as OpenZeppelin's library does".into());
        leaves.sort_unstable();
    }
    exact((leaves, root), options)
}

/// The tree over the leaves of paths, if that is the tree which they are in.
fn of_paths(paths: Paths, options: &Options) -> Result<Built> {
    let mut leaves = Vec::from_iter(paths.list.iter().map(|path| path.leaf));
    for _as_listed_and_sorted in 0..2 {
        let built = build(&leaves, options)?;
        if built.0.root() == paths.root {
            return Ok(built);
        }
        leaves.sort_unstable();
    }
    refuse!(
        Malformed,
        "its paths are not all those of a complete tree, such as OpenZeppelin's library makes: \
         prove them with `merkle-paths`"
    )
}
