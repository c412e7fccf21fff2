//! `inspect`: what a file claims, and what its bytes are spent on.

use std::collections::BTreeMap;

use flock_circuits::Claim;
use flock_input::circuit;
use serde::Serialize;

use crate::args::Inspect;
use crate::failure::{At, Failure, Result};
use crate::report::Report;
use crate::{console, verify};

/// A secret input takes one byte of a file, and a place in every row that is shown. This many places
/// are shown on the file's word alone.
const UNCHECKED_SECRETS: u64 = 1 << 20;

#[derive(Serialize)]
struct Object<'a> {
    checked: bool,
    #[serde(flatten)]
    report: Report<'a>,
    instances: u64,
    segment_size: u64,
    parts: BTreeMap<&'static str, u64>,
}

pub(crate) fn run(args: &Inspect, json: bool) -> Result<()> {
    let (file, config, claim) = verify::open(&args.proof)?;
    let read_circuit = |text: flock_input::Text| circuit::bristol_of(text, &claim);
    let circuit = args.circuit.as_ref().map(|file| file.read(read_circuit)).transpose()?;
    let (shard, cut) = (file.shard(), file.header().cut());
    let statement = claim.compound(circuit.as_ref()).ok();
    if let (None, Claim::Circuit(rows)) = (&statement, &claim) {
        let secrets = rows.inputs(0).filter(Option::is_none).count() as u64;
        if rows.rows() as u64 * secrets > UNCHECKED_SECRETS {
            let reason = "its statement is too long to show unless --circuit names its circuit";
            return Err(Failure::error(reason).at(&args.proof));
        }
    }
    let inspection = file.inspect_compound(statement.as_deref()).at(&args.proof)?;
    let mut report = Report::new(&claim, config, inspection.summary()).with_shard(shard);
    if !inspection.is_traced() {
        report.security_bits = Some(config.parameters().bits().into());
    }

    let (instances, segment_size) = (cut.instances(), cut.segment_size());
    if json {
        let parts = inspection.parts().iter().copied().collect();
        let object = Object { checked: false, report, instances, segment_size, parts };
        return console::print_json(&object);
    }
    console::print(|out| {
        report.write_statement(out)?;
        writeln!(out, "{}", report.figures())?;
        for (part, bytes) in inspection.parts() {
            writeln!(out, "{bytes:>12}  {part}")?;
        }
        let items = if matches!(claim, Claim::Signatures(_)) { "Signatures" } else { "Instances" };
        writeln!(out, "{items}: {instances}, up to {segment_size} in a segment")?;
        if !inspection.is_traced() {
            writeln!(out, "The bits are the profile's target: the proofs could not be followed.")?;
        }
        writeln!(out, "Nothing was checked: `verify` says whether any of this is true.")
    })
}
