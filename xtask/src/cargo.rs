//! Building the workspace's programs.

use std::env;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Context, Result};
use serde_json::Value;

use crate::{files, process};

/// The Cargo that started this program, at the root of the checkout.
pub(crate) fn command() -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.current_dir(files::workspace()).stderr(Stdio::inherit());
    cargo
}

/// Builds `flock-snark` and the example `bitcoin_headers`, in the profile of this program.
pub(crate) fn build_programs() -> Result<[PathBuf; 2]> {
    let [binary, example] = ["flock-snark", "bitcoin_headers"];
    let profile = if cfg!(debug_assertions) { "dev" } else { "release" };
    // `--workspace` selects the same features as the test command, whose products are then reused.
    let mut build = command();
    build.args(["build", "--workspace", "--bin", binary, "--example", example]);
    build.args(["--profile", profile, "--message-format", "json-render-diagnostics"]);
    let messages = process::stdout(&mut build)?;
    let find = |name: &str| {
        let messages = messages.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
        let mut artifacts = messages.filter(|message| message["target"]["name"] == name);
        let path =
            artifacts.find_map(|artifact| artifact["executable"].as_str().map(PathBuf::from));
        path.with_context(|| format!("Cargo did not build {name}"))
    };
    Ok([find(binary)?, find(example)?])
}
