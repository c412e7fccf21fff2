//! `cargo xtask sanitize`: the kernels' tests under AddressSanitizer.

use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::{files, process};

/// The crates with `unsafe` code, and those whose kernels are built on it.
const PACKAGES: [&str; 6] =
    ["flock-field", "flock-hash", "flock-sumcheck", "flock-pcs", "flock-r1cs", "flock-prover"];

/// The unit tests, and these others. The last has the prover against its plain twin.
const TESTS: [&str; 5] = ["kernels", "scalars", "code", "merkle", "protocol"];

/// The parts of that last one which are about the verifier.
const SKIPPED: [&str; 5] = ["binding::", "bytes::", "exceptional::", "messages::", "traces::"];

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The toolchain, which must be a nightly one
    #[arg(long, default_value = "nightly")]
    toolchain: String,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let tool = |name| {
        let mut command = Command::new("rustup");
        command.current_dir(files::workspace()).args(["run", &args.toolchain, name]);
        command
    };
    let host = process::stdout(tool("rustc").args(["--print", "host-tuple"]))
        .context("this needs `rustup toolchain install nightly`")?;

    // Naming the target keeps the flag away from build scripts and macros.
    let mut test = tool("cargo");
    test.env("RUSTFLAGS", "-Zsanitizer=address").env_remove("CARGO_ENCODED_RUSTFLAGS");
    test.args(["test", "--locked", "--target", host.trim(), "--target-dir", "target/sanitize"]);
    test.args(PACKAGES.iter().flat_map(|package| ["--package", package]));
    test.arg("--lib").args(TESTS.iter().flat_map(|name| ["--test", name]));
    test.args(["--no-fail-fast", "--"]).args(SKIPPED.iter().flat_map(|name| ["--skip", name]));
    ensure!(test.status()?.success(), "the tests fail under AddressSanitizer");
    Ok(())
}
