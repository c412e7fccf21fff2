//! `cargo xtask mutants`: every small change to the verifier must fail a test, or change nothing.

mod equivalent;
mod sandbox;
mod scope;

use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZero;
use std::path::PathBuf;
use std::sync::Mutex;
use std::thread;

use anyhow::{Context, Result, ensure};
use flock_verifier::HashKind;
use sandbox::{Sandbox, Verdict};
use scope::Source;

use crate::process::{self, say};
use crate::{cargo, files};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Mutate only the files whose paths contain one of these [default: all]
    #[arg(value_name = "TEXT")]
    filters: Vec<String>,
    /// How many files to work on at a time
    #[arg(long, default_value = "2")]
    jobs: NonZero<usize>,
    /// Skip what an earlier run has killed in a file that has not changed since
    #[arg(long)]
    resume: bool,
    /// Run only each file's quickest tests, and list all that they miss
    #[arg(long)]
    quick: bool,
}

struct Mutant {
    name: String,
    label: String,
    verdict: Verdict,
}

fn folder() -> PathBuf {
    files::workspace().join("target/mutation")
}

pub(crate) fn run(args: &Args) -> Result<()> {
    process::stdout(cargo::command().args(["mutants", "--version"]))
        .context("this needs `cargo install --locked cargo-mutants`")?;
    let mut sources = scope::sources()?;
    sources.retain(|s| args.filters.is_empty() || args.filters.iter().any(|f| s.path.contains(f)));
    ensure!(!sources.is_empty(), "no file of the verifier has such a path");
    let mut listed = equivalent::listed()?;
    if !args.filters.is_empty() {
        listed
            .retain(|label| sources.iter().any(|s| label.starts_with(&s.path["crates/".len()..])));
    }

    let queue = Mutex::new(sources.iter());
    let work = |job: usize| -> Result<Vec<Mutant>> {
        let (sandbox, mut mutants) =
            (Sandbox::new(folder().join(format!("copy-{job}")))?, Vec::new());
        for source in std::iter::from_fn(|| queue.lock().ok()?.next()) {
            mutants.extend(mutate(args, &sandbox, source, &listed).context(source.path.clone())?);
        }
        Ok(mutants)
    };
    let mutants: Result<Vec<_>> = thread::scope(|scope| {
        let jobs = Vec::from_iter((0..args.jobs.get()).map(|job| scope.spawn(move || work(job))));
        jobs.into_iter().map(|job| job.join().expect("a job reports its errors")).collect()
    });
    report(&Vec::from_iter(mutants?.into_iter().flatten()), &listed)
}

/// Takes the mutants of one file through its suites. Those listed as equivalent see only the first.
fn mutate(
    args: &Args,
    sandbox: &Sandbox,
    source: &Source,
    listed: &BTreeSet<String>,
) -> Result<Vec<Mutant>> {
    let (names, text) = sandbox.list(source)?;
    let record = folder().join(hex::encode(HashKind::Blake3.digest(text.as_bytes())) + ".json");
    let earlier = files::read(&record).ok().filter(|_| args.resume);
    let mut verdicts: BTreeMap<String, Verdict> =
        earlier.map(|text| serde_json::from_str(&text)).transpose()?.unwrap_or_default();

    let labels = equivalent::labels(&names);
    for &suite in source.suites.iter().take(if args.quick { 1 } else { usize::MAX }) {
        let is_due = |&(name, label): &(&String, &String)| match verdicts.get(name) {
            Some(&verdict) => verdict == Verdict::Missed && !listed.contains(label),
            None => true,
        };
        let due = Vec::from_iter(names.iter().zip(&labels).filter(is_due).map(|(name, _)| &**name));
        if !due.is_empty() {
            verdicts.extend(sandbox.judge(source, &due, suite)?);
            files::write(&record, serde_json::to_string_pretty(&verdicts)?)?;
        }
    }
    eprintln!("{}: {} mutants", source.path, names.len());
    let mutant = |(name, label): (String, String)| {
        let verdict = *verdicts.get(&name).with_context(|| format!("no verdict on {name}"))?;
        Ok(Mutant { name, label, verdict })
    };
    names.into_iter().zip(labels).map(mutant).collect()
}

fn report(mutants: &[Mutant], listed: &BTreeSet<String>) -> Result<()> {
    let with = |verdict| mutants.iter().filter(move |mutant| mutant.verdict == verdict);
    let left = Vec::from_iter(with(Verdict::Missed).filter(|m| !listed.contains(&m.label)));
    for Mutant { name, label, .. } in &left {
        say!("SURVIVED  {name}\n          - `{label}`")?;
    }
    let missed = BTreeSet::from_iter(with(Verdict::Missed).map(|mutant| &mutant.label));
    let stale = Vec::from_iter(listed.iter().filter(|label| !missed.contains(label)));
    stale.iter().try_for_each(|label| say!("NOT A SURVIVOR  {label}"))?;

    let [caught, hung, unviable] =
        [Verdict::Caught, Verdict::Timeout, Verdict::Unviable].map(|v| with(v).count());
    say!(
        "{} mutants: {unviable} do not compile, {caught} fail a test, {hung} hang one, {} are \
         equivalent, and {} are left",
        mutants.len(),
        missed.len() - left.len(),
        left.len()
    )?;
    ensure!(left.is_empty(), "each survivor needs a test, or a reason in equivalent-mutants.md");
    ensure!(stale.is_empty(), "equivalent-mutants.md lists mutants that do not survive");
    Ok(())
}
