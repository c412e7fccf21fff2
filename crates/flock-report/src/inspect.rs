//! What a file claims, and what its bytes are spent on.

use std::collections::BTreeMap;
use std::io::{self, Write};

use flock_circuits::Claim;
use flock_input::{Text, circuit};
use flock_verifier::{Config, Ledger};
use serde::{Serialize, Serializer};

use crate::{At, Failure, Listener, Report, Result, Source, verify};

/// A secret input takes one byte of a file, and a place in every row that is shown. This many places
/// are shown on the file's word alone.
const UNCHECKED_SECRETS: u64 = 1 << 20;

/// What a proof file or a part says of itself, unchecked. With serde it is what `inspect --json` prints.
#[derive(Debug, Serialize)]
pub struct Inspection {
    checked: bool,
    #[serde(flatten)]
    report: Report,
    instances: u64,
    segment_size: u64,
    #[serde(serialize_with = "by_name")]
    parts: Vec<(&'static str, u64)>,
    #[serde(skip)]
    is_traced: bool,
    #[serde(skip)]
    ledger: Ledger,
    #[serde(skip)]
    config: Config,
}

fn by_name<S: Serializer>(parts: &[(&str, u64)], to: S) -> std::result::Result<S::Ok, S::Error> {
    BTreeMap::from_iter(parts.iter().copied()).serialize(to)
}

impl Inspection {
    /// Reads `proof`. The parts of a `circuit` statement's proofs are told apart only with its `circuit`.
    pub fn new(proof: &Source, circuit: Option<&Source>, listener: &Listener) -> Result<Self> {
        let (file, config, claim) = verify::open(proof, listener)?;
        let read_circuit = |text: Text| circuit::bristol_of(text, &claim.members()[0]);
        let circuit = circuit.map(|file| file.read(listener, read_circuit)).transpose()?;
        let (shard, cut) = (file.shard(), file.header().cut());
        let statement = claim.compound(circuit.as_ref()).ok();
        let secrets = claim.members().iter().map(|member| match member {
            Claim::Circuit(rows) => {
                rows.rows() as u64 * rows.inputs(0).filter(Option::is_none).count() as u64
            }
            _ => 0,
        });
        if statement.is_none() && secrets.fold(0, u64::saturating_add) > UNCHECKED_SECRETS {
            let reason = "its statement is too long to show unless --circuit names its circuit";
            return Err(Failure::error(reason).at(proof));
        }
        let found = file.inspect_compound(statement.as_deref()).at(proof)?;
        drop(statement);
        let mut report = Report::new(claim, config, found.summary()).with_shard(shard);
        if !found.is_traced() {
            report = report.with_security_bits(Some(config.parameters().bits().into()));
        }
        let (instances, segment_size) = (cut.instances(), cut.segment_size());
        let (parts, is_traced) = (found.parts().into(), found.is_traced());
        Ok(Self {
            checked: false,
            report,
            instances,
            segment_size,
            parts,
            is_traced,
            config,
            ledger: found.ledger().clone(),
        })
    }

    /// The configuration that it names.
    pub fn config(&self) -> Config {
        self.config
    }

    /// Whether its segments are folded.
    pub fn is_folded(&self) -> bool {
        self.report.folded
    }

    /// The rounds of its weakest segment or of its folding, if its proofs could be followed.
    pub fn ledger(&self) -> Option<&Ledger> {
        self.is_traced.then_some(&self.ledger)
    }

    /// All of it in words.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let Self { report, instances, segment_size, .. } = self;
        report.write_statement(out)?;
        writeln!(out, "{}", report.figures())?;
        for (part, bytes) in &self.parts {
            writeln!(out, "{bytes:>12}  {part}")?;
        }
        let sizes = format!("{instances}, up to {segment_size} in a segment");
        match report.statement() {
            Claim::All(_) => {}
            Claim::Signatures(_) => writeln!(out, "Signatures: {sizes}")?,
            _ => writeln!(out, "Instances: {sizes}")?,
        }
        if !self.is_traced {
            writeln!(out, "The bits are the profile's target: the proofs could not be followed.")?;
        }
        Ok(())
    }
}
