//! Compares the statement in a proof with what the caller expects, and says where they differ.

use std::collections::HashMap;

use flock_circuits::Claim;
use flock_input::checksums::Checksum;
use serde_json::Value;

use crate::source::Source;

pub(super) fn statement(proved: &Claim, expected: &Claim, source: &Source) -> Result<(), String> {
    if proved == expected {
        return Ok(());
    }
    // A short file can state a claim whose JSON is huge. Only one of the expected size is written out.
    let mut sizes = sizes(proved).into_iter().zip(sizes(expected));
    let place = match sizes.find(|(proved, expected)| proved != expected) {
        _ if proved.kind() != expected.kind() => "kind".into(),
        Some(((list, _), _)) => list.into(),
        None => {
            let value = |claim| serde_json::to_value(claim).unwrap_or_default();
            difference(&value(proved), &value(expected))
        }
    };
    Err(format!("its statement differs from {source} at `{}`", place.trim_start_matches('.')))
}

/// The length of each list in a claim's JSON.
fn sizes(claim: &Claim) -> Vec<(&'static str, usize)> {
    match claim {
        Claim::Hash(preimages) => vec![("messages", preimages.messages().len())],
        Claim::MerklePaths(paths) => vec![("paths", paths.paths().len())],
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

/// Pairs each line with a message, in any order. A message with no name goes by its digest alone.
pub(super) fn checksums(claim: &Claim, lines: &[Checksum], source: &Source) -> Result<(), String> {
    let Claim::Hash(preimages) = claim else {
        return Err(format!("it is about a {}, which has no checksums", claim.kind()));
    };
    let mut unpaired = HashMap::<_, usize>::new();
    for message in preimages.messages() {
        *unpaired.entry((message.digest(), message.name().map(bare))).or_default() += 1;
    }
    for Checksum { line, hash, digest, name, .. } in lines {
        if let Some(hash) = hash.filter(|&hash| hash != preimages.hash()) {
            let proved = preimages.hash();
            return Err(format!("it is under {proved}, and line {line} of {source} under {hash}"));
        }
        let mut take = |name| {
            unpaired.get_mut(&(*digest, name)).filter(|left| **left > 0).map(|left| *left -= 1)
        };
        if take(Some(bare(name))).or_else(|| take(None)).is_none() {
            let namesake = preimages.messages().iter().find(|m| m.digest() == *digest);
            let reason = match namesake.map(|message| message.name()) {
                None => "no message has that digest".into(),
                Some(Some(other)) if bare(other) != bare(name) => format!("it is named {other:?}"),
                Some(_) => "the line is repeated".into(),
            };
            return Err(format!("it does not prove line {line} of {source}, {name:?}: {reason}"));
        }
    }
    match preimages.messages().iter().find(|m| unpaired[&(m.digest(), m.name().map(bare))] > 0) {
        None => Ok(()),
        Some(message) => {
            let name = message.name().map_or_else(|| hex::encode(message.digest()), String::from);
            Err(format!("it also has the message {name:?}, which {source} does not list"))
        }
    }
}

/// A name without what `find` and editors add to it.
fn bare(name: &str) -> &str {
    name.trim_start_matches("./").trim_end()
}
