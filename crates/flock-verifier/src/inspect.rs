//! Says what a proof file's bytes are spent on, without judging them.

use std::io::Read;

use flock_circuits::{Compound, Statement};

use crate::segments::Crossing;
use crate::verify::trace;
use crate::{Error, Fold, Ledger, ProofFile, Summary, folded};

type Parts = Vec<(&'static str, u64)>;

/// What a proof file holds. It says nothing of whether the proof is valid.
#[derive(Clone, Debug, PartialEq)]
pub struct Inspection {
    summary: Summary,
    is_traced: bool,
    parts: Vec<(&'static str, u64)>,
    ledger: Ledger,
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

    /// Every challenge of the weakest segment that was followed. For a folded proof, those of a leaf,
    /// of a node, of the top and of the merges.
    pub fn ledger(&self) -> &Ledger {
        &self.ledger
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
        let (statement, mut parts) = (statement.filter(usable), Vec::new());
        add(&mut parts, "statement", self.header().statement().len());
        let (ledger, is_traced) = match self.header().fold() {
            Fold::Apart => self.follow_segments(statement, &mut parts)?,
            _ => self.follow_trees(statement, &mut parts)?,
        };
        let contents: u64 = parts.iter().map(|(_, bytes)| bytes).sum();
        parts.push(("envelope", self.position() - contents));
        let target = self.header().config().map_or(0, |config| config.parameters().bits());
        let summary = Summary::new(self.header()).with_ledger(&ledger, target);
        Ok(Inspection {
            summary: summary.with_file_bytes(self.position()),
            is_traced,
            parts,
            ledger,
        })
    }

    fn follow_trees(
        &mut self,
        statement: Option<&dyn Compound>,
        parts: &mut Parts,
    ) -> Result<(Ledger, bool), Error> {
        let (room, mut ledger) = (self.room()?, None);
        add(parts, "circuits", room.outline().len());
        while let Some(branch) = self.next_branch()? {
            let [state, tickets, mut rest] = branch.tree().sizes();
            let trace = |statement| folded::trace(self.header(), &room, &branch, statement).ok();
            let (rounds, spent) = statement.and_then(trace).unzip();
            for (part, bytes) in spent.unwrap_or_default() {
                add(parts, part, bytes);
                rest -= bytes;
            }
            ledger = rounds;
            add(parts, "proofs", rest);
            add(parts, "carried claims", state);
            add(parts, "tickets", tickets);
        }
        Ok(ledger.map_or((Ledger::default(), false), |ledger| (ledger, true)))
    }

    fn follow_segments(
        &mut self,
        statement: Option<&dyn Compound>,
        parts: &mut Parts,
    ) -> Result<(Ledger, bool), Error> {
        let mut tracer = statement.zip(self.header().config());
        let (mut weakest, mut crossing) = (Ledger::default(), Crossing::default());
        while let Some(segment) = self.next_segment()? {
            let mut rest = segment.proof().len();
            let traced = tracer.and_then(|(statement, config)| {
                let traced = config.with_protocol(|protocol| {
                    trace(protocol, self.header(), statement, &mut crossing, &segment)
                });
                let (trace, ledger) = traced.ok()?;
                for (part, bytes) in trace.parts {
                    add(parts, part, bytes);
                    rest -= bytes;
                }
                if weakest.rounds().is_empty() || ledger.security_bits() < weakest.security_bits() {
                    weakest = ledger;
                }
                trace.verdict.ok()
            });
            // Rules are not worth compiling for a file that has stopped following the protocol.
            tracer = traced.and(tracer);
            add(parts, "proofs", rest);
            add(parts, "crossing values", segment.crossing().len());
        }
        Ok((weakest, tracer.is_some()))
    }
}

fn add(parts: &mut Parts, part: &'static str, bytes: usize) {
    match parts.iter_mut().find(|(name, _)| *name == part) {
        Some((_, total)) => *total += bytes as u64,
        None if bytes > 0 => parts.push((part, bytes as u64)),
        None => {}
    }
}
