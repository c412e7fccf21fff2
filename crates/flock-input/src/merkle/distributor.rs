//! The claims of Uniswap's merkle-distributor, and of its copies.
//!
//! A leaf is Keccak-256 of the packed `uint256 index`, `address` and `uint256 amount`. Cumulative
//! distributors have no index, and some files give the leaf itself.

use flock_circuits::{Hash, Scheme, limits};

use super::objects::{LEAF, ROOT, SIBLINGS};
use super::{Options, Path, Paths, abi};
use crate::error::Result;
use crate::json::{Json, Object};
use crate::value::{self, Digest, excerpt};

pub(super) fn paths(file: &Object, options: &Options) -> Result<Paths> {
    options.require(Scheme::OpenZeppelin, "a file of merkle-distributor claims")?;
    let root = file.read(ROOT, Json::digest)?.or(options.root);
    let mut paths = Paths::new(root.ok_or_else(|| file.json.error("it lacks `merkleRoot`"))?, None);
    // The keys of an object have no order, so the paths go by index and then by account.
    let mut order = Vec::new();
    file.need("claims")?.walk(|key, claim| {
        let claim = claim.object()?;
        let proof = claim.get(SIBLINGS)?.ok_or_else(|| claim.json.error("there is no `proof`"))?;
        let siblings = proof.list("siblings", limits::DEPTH, Json::digest)?;
        order.push((claim.read(&["index"], word)?, key.to_ascii_lowercase()));
        paths.push(Path { leaf: leaf(key, &claim)?, index: 0, siblings })
    })?;
    let mut sorted = Vec::from_iter(order.into_iter().zip(paths.list));
    sorted.sort_by(|a, b| a.0.cmp(&b.0));
    Ok(Paths { list: sorted.into_iter().map(|(_, path)| path).collect(), ..paths })
}

fn word(json: Json) -> Result<[u8; 32]> {
    abi::integer(json, false).ok_or_else(|| json.expected("a uint256"))
}

/// `key` is the account, unless the claims are an array.
fn leaf(key: String, claim: &Object) -> Result<Digest> {
    if let Some(leaf) = claim.read(LEAF, Json::digest)? {
        return Ok(leaf);
    }
    let account = claim.read(&["address", "account"], Json::string)?.unwrap_or(key);
    let Some(address) = value::hex(&account).ok().filter(|address| address.len() == 20) else {
        return Err(claim.json.error(format_args!("{} is no address", excerpt(&account))));
    };
    let (index, amount) = (claim.read(&["index"], word)?, word(claim.need("amount")?)?);
    Ok(Hash::Keccak256.digest(&[index.as_slice().as_flattened(), &address, &amount].concat()))
}
