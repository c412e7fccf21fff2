//! `cargo xtask fuzz`: the fuzzers in `crates/dev/fuzz`, from seeds that are made afresh.

use std::num::NonZero;
use std::process::Stdio;

use anyhow::{Context, Result, ensure};
use clap::builder::PossibleValuesParser;
use flock_properties::{TARGETS, Target};
use rayon::prelude::*;

use crate::process::{self, say};
use crate::{cargo, files};

const FOLDER: &str = "crates/dev/fuzz";

/// The readers forbid `unsafe` code, so a sanitizer would only slow them. Without one, no nightly
/// toolchain is needed. Debug assertions and overflow checks are on.
const BUILD: [&str; 6] = ["--fuzz-dir", FOLDER, "--sanitizer", "none", "--codegen-units", "16"];

/// An input that takes more time or memory than this is a finding.
const LIMITS: [&str; 2] = ["-timeout=20", "-rss_limit_mb=1024"];

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The fuzzers to run [default: all]
    #[arg(value_parser = PossibleValuesParser::new(TARGETS.iter().map(|target| target.name)))]
    targets: Vec<String>,
    /// How long to run each
    #[arg(long, default_value = "600")]
    seconds: NonZero<u32>,
    /// How many to run at a time
    #[arg(long, default_value = "2")]
    jobs: NonZero<usize>,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    process::stdout(cargo::command().args(["fuzz", "--version"]))
        .context("this needs `cargo install cargo-fuzz`")?;
    process::stdout(cargo::command().args(["fuzz", "build"]).args(BUILD))?;

    let is_chosen = |name| args.targets.is_empty() || args.targets.iter().any(|t| t == name);
    let chosen = Vec::from_iter(TARGETS.iter().filter(|target| is_chosen(target.name)));
    chosen.iter().try_for_each(|target| write_seeds(target))?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(args.jobs.get()).build()?;
    let runs = chosen.into_iter().par_bridge().map(|target| fuzz(target.name, args.seconds));
    let passed: Vec<bool> = pool.install(|| runs.collect::<Result<_>>())?;
    ensure!(passed.iter().all(|&passed| passed), "the failing inputs are in {FOLDER}/artifacts");
    Ok(())
}

/// Adds the seeds to whatever earlier runs have found.
fn write_seeds(target: &Target) -> Result<()> {
    let corpus = files::workspace().join(FOLDER).join("corpus").join(target.name);
    let mut seeds = (target.seeds)().into_iter().enumerate();
    seeds.try_for_each(|(index, seed)| files::write(&corpus.join(format!("seed-{index}")), seed))
}

/// Runs one fuzzer, prints its result, and says whether it found nothing.
fn fuzz(name: &str, seconds: NonZero<u32>) -> Result<bool> {
    let mut command = cargo::command();
    command.args(["fuzz", "run"]).args(BUILD).args([name, "--"]).args(LIMITS);
    command.arg(format!("-max_total_time={seconds}")).stderr(Stdio::piped());
    let output = process::capture(&mut command)?;
    let (log, path) =
        (String::from_utf8_lossy(&output.stderr), format!("{FOLDER}/artifacts/{name}.log"));
    files::write(&files::workspace().join(&path), &*log)?;
    match log.lines().rfind(|line| line.starts_with("Done ")) {
        Some(done) if output.status.success() => say!("{name}: {done}")?,
        _ => say!("{name}: FAILED, see {path}")?,
    }
    Ok(output.status.success())
}
