//! `cargo xtask diff`: what changed between two sets of results, beyond their noise.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::bench::{Case, Record};
use crate::paper::Report;
use crate::process::say;
use crate::{files, units};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The earlier results: those of `paper`, or the lines of `bench --json`
    old: PathBuf,
    /// The later results
    new: PathBuf,
    /// The change that always counts as noise. The spread of a time's runs is added to it
    #[arg(long, value_name = "PERCENT", default_value_t = 5)]
    noise: u8,
}

/// Something of which less is better.
struct Metric {
    name: &'static str,
    samples: fn(&Record) -> Vec<f64>,
    show: fn(f64) -> String,
}

const METRICS: [Metric; 4] = {
    let (time, size) = (units::seconds, |bytes| units::bytes(bytes as u64));
    [
        Metric { name: "prove", samples: |r| r.prove_runs.clone(), show: time },
        Metric { name: "verify", samples: |r| r.verify_runs.clone(), show: time },
        Metric { name: "proof", samples: |r| vec![r.proof_bytes as f64], show: size },
        Metric { name: "memory", samples: |r| vec![r.peak_rss_bytes as f64], show: size },
    ]
};

pub(crate) fn run(args: &Args) -> Result<()> {
    let load = |path: &Path| parse(&files::read(path)?).context(path.display().to_string());
    let (old, new) = (load(&args.old)?, load(&args.new)?);
    for (name, Record { cpu, commit, case, .. }) in [("old", &old[0]), ("new", &new[0])] {
        say!("{name}: {cpu}, {}, commit {commit}", case.backend)?;
    }
    let pairs: Vec<_> = new.iter().filter_map(|new| Some((partner(new, &old)?, new))).collect();
    ensure!(!pairs.is_empty(), "the files have no case in common");

    let mut unchanged = 0;
    for (old, new) in &pairs {
        let lines: String = METRICS.iter().filter_map(|m| m.line(old, new, args.noise)).collect();
        if lines.is_empty() {
            unchanged += 1;
        } else {
            say!("\n{}, {}{lines}", new.case, new.case.backend)?;
        }
    }
    say!("\n{unchanged} of {} common cases are within the noise.", pairs.len())?;
    for (name, these, others) in [("old", &old, &new), ("new", &new, &old)] {
        for record in these.iter().filter(|record| partner(record, others).is_none()) {
            say!("Only in {name}: {}", record.case)?;
        }
    }
    Ok(())
}

impl Metric {
    /// A line to append, if the metric changed.
    fn line(&self, old: &Record, new: &Record, noise_percent: u8) -> Option<String> {
        let [old, new] = [old, new].map(self.samples);
        let percent = 100.0 * change(&old, &new, f64::from(noise_percent) / 100.0)?;
        let [old, new] = [old, new].map(|samples| (self.show)(units::best(&samples)));
        let verdict = if percent < 0.0 { "better" } else { "worse" };
        Some(format!("\n  {:7}{old:>9} -> {new:>9} {percent:+7.1}%  {verdict}", self.name))
    }
}

/// The relative change of the best sample, if that is more than `noise` plus each side's spread
/// from its best to its median.
fn change(old: &[f64], new: &[f64], noise: f64) -> Option<f64> {
    let spread = |samples| units::median(samples) / units::best(samples) - 1.0;
    let ratio = units::best(new) / units::best(old);
    (ratio.max(ratio.recip()) - 1.0 > noise + spread(old) + spread(new)).then_some(ratio - 1.0)
}

/// The record of the same case, or failing that of the same case on another back end.
fn partner<'a>(record: &Record, others: &'a [Record]) -> Option<&'a Record> {
    let with_backend =
        |other: &Record| Case { backend: other.case.backend.clone(), ..record.case.clone() };
    let alike = others.iter().filter(|other| other.case == with_backend(other));
    alike.min_by_key(|other| other.case != record.case)
}

fn parse(text: &str) -> Result<Vec<Record>> {
    let is_report = serde_json::from_str::<Value>(text).is_ok_and(|v| v.get("records").is_some());
    let records = if is_report {
        serde_json::from_str(text).map(|report: Report| report.records)
    } else {
        serde_json::Deserializer::from_str(text).into_iter().collect()
    };
    let records = records.context("expected the results of `paper` or of `bench --json`")?;
    ensure!(!records.is_empty(), "it has no results");
    for record in &records {
        let has_runs = !record.prove_runs.is_empty() && !record.verify_runs.is_empty();
        ensure!(has_runs, "{} has no timed run", record.case);
    }
    Ok(records)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_must_pass_the_noise_and_both_spreads() {
        let (steady, scattered) = ([1.0, 1.0, 1.01], [1.0, 1.3, 1.6]);
        assert_eq!(change(&steady, &[1.04], 0.05), None);
        assert_eq!(change(&steady, &[1.25], 0.05), Some(0.25));
        assert_eq!(change(&scattered, &[1.25], 0.05), None);
        assert_eq!(change(&[1.25], &scattered, 0.05), None);
        assert_eq!(change(&scattered, &[0.5], 0.05), Some(-0.5));
    }
}
