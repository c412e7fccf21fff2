#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod args;
mod console;
mod fold;
mod inspect;
mod merge;
mod output;
mod prove;
mod security;
mod verify;

use std::process::ExitCode;

use args::{Cli, Command};
use clap::{CommandFactory, Parser};
use flock_report::Result;

fn main() -> ExitCode {
    let Cli { command, json } = Cli::parse();
    let outcome = match command {
        Command::Prove(statement) => prove::run(&statement, json),
        Command::Verify(args) => verify::run(&args, json),
        Command::Inspect(args) => inspect::run(&args, json),
        Command::Security(args) => security::run(&args, json),
        Command::Merge(args) => merge::run(&args, json),
        Command::Fold(args) => fold::run(&args, json),
        Command::Completions { shell } => completions(shell),
    };
    let Err(failure) = outcome else { return ExitCode::SUCCESS };
    let (label, status) = if failure.is_rejection() { ("rejected", 1) } else { ("error", 2) };
    console::tell(label, &failure.to_string());
    ExitCode::from(status)
}

fn completions(shell: clap_complete::Shell) -> Result<()> {
    // The generator panics if its writer fails, which memory does not.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), env!("CARGO_BIN_NAME"), &mut script);
    console::print(|out| out.write_all(&script))
}
