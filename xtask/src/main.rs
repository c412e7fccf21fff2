//! Benchmarks and whole-project checks, run as `cargo xtask`. The README describes each command.

mod bench;
mod cargo;
mod compare;
mod diff;
mod files;
mod fuzz;
mod machine;
mod mutants;
mod outside;
mod paper;
mod process;
mod sanitize;
mod units;
mod vectors;
mod web;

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
    /// Run the paper's evaluation, and write tables and plots
    Paper(paper::Args),
    /// Show what changed between two sets of results, beyond their noise
    Diff(diff::Args),
    /// Prove and verify public test data through the binary
    Vectors(vectors::Args),
    /// Build and run three programs outside the checkout, as a new user would
    Outside,
    /// Write the npm package and the page that verify proofs to target/web
    Web,
    /// Fuzz the readers of untrusted input
    Fuzz(fuzz::Args),
    /// Check that every small change to the verifier fails a test
    Mutants(mutants::Args),
    /// Run the kernels' tests under AddressSanitizer
    Sanitize(sanitize::Args),
    /// Time one case in this process, and print its record
    #[command(hide = true)]
    Measure(bench::measure::Args),
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Bench(args) => bench::run(&args),
        Task::Compare(args) => compare::run(&args),
        Task::Paper(args) => paper::run(&args),
        Task::Diff(args) => diff::run(&args),
        Task::Vectors(args) => vectors::run(&args),
        Task::Outside => outside::run(),
        Task::Web => web::run(),
        Task::Fuzz(args) => fuzz::run(&args),
        Task::Mutants(args) => mutants::run(&args),
        Task::Sanitize(args) => sanitize::run(&args),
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
