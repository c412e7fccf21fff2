//! `cargo xtask outside`: single crates as a new user takes them, by git and with no flags.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use flock_circuits::{Chain, ChainHash};
use flock_prover::{Config, Prover};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::process::{self, say};
use crate::{cargo, files};

pub(crate) fn run() -> Result<()> {
    let (folder, root) = (TempDir::new()?, files::workspace());
    let commit =
        process::stdout(Command::new("git").current_dir(root).args(["rev-parse", "HEAD"]))?;
    let user = User { folder: folder.path(), commit: commit.trim() };
    eprintln!("The libraries come from commit {}, without uncommitted changes.", user.commit);
    let example = |name| [(root.join("xtask/examples").join(name), PathBuf::from("main.rs"))];

    user.create("field-alone", &example("field_alone.rs"), &[user.flock("flock-field")])?;
    user.run("field-alone", &[])?;

    let (chain, witness) = Chain::compute(ChainHash::Sha256, &[0; 32], 1000)?;
    let stored = folder.path().join("stored.proof");
    files::write(&stored, Prover::new().prove(Config::default(), &chain, witness)?)?;
    user.create("verify-only", &example("verify_only.rs"), &[user.flock("flock-verifier")])?;
    user.run("verify-only", &[&stored])?;
    let tree = process::stdout(user.cargo("verify-only").args(["tree", "--edges", "normal"]))?;
    ensure!(!tree.contains("rayon") && !tree.contains("flock-prover"), "a verifier needs\n{tree}");

    let source = root.join("crates/dev/examples/plain-pcs/src");
    let relative = |file: PathBuf| Ok((file.clone(), file.strip_prefix(&source)?.to_owned()));
    let sources: Result<Vec<_>> = files::under(&source, "rs")?.into_iter().map(relative).collect();
    user.create("own-pcs", &sources?, &user.dependencies_of("plain-pcs")?)?;
    user.run("own-pcs", &[])
}

/// Someone with an empty folder and the checkout's URL.
struct User<'a> {
    folder: &'a Path,
    commit: &'a str,
}

impl User<'_> {
    /// Makes a crate. Each source is a file to copy, and its place under `src`.
    fn create(&self, name: &str, sources: &[(PathBuf, PathBuf)], needs: &[String]) -> Result<()> {
        let folder = self.folder.join(name);
        let package = format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n\n[workspace]\n");
        let manifest = format!("{package}\n[dependencies]\n{}\n", needs.join("\n"));
        files::write(&folder.join("Cargo.toml"), manifest)?;
        (sources.iter()).try_for_each(|(from, to)| {
            files::write(&folder.join("src").join(to), files::read(from)?)
        })
    }

    fn run(&self, name: &str, arguments: &[&Path]) -> Result<()> {
        let mut cargo = self.cargo(name);
        let printed = process::stdout(cargo.args(["run", "--release", "--"]).args(arguments));
        Ok(say!("ok  {name}: {}", printed.context(name.to_owned())?.trim())?)
    }

    fn cargo(&self, name: &str) -> Command {
        let mut cargo = cargo::command();
        cargo.current_dir(self.folder.join(name));
        // Empty flags override any in the user's environment or Cargo configuration.
        cargo
            .env("CARGO_ENCODED_RUSTFLAGS", "")
            .env("CARGO_TARGET_DIR", self.folder.join("target"));
        cargo
    }

    /// The manifest's line for one of our crates, with its default features.
    fn flock(&self, name: &str) -> String {
        self.dependency(&json!({"name": name, "path": "", "features": []}))
    }

    /// The manifest's lines for all that a member of the workspace needs to run.
    fn dependencies_of(&self, member: &str) -> Result<Vec<String>> {
        let metadata = ["metadata", "--no-deps", "--format-version", "1"];
        let metadata: Value =
            serde_json::from_str(&process::stdout(cargo::command().args(metadata))?)?;
        let mut packages = metadata["packages"].as_array().into_iter().flatten();
        let package = packages.find(|package| package["name"] == member);
        let all = package.and_then(|package| package["dependencies"].as_array());
        let all = all.with_context(|| format!("the workspace has no {member}"))?;
        Ok(all.iter().filter(|one| one["kind"].is_null()).map(|one| self.dependency(one)).collect())
    }

    /// Turns an entry of `cargo metadata` into TOML, whose strings and arrays are those of JSON.
    fn dependency(&self, entry: &Value) -> String {
        let source = if entry["path"].is_string() {
            let url = json!(format!("file://{}", files::workspace().display()));
            format!("git = {url}, rev = \"{}\"", self.commit)
        } else {
            format!("version = {}", entry["req"])
        };
        format!("{} = {{ {source}, features = {} }}", entry["name"], entry["features"])
    }
}
