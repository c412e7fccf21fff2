//! Says what a proof file's bytes are spent on, without judging them.

use std::io::Read;

use flock_circuits::{Compound, Statement};

use crate::segments::Crossing;
use crate::verify::trace;
use crate::{Error, ProofFile, Summary};

/// What a proof file holds. It says nothing of whether the proof is valid.
#[derive(Clone, Debug, PartialEq)]
pub struct Inspection {
    summary: Summary,
    is_traced: bool,
    parts: Vec<(&'static str, u64)>,
}

impl Inspection {
    /// The figures that the proof has if it is valid.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// Whether the protocol was followed to the end of each segment. If not, some bytes may be just
    /// `proofs`, and the summary's security bits miss their rounds.
    pub fn is_traced(&self) -> bool {
        self.is_traced
    }

    /// The bytes by part, which add up to the file.
    pub fn parts(&self) -> &[(&'static str, u64)] {
        &self.parts
    }
}

impl<R: Read> ProofFile<R> {
    /// Reads the rest of the file. It takes the `statement` to tell the parts of a proof apart, and
    /// a whole file under a built-in configuration.
    pub fn inspect(self, statement: Option<&dyn Statement>) -> Result<Inspection, Error> {
        self.inspect_compound(statement.map(|statement| statement as _))
    }

    /// The same for a statement of any number of circuits.
    pub fn inspect_compound(
        mut self,
        statement: Option<&dyn Compound>,
    ) -> Result<Inspection, Error> {
        let usable = |statement: &&dyn Compound| {
            self.check_whole().and_then(|()| self.header().check(*statement)).is_ok()
        };
        let mut tracer = statement.filter(usable).zip(self.header().config());
        let (mut summary, mut crossing) = (Summary::new(self.header()), Crossing::default());
        let mut parts = Vec::new();
        add(&mut parts, "statement", self.header().statement().len());
        while let Some(segment) = self.next_segment()? {
            let mut rest = segment.proof().len();
            let traced = tracer.and_then(|(statement, config)| {
                let traced = config.with_protocol(|protocol| {
                    trace(protocol, self.header(), statement, &mut crossing, &segment)
                });
                let (trace, ledger) = traced.ok()?;
                for (part, bytes) in trace.parts {
                    add(&mut parts, part, bytes);
                    rest -= bytes;
                }
                summary = summary.with_ledger(&ledger, config.parameters().bits());
                trace.verdict.ok()
            });
            // Rules are not worth compiling for a file that has stopped following the protocol.
            tracer = traced.and(tracer);
            add(&mut parts, "proofs", rest);
            add(&mut parts, "crossing values", segment.crossing().len());
        }
        let contents: u64 = parts.iter().map(|(_, bytes)| bytes).sum();
        parts.push(("envelope", self.position() - contents));
        let summary = summary.with_file_bytes(self.position());
        Ok(Inspection { summary, is_traced: tracer.is_some(), parts })
    }
}

fn add(parts: &mut Vec<(&'static str, u64)>, part: &'static str, bytes: usize) {
    match parts.iter_mut().find(|(name, _)| *name == part) {
        Some((_, total)) => *total += bytes as u64,
        None if bytes > 0 => parts.push((part, bytes as u64)),
        None => {}
    }
}
