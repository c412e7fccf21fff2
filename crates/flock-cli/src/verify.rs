//! `verify`: checks a proof, and that it proves what the caller expects.

use flock_input::value;
use flock_report::{At, Expectations, Result};

use crate::args::Verify;
use crate::console;

pub(crate) fn run(args: &Verify, json: bool) -> Result<()> {
    let report = expectations(args)?.verify(&args.proof)?;
    if json {
        return console::print_json(&report);
    }
    console::print(|out| {
        report.write_statement(out)?;
        writeln!(out, "The proof is valid: {}", report.figures())
    })
}

fn expectations(args: &Verify) -> Result<Expectations> {
    let mut expected = Expectations::new(&console::listener());
    if let Some(statement) = &args.statement {
        expected = expected.with_statement(statement.clone())?;
    }
    if let Some(list) = &args.checksums {
        expected = expected.with_checksums(list.clone(), args.ignore_missing)?;
    }
    if let Some(list) = &args.signatures {
        expected = expected.with_signatures(list.clone(), args.scheme)?;
    }
    if let Some(root) = args.root {
        expected = expected.with_root(root);
    }
    if let Some(end) = &args.end {
        expected = expected.with_end(value::state(end).at("--end")?);
    }
    if let Some(circuit) = &args.circuit {
        expected = expected.with_circuit(circuit.clone(), args.bit_order);
    }
    Ok(expected.with_zero_knowledge(args.require_zk).with_min_security(args.min_security))
}
