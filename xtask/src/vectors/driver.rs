//! The binary as a user runs it, in a scratch folder.

use std::fs;
use std::path::{self, Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::de::DeserializeOwned;
use serde_json::Value;
use tempfile::TempDir;

use crate::{cargo, files, process};

const PROOF: &str = "vector.proof";

pub(super) struct Driver {
    vectors: PathBuf,
    scratch: TempDir,
    binary: PathBuf,
    example: PathBuf,
}

impl Driver {
    pub(super) fn new(vectors: &Path) -> Result<Self> {
        let [binary, example] = cargo::build_programs()?;
        Ok(Self { vectors: path::absolute(vectors)?, scratch: TempDir::new()?, binary, example })
    }

    /// The path of a file among the vectors.
    pub(super) fn vector(&self, name: &str) -> PathBuf {
        self.vectors.join(name)
    }

    pub(super) fn json<T: DeserializeOwned>(&self, name: impl AsRef<Path>) -> Result<T> {
        let path = self.vectors.join(name);
        serde_json::from_str(&files::read(&path)?).context(path.display().to_string())
    }

    /// Writes a file that commands can then take by `name`.
    pub(super) fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        files::write(&self.scratch.path().join(name), contents)
    }

    /// Runs `prove` and then `verify` with these arguments. The statement that the verifier prints
    /// must have all that `expected` has.
    pub(super) fn prove(&self, prove: &[&str], verify: &[&str], expected: &Value) -> Result<()> {
        process::stdout(&mut self.prover(prove)?)?;
        let mut verifier = self.command(&self.binary);
        let printed = process::stdout(verifier.args(["verify", PROOF, "--json"]).args(verify))?;
        includes(&serde_json::from_str::<Value>(&printed)?["statement"], expected)
    }

    /// `prove` with these arguments must refuse them, and leave no proof.
    pub(super) fn refuse(&self, prove: &[&str]) -> Result<()> {
        refuses(&mut self.prover(prove)?)?;
        ensure!(!self.scratch.path().join(PROOF).exists(), "a refusal left a proof");
        Ok(())
    }

    /// The example `bitcoin_headers`.
    pub(super) fn example(&self) -> Command {
        self.command(&self.example)
    }

    fn prover(&self, arguments: &[&str]) -> Result<Command> {
        let earlier = self.scratch.path().join(PROOF);
        if earlier.exists() {
            fs::remove_file(earlier)?;
        }
        let mut prover = self.command(&self.binary);
        prover.arg("prove").args(arguments).args(["-o", PROOF]);
        Ok(prover)
    }

    fn command(&self, program: &Path) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.scratch.path());
        command
    }
}

/// `command` must give a reason and the status of a false claim or a bad input: not that of a panic.
pub(super) fn refuses(command: &mut Command) -> Result<()> {
    let output = process::capture(command)?;
    let refused = matches!(output.status.code(), Some(1 | 2)) && !output.stderr.is_empty();
    ensure!(refused, "expected a refusal with a reason, and got {}", output.status);
    Ok(())
}

/// Equality, except that objects in `found` may have further keys.
fn includes(found: &Value, expected: &Value) -> Result<()> {
    match (found, expected) {
        (_, Value::Object(fields)) => (fields.iter())
            .try_for_each(|(key, value)| includes(&found[key], value).context(key.clone())),
        (Value::Array(found), Value::Array(items)) => {
            ensure!(found.len() == items.len(), "{} items, not {}", found.len(), items.len());
            let mut pairs = found.iter().zip(items).enumerate();
            pairs.try_for_each(|(i, (found, item))| includes(found, item).context(i))
        }
        _ => {
            ensure!(found == expected, "proved {found}, and the vector has {expected}");
            Ok(())
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn only_further_keys_are_forgiven() {
        let found = json!({"kind": "hash", "messages": [{"length": 3, "digest": "ab"}]});
        let check = |expected| includes(&found, &expected).map_err(|error| format!("{error:#}"));
        assert_eq!(check(json!({"messages": [{"digest": "ab"}]})), Ok(()));
        assert_eq!(
            check(json!({"messages": [{"length": 4}]})).unwrap_err(),
            "messages: 0: length: proved 3, and the vector has 4"
        );
        assert!(check(json!({"messages": []})).is_err() && check(json!({"root": "ab"})).is_err());
    }
}
