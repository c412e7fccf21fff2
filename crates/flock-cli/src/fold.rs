//! `fold`: joins foldable proofs.

use std::io::BufWriter;

use flock_report::Result;
use flock_task::Options;

use crate::args::Fold;
use crate::console;
use crate::output::Output;

pub(crate) fn run(args: &Fold, json: bool) -> Result<()> {
    let output = Output::new(&args.output, args.proofs.iter().chain(&args.circuit))?;
    let mut options = args.machine.set(Options::default());
    if args.foldable {
        options.fold = flock_prover::Fold::Foldable;
    }
    let report = output.write("fold", |file| {
        let (circuit, listener) = (args.circuit.as_ref(), console::listener());
        flock_task::fold(&args.proofs, circuit, &options, &listener, drop, BufWriter::new(file))
    })?;
    if json {
        return console::print_json(&report);
    }
    console::print(|out| {
        report.write_statement(out)?;
        writeln!(out, "Wrote {}: {}", output.name(), report.figures())
    })
}
