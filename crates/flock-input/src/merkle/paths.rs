//! From any file that has paths, or a whole tree, to the statement about those paths.

use flock_circuits::{Error as StatementError, MerklePaths, Scheme, Witness};

use super::format::Format;
use super::layers::{Layers, Layout};
use super::{
    Options, Path, Paths, bitcoin, distributor, merkletreejs, objects, openzeppelin, sigstore,
};
use crate::Text;
use crate::error::{Result, refuse};
use crate::value::{Digest, reversed};

/// Reads paths, follows each to the root, and returns the true statement and its witness.
///
/// A file with a whole tree stands for the paths of all its leaves. A false path is told if it would
/// hold in the other byte order, from the top down, or under another scheme.
pub fn paths(
    mut text: Text,
    options: &Options,
) -> Result<(MerklePaths, impl Witness + Send + use<>)> {
    let Paths { root, size, list, .. } = read(&mut text, options)?;
    options.check_root(root)?;
    let openings = Vec::from_iter(list.iter().cloned().map(Path::into_opening));
    MerklePaths::compute(options.scheme, root, size, &openings).or_else(|error| match error {
        StatementError::FalsePath { path, .. } => {
            let hint = diagnose(options.scheme, root, size, &list[path]).unwrap_or_default();
            refuse!(FalseClaim, "{error}{hint}")
        }
        _ => Err(error.into()),
    })
}

fn read(text: &mut Text, options: &Options) -> Result<Paths> {
    let Some(file) = text.read_json()? else {
        let Some(bytes) = bitcoin::read_hex(text)? else {
            refuse!(Malformed, "expected JSON, or the hex that `gettxoutproof` prints")
        };
        return bitcoin::proof(&bytes, options);
    };
    match Format::of(file.root()?)? {
        Format::OpenZeppelin(object) => {
            openzeppelin::Dump::read(&object, options, &mut text.notes)?.paths()
        }
        Format::Distributor(object) => distributor::paths(&object, options),
        Format::MerkleTreeJs(object) => merkletreejs::Tree::read(&object, options)?.paths(),
        Format::Block(object) => {
            let (leaves, root) = bitcoin::block(&object, options)?;
            let paths = Layers::new(Scheme::Bitcoin, Layout::default(), leaves)?.paths()?;
            Ok(Paths { root: root.unwrap_or(paths.root), ..paths })
        }
        Format::Hex(bytes) => bitcoin::proof(&bytes, options),
        Format::Log(json) => sigstore::paths(json, options, &mut text.notes),
        Format::Paths(json) => objects::paths(json, options),
        Format::Leaves(_) => refuse!(Malformed, "it has leaves and no paths: use `merkle-tree`"),
        Format::List(_) => refuse!(
            Malformed,
            "a bare list lacks a leaf and a root: write {{\"root\": .., \"leaf\": .., \"index\": .., \
             \"siblings\": LIST}}, or use `merkle-tree` if these are leaves"
        ),
    }
}

/// The slip that would explain a false path.
fn diagnose(scheme: Scheme, root: Digest, size: Option<u64>, path: &Path) -> Option<String> {
    let holds = |scheme, root, size, path: Path| {
        MerklePaths::compute(scheme, root, size, &[path.into_opening()]).is_ok()
    };
    for turned in (1..8).rev() {
        let turn =
            |part: usize, value| if turned >> part & 1 == 1 { reversed(value) } else { value };
        let siblings = path.siblings.iter().map(|&sibling| turn(1, sibling)).collect();
        if holds(scheme, turn(2, root), size, Path { leaf: turn(0, path.leaf), siblings, ..*path })
        {
            let parts = ["the leaf", "the siblings", "the root"].into_iter().enumerate();
            let parts = Vec::from_iter(parts.filter(|(i, _)| turned >> i & 1 == 1).map(|p| p.1));
            let usual = match scheme {
                Scheme::Bitcoin => ", into the order that block explorers show",
                _ => "",
            };
            let parts = parts.join(" and ");
            return Some(format!(". It holds in the other byte order: reverse {parts}{usual}"));
        }
    }
    let siblings = path.siblings.iter().rev().copied().collect();
    if holds(scheme, root, size, Path { siblings, ..*path }) {
        return Some(
            ". It holds with its siblings in the other order: list them from the leaf up".into(),
        );
    }
    let mut others = Scheme::ALL.iter().copied();
    let other = others.find(|&other| {
        [size, None].iter().any(|&size| other != scheme && holds(other, root, size, path.clone()))
    })?;
    Some(format!(". It holds under --scheme {other}"))
}
