//! `cargo xtask compare`: our benchmark and another program in turns, so both meet the same noise.

use std::process::Command;

use anyhow::{Context, Result, bail};
use serde_json::{Value, json};

use crate::bench::{Case, Grid};
use crate::process::{self, say};
use crate::units;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A shell command whose last line of output is its time: a number of seconds, or a JSON object
    /// with `prove_seconds`. `{hash}`, `{count}` and `{threads}` in it stand for those of the case
    #[arg(long, value_name = "COMMAND")]
    against: String,
    /// How often each side runs
    #[arg(long, value_name = "N", default_value_t = 5)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=10_000))]
    rounds: u32,
    #[command(flatten)]
    grid: Grid,
    /// Print one JSON object for each case, in place of the tables
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    args.grid.cases()?.iter().try_for_each(|case| compare(args, case))
}

fn compare(args: &Args, case: &Case) -> Result<()> {
    let row = |name: &str, ours: f64, theirs: f64| {
        let ratio = units::times(theirs / ours);
        let [ours, theirs] = [ours, theirs].map(units::seconds);
        if args.json { Ok(()) } else { say!("{name:8}{ours:>10}{theirs:>10}{ratio:>14}") }
    };
    if !args.json {
        say!("{case}, {}\nround         ours    theirs   theirs/ours", case.backend)?;
    }
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    for round in 0..args.rounds as usize {
        // The order alternates, so that neither side always follows the other.
        for is_ours in [round % 2 == 1, round % 2 == 0] {
            if is_ours {
                ours.push(case.measure(args.grid.runs)?.prove_seconds);
            } else {
                theirs.push(time_theirs(&args.against, case)?);
            }
        }
        row(&(round + 1).to_string(), ours[round], theirs[round])?;
    }
    row("best", units::best(&ours), units::best(&theirs))?;
    row("median", units::median(&ours), units::median(&theirs))?;

    let summary = json!({
        "case": case,
        "ours": ours,
        "theirs": theirs,
        "ratio_of_bests": units::best(&theirs) / units::best(&ours),
        "ratio_of_medians": units::median(&theirs) / units::median(&ours),
    });
    Ok(if args.json { say!("{summary}") } else { say!("") }?)
}

fn time_theirs(template: &str, case: &Case) -> Result<f64> {
    let command = template
        .replace("{hash}", &case.hash.to_string())
        .replace("{count}", &case.count.to_string())
        .replace("{threads}", &case.threads.to_string());
    process::stdout(Command::new("sh").args(["-c", &command]))
        .and_then(|output| read_seconds(&output))
        .with_context(|| format!("--against `{command}`"))
}

fn read_seconds(output: &str) -> Result<f64> {
    let line = output.trim().lines().next_back().context("it printed nothing")?.trim();
    let from_json = || serde_json::from_str::<Value>(line).ok()?["prove_seconds"].as_f64();
    match line.parse().ok().or_else(from_json) {
        Some(seconds) if seconds > 0.0 && seconds.is_finite() => Ok(seconds),
        _ => bail!("its last line is {line:?}, and must be a positive number of seconds"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_line_gives_the_seconds() {
        assert_eq!(read_seconds("warming up 3\n 1.5\r\n\n").unwrap(), 1.5);
        assert_eq!(read_seconds(r#"{"count": 8, "prove_seconds": 2e-1}"#).unwrap(), 0.2);
        for output in ["", "1.5\ndone", "15 ms", "0", "-1", "NaN", "inf", r#"{"seconds": 1}"#] {
            assert!(read_seconds(output).is_err(), "{output:?}");
        }
    }
}
