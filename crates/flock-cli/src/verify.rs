//! `verify`: checks a proof, and that it proves what the caller expects.

use std::io::{BufReader, Read};

use flock_circuits::{Claim, Error};
use flock_input::{Text, checksums, circuit, signatures, value};
use flock_verifier::{Config, ProofFile};

use crate::args::Verify;
use crate::failure::{At, Failure, Result};
use crate::report::Report;
use crate::source::Source;
use crate::{console, expected, report};

/// Starts reading a proof of a built-in statement under a built-in configuration.
pub(crate) fn open(proof: &Source) -> Result<(ProofFile<impl Read>, Config, Claim)> {
    let file = ProofFile::open(BufReader::new(proof.open().at(proof)?)).at(proof)?;
    let config = file.header().config().ok_or(flock_verifier::Error::CustomScheme).at(proof)?;
    let claim = file.header().claim().at(proof)?;
    Ok((file, config, claim))
}

fn entries(list: &Source, args: &Verify) -> Result<Vec<flock_signatures::Entry>> {
    let options = signatures::Options::new().with_scheme(args.scheme);
    let options = options.with_files(|name| list.beside(name).open());
    signatures::entries(Text::new(list.open().at(list)?), &options).at(list)
}

pub(crate) fn run(args: &Verify, json: bool) -> Result<()> {
    let statement =
        args.statement.as_ref().map(|file| file.read(flock_input::statement)).transpose()?;
    let checksums = args.checksums.as_ref().map(|file| file.read(checksums::read)).transpose()?;
    let listed = args.signatures.as_ref().map(|list| entries(list, args)).transpose()?;
    let end = args.end.as_deref().map(value::state).transpose().at("--end")?;
    let (file, config, claim) = open(&args.proof)?;
    let read_circuit = |text: Text| match args.bit_order {
        Some(order) => circuit::bristol(text, order),
        None => circuit::bristol_of(text, &claim),
    };
    let circuit = args.circuit.as_ref().map(|file| file.read(read_circuit)).transpose()?;
    let reject = |reason: String| Failure::rejection(reason).at(&args.proof);

    if let Some((expected, source)) = statement.zip(args.statement.as_ref()) {
        expected::statement(&claim, &expected, source).map_err(reject)?;
    }
    if let Some((lines, source)) = checksums.zip(args.checksums.as_ref()) {
        expected::checksums(&claim, &lines, source, args.ignore_missing).map_err(reject)?;
    }
    if let Some((entries, source)) = listed.zip(args.signatures.as_ref()) {
        expected::signatures(&claim, &entries, source).map_err(reject)?;
    }
    args.root.iter().try_for_each(|root| expected::root(&claim, root)).map_err(reject)?;
    end.iter().try_for_each(|end| expected::end(&claim, end)).map_err(reject)?;
    if args.require_zk && !config.is_zero_knowledge() {
        return Err(reject("it is not zero-knowledge, and --require-zk demands that".into()));
    }
    if circuit.is_some() && !matches!(claim, Claim::Circuit(_)) {
        return Err(reject(format!("it is about a {}, not a circuit", claim.kind())));
    }
    let statement = claim.compound(circuit.as_ref()).map_err(|error| match error {
        Error::CircuitMissing => {
            Failure::error("it is about a circuit: name its file with --circuit").at(&args.proof)
        }
        other => reject(other.to_string()),
    })?;

    let summary = file.verify(&*statement).at(&args.proof)?;
    let report = Report::new(&claim, config, &summary).with_circuit(circuit.as_ref());
    if let Some(required) = args.min_security.filter(|&bits| summary.security_bits() < bits) {
        let bits = report::round_down(summary.security_bits());
        return Err(reject(format!("it has {bits} bits of security, and {required} are required")));
    }
    if let Some(circuit) = &circuit {
        console::note(report::bit_order(circuit.bit_order()));
    }
    if json {
        return console::print_json(&report);
    }
    console::print(|out| {
        report.write_statement(out)?;
        writeln!(out, "The proof is valid: {}", report.figures())
    })
}
