//! A mainnet block's Merkle tree, and a run of headers.

use std::fs;

use anyhow::{Context, Result, ensure};
use flock_verifier::HashKind;
use serde::Deserialize;
use serde_json::{Value, json};

use super::Driver;
use super::driver::refuses;
use crate::process;

#[derive(Deserialize)]
struct Block {
    merkleroot: String,
    tx: Vec<String>,
}

pub(super) fn block(driver: &Driver) -> Result<String> {
    let Block { merkleroot: root, tx } = driver.json("bitcoin/block_830000.json")?;
    let size = tx.len();
    ensure!(size >= 2, "the block has no path");
    driver.write("txids.txt", tx.join("\n"))?;
    let expected = json!({"kind": "merkle-tree", "leaves": size, "root": root});
    driver.prove(&["merkle-tree", "--scheme", "bitcoin", "txids.txt"], &[], &expected)?;

    // The last leaf's path meets every node that pairs with itself.
    let indices: Vec<_> = (0..size - 1).step_by(97).chain([size - 1]).collect();
    let levels = levels(&tx)?;
    let path = |&i: &usize| json!({"leaf": tx[i], "index": i, "siblings": siblings(&levels, i)});
    let claim = |&i: &usize| json!({"leaf": tx[i], "index": i, "depth": levels.len()});
    let mut file =
        json!({"root": root, "size": size, "paths": Value::from_iter(indices.iter().map(path))});
    let expected = json!({"root": root, "paths": Value::from_iter(indices.iter().map(claim))});
    let prove = ["merkle-paths", "--scheme", "bitcoin", "paths.json"];
    driver.write("paths.json", file.to_string())?;
    driver.prove(&prove, &[], &expected)?;

    file["paths"][0]["leaf"] = json!(tx[1]);
    driver.write("paths.json", file.to_string())?;
    driver.refuse(&prove).context("a wrong leaf")?;
    Ok(format!(
        "the root of {size} transactions and {} paths, with a wrong leaf refused",
        indices.len()
    ))
}

pub(super) fn headers(driver: &Driver) -> Result<String> {
    let path = driver.vector("bitcoin/headers_822528_830592.bin");
    let file = fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
    let (headers, _) = file.as_chunks::<80>();
    let mut last = *headers.last().context("the file has no header")?;
    let tip = display(&double_sha256(&last));
    let printed = process::stdout(driver.example().arg(&path))?;
    ensure!(printed.contains(&tip), "the example printed {printed:?}, and the tip is {tip}");

    // Another nonce keeps every link, and misses the target.
    last[79] ^= 1;
    driver.write("no-work.bin", last)?;
    refuses(driver.example().arg("no-work.bin")).context("a header without its work")?;
    Ok(format!("{} headers, with one that lacks its work refused", headers.len()))
}

/// The tree's levels below the root, from the leaves up, in internal byte order.
fn levels(txids: &[String]) -> Result<Vec<Vec<Vec<u8>>>> {
    let internal = |txid| Ok(hex::decode(txid)?.into_iter().rev().collect());
    let mut level = txids.iter().map(internal).collect::<Result<Vec<Vec<u8>>>>()?;
    let mut levels = Vec::new();
    while level.len() > 1 {
        if level.len() % 2 == 1 {
            level.extend_from_within(level.len() - 1..);
        }
        let parents = level.chunks(2).map(|pair| double_sha256(&pair.concat())).collect();
        levels.push(std::mem::replace(&mut level, parents));
    }
    Ok(levels)
}

fn siblings(levels: &[Vec<Vec<u8>>], index: usize) -> Vec<String> {
    levels
        .iter()
        .enumerate()
        .map(|(height, level)| display(&level[(index >> height) ^ 1]))
        .collect()
}

fn double_sha256(bytes: &[u8]) -> Vec<u8> {
    HashKind::Sha256.digest(&HashKind::Sha256.digest(bytes)).to_vec()
}

/// Bitcoin prints its hashes backwards.
fn display(hash: &[u8]) -> String {
    hex::encode(hash.iter().rev().copied().collect::<Vec<_>>())
}
