//! Paths as JSON objects: Flock's own form, Murky's output, and the replies of logs and servers.
//!
//! They differ only in what they call things, and in what they leave out.

use flock_circuits::{Hash, Scheme, limits};

use super::{Options, Path, Paths};
use crate::error::{Error, Result};
use crate::json::{Json, Object};
use crate::limits::SIBLINGS as ALL_SIBLINGS;
use crate::value::{self, Digest, excerpt};

pub(super) const ROOT: &[&str] = &["root", "merkleroot", "roothash", "sha256roothash"];
pub(super) const LEAF: &[&str] = &["leaf", "leafhash", "txid", "txhash"];
pub(super) const SIBLINGS: &[&str] =
    &["siblings", "proof", "auditpath", "merkle", "merkleproof", "branch", "hashes", "path"];
const INDEX: &[&str] = &["index", "leafindex", "leafidx", "pos", "logindex"];
const SIZE: &[&str] = &["size", "treesize"];

pub(super) fn is_path(object: &Object) -> bool {
    object.get(SIBLINGS).is_ok_and(|siblings| siblings.is_some_and(Json::is_array))
}

/// Reads one path, an array of them, or an object that has them under `paths` or `proofs`.
pub(super) fn paths(json: Json, options: &Options) -> Result<Paths> {
    let (mut shared, mut list) = ((None, None), Some(json));
    if json.is_object() {
        let object = json.object()?;
        list = object.get(&["paths", "proofs"])?;
        shared = (object.read(ROOT, Json::digest)?, object.read(SIZE, Json::number)?);
        if list.is_none() && !is_path(&object) {
            let keys = Vec::from_iter(object.members.iter().take(8).map(|(key, _)| key.as_str()));
            let found = excerpt(&keys.join(", "));
            return Err(json.error(format_args!(
                "it lacks `paths`, or the `siblings` of one path: its keys are {found}"
            )));
        }
        // A size decides what an index means, so a misspelt one must not pass for none.
        let is_known = |key: &str| {
            let plain = value::plain_name(key);
            plain == "paths" || ROOT.contains(&&*plain) || SIZE.contains(&&*plain)
        };
        let unknown = object.members.iter().find(|(key, _)| !is_known(key));
        if let Some((key, value)) = unknown.filter(|_| object.has("paths")) {
            let key = excerpt(key);
            return Err(value.error(format_args!("{key} is none of `root`, `size` and `paths`")));
        }
    }
    let (mut found, mut siblings) = (Vec::new(), 0);
    let mut add = |item: Json| {
        let path = path(&item.object()?, found.len(), shared, options)?;
        siblings += path.2.siblings.len() as u64;
        found.push(path);
        Error::limit("paths", found.len() as u64, limits::PATHS)?;
        Error::limit("siblings in all", siblings, ALL_SIBLINGS)
    };
    match list {
        Some(list) => list.walk(|_, item| add(item))?,
        None => add(json)?,
    }
    Paths::gather(options, found)
}

/// A path with its root and size, which are the `shared` ones unless it has its own.
fn path(
    object: &Object,
    number: usize,
    shared: (Option<Digest>, Option<u64>),
    options: &Options,
) -> Result<(Digest, Option<u64>, Path)> {
    let root = object.read(ROOT, Json::digest)?.or(shared.0).or(options.root);
    let size = object.read(SIZE, Json::number)?.or(shared.1);
    // Certificate Transparency's `get-entry-and-proof` has the entry in place of its hash.
    let leaf = object.read(LEAF, Json::digest)?.or(object.read(&["leafinput"], log_leaf)?);
    let steps = object.read(SIBLINGS, |list| list.list("siblings", limits::DEPTH, step))?;
    let turns = steps.iter().flatten().enumerate().map(|(i, step)| Some(u64::from(step.1?) << i));
    let index = match object.read(INDEX, Json::number)? {
        None if options.scheme == Scheme::OpenZeppelin => Some(0),
        None if size.is_none() => turns.sum(),
        index => index,
    };
    let lacks_size = size.is_none() && options.scheme == Scheme::Rfc6962;
    if let (Some(root), Some(leaf), Some(index), Some(steps), false) =
        (root, leaf, index, &steps, lacks_size)
    {
        let siblings = steps.iter().map(|step| step.0).collect();
        return Ok((root, size, Path { leaf, index, siblings }));
    }

    let keys = ["`root`", "`size`", "`leaf`", "`index`", "`siblings`"].into_iter();
    let lacks = [root.is_none(), lacks_size, leaf.is_none(), index.is_none(), steps.is_none()];
    let lacks = Vec::from_iter(keys.zip(lacks).filter_map(|(key, lacks)| lacks.then_some(key)));
    let advice = if object.has("auditpath") {
        ". A CT log's `get-sth` has the root and the size, and the leaf is the hash that was asked for"
    } else if object.has("merkle") {
        ". An Electrum reply needs the transaction's id as the leaf, and its block's Merkle root"
    } else {
        ""
    };
    let lacks = lacks.join(", ");
    Err(object.json.error(format_args!("path {number} lacks {lacks}: add what it lacks{advice}")))
}

/// A sibling, and whether it is on the left if the file says so, as merkletreejs does.
fn step(json: Json) -> Result<(Digest, Option<bool>)> {
    let Some(object) = json.object().ok().filter(|object| !object.has("type")) else {
        return Ok((json.digest()?, None));
    };
    let side = object.need("position")?;
    let is_left = match &*side.string()? {
        "left" => true,
        "right" => false,
        _ => return Err(side.expected("`left` or `right`")),
    };
    Ok((object.need("data")?.digest()?, Some(is_left)))
}

/// RFC 6962's leaf for an entry in base64.
pub(super) fn log_leaf(entry: Json) -> Result<Digest> {
    let bytes = value::base64(&entry.string()?).ok_or_else(|| entry.expected("base64"))?;
    Ok(Hash::Sha256.digest(&[&[0], &bytes[..]].concat()))
}
