//! Benchmarks and whole-project checks, run as `cargo xtask`. The README describes each command.

mod bench;
mod compare;
mod machine;
mod process;
mod units;

use std::process::ExitCode;

use clap::Parser;

/// Benchmarks and whole-project checks for Flock.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Time the prover and the verifier, each case in a fresh process
    Bench(bench::Args),
    /// Alternate the benchmark with another program, and report the ratios
    Compare(compare::Args),
    /// Time one case in this process, and print its record
    #[command(hide = true)]
    Measure(bench::measure::Args),
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Bench(args) => bench::run(&args),
        Task::Compare(args) => compare::run(&args),
        Task::Measure(args) => bench::measure::run(&args),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if process::is_broken_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
