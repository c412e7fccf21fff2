//! Compares the statement in a proof with what the caller expects, and says where they differ.

mod checksums;
mod signatures;

pub(crate) use checksums::checksums;
use flock_circuits::Claim;
use serde_json::Value;
pub(crate) use signatures::signatures;

use crate::Source;

/// Requires the root of a Merkle tree or of paths.
pub(crate) fn root(claim: &Claim, expected: &[u8]) -> Result<(), String> {
    match claim {
        Claim::MerkleTree(tree) => value("root", &tree.root(), expected),
        Claim::MerklePaths(paths) => value("root", &paths.root(), expected),
        _ => Err(format!("its kind is `{}`, which has no root", claim.kind())),
    }
}

/// Requires the end of a chain or of entries.
pub(crate) fn end(claim: &Claim, expected: &[u8]) -> Result<(), String> {
    match claim {
        Claim::Chain(chain) => value("end", chain.end(), expected),
        Claim::Entries(entries) => value("end", &entries.end(), expected),
        _ => Err(format!("its kind is `{}`, which has no end", claim.kind())),
    }
}

fn value(name: &str, found: &[u8], expected: &[u8]) -> Result<(), String> {
    if found == expected {
        return Ok(());
    }
    let is_reversed = found.iter().rev().eq(expected);
    let how = if is_reversed { "has in the other byte order" } else { "is not" };
    Err(format!("its {name} is {}, which --{name} {how}", hex::encode(found)))
}

pub(crate) fn statement(proved: &Claim, expected: &Claim, source: &Source) -> Result<(), String> {
    if proved == expected {
        return Ok(());
    }
    let place = place(proved, expected);
    Err(format!("its statement differs from {source} at `{}`", place.trim_start_matches('.')))
}

/// The path to the first place where two unequal claims differ.
fn place(proved: &Claim, expected: &Claim) -> String {
    // A short file can state a claim whose JSON is huge. Only one of the expected size is written out.
    let mut sizes = sizes(proved).into_iter().zip(sizes(expected));
    match sizes.find(|(proved, expected)| proved != expected) {
        _ if proved.kind() != expected.kind() => ".kind".into(),
        Some(((list, _), _)) => format!(".{list}"),
        None if matches!(proved, Claim::All(_)) => {
            let mut pairs = proved.members().iter().zip(expected.members()).enumerate();
            let first = pairs.find(|(_, (proved, expected))| proved != expected);
            first.map_or(String::new(), |(i, (a, b))| format!(".statements[{i}]{}", place(a, b)))
        }
        None => {
            let value = |claim| serde_json::to_value(claim).unwrap_or_default();
            difference(&value(proved), &value(expected))
        }
    }
}

/// The length of each list in a claim's JSON.
fn sizes(claim: &Claim) -> Vec<(&'static str, usize)> {
    match claim {
        Claim::Hash(preimages) => vec![("messages", preimages.messages().len())],
        Claim::MerklePaths(paths) => vec![("paths", paths.paths().len())],
        Claim::Excerpt(excerpt) => vec![("ranges", excerpt.passages().len())],
        Claim::Entries(history) => vec![("entries", history.entries().len())],
        Claim::Signatures(list) => vec![("signatures", list.entries().len())],
        Claim::All(all) => vec![("statements", all.members().len())],
        Claim::Circuit(rows) => vec![
            ("rows", rows.rows()),
            ("rows[0].inputs", rows.inputs(0).count()),
            ("rows[0].outputs", rows.outputs(0).count()),
        ],
        _ => Vec::new(),
    }
}

/// The path to the first place where two unequal values differ.
fn difference(a: &Value, b: &Value) -> String {
    let step = match (a, b) {
        (Value::Object(x), Value::Object(y)) => {
            let key = x.keys().chain(y.keys()).find(|key| a[key] != b[key]);
            key.map(|key| format!(".{key}{}", difference(&a[key], &b[key])))
        }
        (Value::Array(x), Value::Array(y)) => {
            let index = x.iter().zip(y).position(|(x, y)| x != y);
            index.map(|i| format!("[{i}]{}", difference(&a[i], &b[i])))
        }
        _ => None,
    };
    step.unwrap_or_default()
}
