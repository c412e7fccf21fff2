//! Hash-based signatures: every valid one proves, and every invalid one is refused.

use std::fs;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use super::driver::Driver;
use crate::files;

const LIST: &str = "signatures.jsonl";

/// The valid cases of each file share one proof.
pub(super) fn lists(driver: &Driver) -> Result<String> {
    let folder = driver.vector("signatures");
    let entries = fs::read_dir(&folder).with_context(|| folder.display().to_string())?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "jsonl"));
    paths.sort();
    let (mut proved, mut refused) = (0, 0);
    for path in &paths {
        let (mut list, mut expected) = (String::new(), Vec::new());
        for (line, number) in files::read(path)?.lines().zip(1..) {
            let place = || format!("{}:{number}", path.display());
            let mut case: Value = serde_json::from_str(line).with_context(place)?;
            if case["valid"].as_bool().with_context(place)? {
                let is_public = |key: &str| ["scheme", "public_key", "message"].contains(&key);
                let row = case.as_object_mut().with_context(place)?;
                row.retain(|key, value| is_public(key) || (key == "context" && value != ""));
                list.extend([line, "\n"]);
                expected.push(case);
            } else {
                driver.write(LIST, line)?;
                driver.refuse(&["signatures", LIST]).with_context(place)?;
                refused += 1;
            }
        }
        driver.write(LIST, list)?;
        proved += expected.len();
        let expected = json!({"kind": "signatures", "signatures": expected});
        let checked = driver.prove(&["signatures", LIST], &["--signatures", LIST], &expected);
        checked.with_context(|| path.display().to_string())?;
    }
    ensure!(proved > 0 && refused > 0, "{} lacks valid or invalid cases", folder.display());
    Ok(format!("{proved} valid in {} proofs, {refused} invalid refused", paths.len()))
}
