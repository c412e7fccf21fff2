//! Certificate Transparency's inclusion proofs, most of which are invalid on purpose.

use anyhow::{Context, Result, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Deserialize;
use serde_json::json;

use super::Driver;
use crate::files;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Vector {
    leaf_idx: u64,
    tree_size: u64,
    root: String,
    leaf_hash: String,
    proof: Option<Vec<String>>,
    want_err: bool,
}

pub(super) fn inclusion(driver: &Driver) -> Result<String> {
    let (mut valid, mut invalid) = (0, 0);
    for path in files::under(&driver.vector("rfc6962/inclusion"), "json")? {
        let vector: Vector = driver.json(&path)?;
        check(driver, &vector).with_context(|| path.display().to_string())?;
        *if vector.want_err { &mut invalid } else { &mut valid } += 1;
    }
    ensure!(valid > 0 && invalid > 0, "found {valid} valid and {invalid} invalid cases");
    Ok(format!("{valid} paths proved and {invalid} refused"))
}

fn check(driver: &Driver, vector: &Vector) -> Result<()> {
    let hex = |base64: &String| BASE64_STANDARD.decode(base64).map(hex::encode);
    let (root, size) = (hex(&vector.root)?, vector.tree_size);
    let (leaf, index) = (hex(&vector.leaf_hash)?, vector.leaf_idx);
    let siblings = vector.proof.iter().flatten().map(hex).collect::<Result<Vec<_>, _>>()?;
    let path = json!({"leaf": leaf, "index": index, "siblings": siblings});
    driver.write("paths.json", json!({"root": root, "size": size, "paths": [path]}).to_string())?;

    let prove = ["merkle-paths", "--scheme", "rfc6962", "paths.json"];
    if vector.want_err {
        return driver.refuse(&prove);
    }
    let path = json!({"leaf": leaf, "index": index, "depth": siblings.len()});
    driver.prove(&prove, &[], &json!({"root": root, "size": size, "paths": [path]}))
}
