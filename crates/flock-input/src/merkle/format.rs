//! Knows a JSON file by its keys.

use super::{objects, sigstore};
use crate::error::Result;
use crate::json::{Json, Object};

pub(super) enum Format<'a> {
    OpenZeppelin(Object<'a>),
    Distributor(Object<'a>),
    MerkleTreeJs(Object<'a>),
    Block(Object<'a>),
    /// A block or a `gettxoutproof` in hex, as a JSON-RPC reply has them.
    Hex(Vec<u8>),
    /// Anything with the entries of a Rekor log in it.
    Log(Json<'a>),
    /// An object with `leaves`.
    Leaves(Object<'a>),
    /// An array of values.
    List(Json<'a>),
    /// One path or many, as objects.
    Paths(Json<'a>),
}

impl<'a> Format<'a> {
    pub(super) fn of(json: Json<'a>) -> Result<Self> {
        if json.is_string() {
            return json.bytes().map(Self::Hex);
        }
        if sigstore::is_log(json) {
            return Ok(Self::Log(json));
        }
        if json.is_array() {
            let mut is_paths = None;
            json.walk(|_, item| {
                is_paths.get_or_insert_with(|| item.object().is_ok_and(|o| objects::is_path(&o)));
                Ok(())
            })?;
            return Ok(if is_paths == Some(true) { Self::Paths(json) } else { Self::List(json) });
        }
        let object = json.object()?;
        let has = |names: &[&str]| names.iter().all(|name| object.has(name));
        Ok(match () {
            () if has(&["format", "tree"]) => Self::OpenZeppelin(object),
            () if has(&["claims"]) => Self::Distributor(object),
            () if has(&["options", "leaves"]) => Self::MerkleTreeJs(object),
            () if has(&["tx"]) => Self::Block(object),
            () if has(&["leaves"]) && !has(&["paths"]) => Self::Leaves(object),
            () => Self::Paths(json),
        })
    }
}
