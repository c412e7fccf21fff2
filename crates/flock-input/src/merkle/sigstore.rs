//! The inclusion proofs of Rekor, Sigstore's log.
//!
//! An entry has its `body` or `canonicalizedBody` beside an `inclusionProof`, which Rekor's own API
//! wraps in `verification`. Bundles, registries' attestations and replies nest entries in many ways,
//! so they are searched for. The outer `logIndex` counts over all shards of the log, and is not used.

use flock_circuits::{Scheme, limits};

use super::objects::log_leaf;
use super::{Options, Path, Paths};
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::json::{Json, Object};
use crate::limits::NESTING;
use crate::text::Notes;
use crate::value::{self, Digest};

/// Keys that only such files have, with or without a proof.
const MARKS: [&str; 7] = [
    "\"inclusionProof\"",
    "\"inclusion_proof\"",
    "\"verificationMaterial\"",
    "\"verification_material\"",
    "\"rekorBundle\"",
    "\"integratedTime\"",
    "\"IntegratedTime\"",
];

pub(super) fn is_log(json: Json) -> bool {
    let is_key =
        |(at, mark): (usize, &str)| json.raw()[at + mark.len()..].trim_start().starts_with(':');
    MARKS.iter().any(|mark| json.raw().match_indices(mark).any(is_key))
}

pub(super) fn paths(json: Json, options: &Options, note: &mut Notes) -> Result<Paths> {
    options.require(Scheme::Rfc6962, "a Sigstore bundle or a Rekor entry")?;
    let mut found = Vec::new();
    search(json, NESTING, &mut found)?;
    if found.is_empty() {
        refuse!(
            Malformed,
            "it lacks an `inclusionProof`: get the whole entry from the log's /api/v1/log/entries"
        );
    }
    note("only the inclusion in the log is proved: no signature is checked".into());
    Paths::gather(options, found)
}

fn search(json: Json, levels: usize, found: &mut Vec<(Digest, Option<u64>, Path)>) -> Result<()> {
    if json.is_object() {
        let entry = json.object()?;
        let wrapper = entry.get(&["verification"])?.and_then(|json| json.object().ok());
        if let Some(proof) = wrapper.as_ref().unwrap_or(&entry).get(&["inclusionproof"])? {
            found.push(path(&entry, &proof.object()?)?);
            return Error::limit("paths", found.len() as u64, limits::PATHS);
        }
    }
    if levels > 0 && (json.is_object() || json.is_array()) {
        json.walk(|_, part| search(part, levels - 1, found))?;
    }
    Ok(())
}

/// Protocol buffers leave out a zero and an empty list.
fn path(entry: &Object, proof: &Object) -> Result<(Digest, Option<u64>, Path)> {
    let Some(leaf) = entry.read(&["canonicalizedbody", "body"], log_leaf)? else {
        return Err(entry.json.error("the entry lacks its leaf, the `canonicalizedBody`"));
    };
    let index = proof.read(&["logindex"], Json::number)?.unwrap_or(0);
    let siblings =
        proof.read(&["hashes"], |list| list.list("siblings", limits::DEPTH, Json::digest))?;
    let root = proof.read(&["roothash"], Json::digest)?;
    let stated = root.zip(proof.read(&["treesize"], Json::number)?);
    let (root, size) = match (stated, proof.read(&["checkpoint"], checkpoint)?.flatten()) {
        (Some(stated), Some(signed)) if stated != signed => {
            let reason = "the checkpoint has another root or size than the proof";
            return Err(proof.json.locate(Error::new(ErrorKind::FalseClaim, reason)));
        }
        (Some(head), _) | (_, Some(head)) => head,
        _ => return Err(proof.json.error("the proof lacks its `rootHash` or its `treeSize`")),
    };
    Ok((root, Some(size), Path { leaf, index, siblings: siblings.unwrap_or_default() }))
}

/// The root and the size of a checkpoint, whose lines are the log's name, the size and the root.
fn checkpoint(json: Json) -> Result<Option<(Digest, u64)>> {
    let envelope = if json.is_object() { json.object()?.get(&["envelope"])? } else { Some(json) };
    let Some(text) = envelope.map(Json::string).transpose()?.filter(|text| !text.is_empty()) else {
        return Ok(None);
    };
    let mut lines = text.lines().skip(1);
    let size = lines.next().and_then(|size| size.parse().ok());
    let root = lines.next().and_then(|root| value::digest(root).ok());
    root.zip(size).map(Some).ok_or_else(|| json.expected("a checkpoint"))
}
