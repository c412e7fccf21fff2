//! The inputs of `merkle-tree` and `merkle-paths`.

use flock_circuits::{Opening, Scheme, limits};
use serde::Deserialize;

use crate::error::{Result, refuse};
use crate::json::{Node, Number};
use crate::{Text, table};

/// Reads one leaf on each line, or a JSON array of them.
pub fn leaves(mut text: Text) -> Result<Vec<[u8; 32]>> {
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
        refuse!(Malformed, "there are no leaves in it");
    }
    Ok(leaves)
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
pub fn paths(text: Text, scheme: Scheme) -> Result<([u8; 32], Option<u64>, Vec<Opening>)> {
    let Paths { root, size, paths } = text.json()?;
    let opening = |(number, Path { leaf, index, siblings })| {
        if siblings.len() as u64 > limits::DEPTH {
            return Err(format!("path {number} is past the limit of {} siblings", limits::DEPTH));
        }
        let derived = (scheme == Scheme::OpenZeppelin).then_some(Number(0));
        let index = index.or(derived).ok_or_else(|| format!("path {number} has no `index`"))?;
        Ok(Opening::new(leaf.0, index.0, values(siblings)))
    };
    let openings: std::result::Result<_, _> = paths.into_iter().enumerate().map(opening).collect();
    Ok((root.0, size.map(|size| size.0), openings?))
}
