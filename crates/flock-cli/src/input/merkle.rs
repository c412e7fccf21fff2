//! The inputs of `merkle-tree` and `merkle-paths`.

use flock_circuits::{Opening, Scheme, limits};
use serde::Deserialize;

use super::json::{Node, Number};
use super::{Source, Text, table};
use crate::failure::{At, Failure, Result};

/// Reads one leaf on each line, or a JSON array of them.
pub(crate) fn leaves(source: &Source) -> Result<Vec<[u8; 32]>> {
    let mut text = Text::open(source)?;
    let mut leaves = Vec::new();
    if text.is_json()? {
        leaves = values(text.json()?);
    } else {
        table::rows(text, 1, limits::LEAVES, |fields| {
            leaves.push(table::digest(fields[0])?);
            Ok(())
        })?;
    }
    if leaves.is_empty() {
        Err(Failure::error("there are no leaves in it").at(source))
    } else {
        Ok(leaves)
    }
}

fn values(nodes: Vec<Node>) -> Vec<[u8; 32]> {
    nodes.into_iter().map(|node| node.0).collect()
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with `root` and `paths`")]
struct Paths {
    root: Node,
    size: Option<Number>,
    paths: Vec<Path>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with `leaf`, `index` and `siblings`")]
struct Path {
    leaf: Node,
    index: Option<Number>,
    siblings: Vec<Node>,
}

/// Reads the root, the size if any, and the paths.
pub(crate) fn paths(
    source: &Source,
    scheme: Scheme,
) -> Result<([u8; 32], Option<u64>, Vec<Opening>)> {
    let Paths { root, size, paths } = Text::open(source)?.json()?;
    let opening = |(number, Path { leaf, index, siblings })| {
        if siblings.len() as u64 > limits::DEPTH {
            return Err(format!("path {number} is past the limit of {} siblings", limits::DEPTH));
        }
        let derived = (scheme == Scheme::OpenZeppelin).then_some(Number(0));
        let index = index.or(derived).ok_or_else(|| format!("path {number} has no `index`"))?;
        Ok(Opening::new(leaf.0, index.0, values(siblings)))
    };
    let openings: std::result::Result<_, _> = paths.into_iter().enumerate().map(opening).collect();
    Ok((root.0, size.map(|size| size.0), openings.at(source)?))
}
