//! `cargo xtask paper`: the paper's evaluation, on the machine at hand.

mod plan;
mod plots;
mod published;
mod report;
mod tables;

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::value_parser;
use plan::Plan;
pub(crate) use report::Report;

use crate::process::say;
use crate::{files, machine, units};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Stop at 2^16 and time three proofs of each case
    #[arg(long)]
    quick: bool,
    /// The base-2 logarithms of the batch sizes [default: 10,12,14,16,18]
    #[arg(long, value_name = "LOG", value_delimiter = ',')]
    #[arg(value_parser = value_parser!(u32).range(0..=28))]
    log_count: Vec<u32>,
    /// The permutations on which the profiles are compared
    #[arg(long, value_name = "N", default_value_t = published::PROFILE_COUNT)]
    #[arg(value_parser = value_parser!(u64).range(1..=1 << 28))]
    profile_count: u64,
    /// Timed proofs of each case, after the warm-up [default: 7]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=10_000))]
    runs: Option<u32>,
    /// Skip cases that may need more [default: three quarters of the machine's memory]
    #[arg(long, value_name = "MIB")]
    max_memory_mib: Option<u32>,
    /// The folder for the results [default: target/paper]
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Args {
    fn plan(&self) -> Plan {
        let (largest, runs) = if self.quick { (16, 3) } else { (18, 7) };
        let mut log_counts = self.log_count.clone();
        if log_counts.is_empty() {
            log_counts.extend((10..=largest).step_by(2));
        }
        log_counts.sort_unstable();
        log_counts.dedup();
        let (profile_count, cores) = (self.profile_count, machine::threads());
        Plan { log_counts, profile_count, cores, runs: self.runs.unwrap_or(runs) }
    }

    fn memory_budget(&self) -> Option<u64> {
        let asked = self.max_memory_mib.map(|mebibytes| u64::from(mebibytes) << 20);
        asked.or_else(|| Some(machine::memory()? / 4 * 3))
    }
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let out = args.out.clone().unwrap_or_else(|| files::workspace().join("target/paper"));
    fs::create_dir_all(&out).with_context(|| format!("cannot create {}", out.display()))?;
    let mut report = Report::resume_or_start(&out, args.plan())?;
    machine::keep_awake();

    let cases = report.plan.cases();
    for (number, case) in (1..).zip(&cases) {
        // A laptop can be unplugged at any time, so this is asked before every case.
        machine::warnings().into_iter().for_each(|warning| report.warn(warning));
        eprint!("[{number:2}/{}] {case}: ", cases.len());
        if report.find(case).is_some() {
            eprintln!("done earlier");
        } else if let Err(reason) = case.check_size(args.memory_budget()) {
            eprintln!("skipped: {reason}");
            report.skipped.push(format!("{case}: {reason}"));
        } else {
            let record = case.measure(report.plan.runs).inspect_err(|_| eprintln!("failed"))?;
            eprintln!("{}", units::rate(record.throughput()));
            report.records.push(record);
            report.save(&out)?;
        }
    }
    report.complete = true;
    report.save(&out)?;

    let tables = tables::markdown(&report);
    for (name, text) in plots::all(&report)?.iter().chain([&("results.md", tables.clone())]) {
        files::write(&out.join(name), text)?;
    }
    say!("{tables}")?;
    eprintln!("The tables, the plots and results.json are in {}", out.display());
    Ok(())
}
