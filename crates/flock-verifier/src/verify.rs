//! Verifies a statement from its proof file, one segment at a time.

use std::io::Read;

use flock_circuits::{Statement, limits};
use flock_ringswitch::BooleanScheme;
use flock_transcript::{Ledger, Rejection};

use crate::config::Protocol;
use crate::file::{Header, Segment};
use crate::segments::{self, Crossing};
use crate::{Config, Error, ProofFile};

/// Verifies that the file `proof` proves `statement`, under the built-in configuration that it names.
pub fn verify(statement: &dyn Statement, proof: impl Read) -> Result<Summary, Error> {
    ProofFile::open(proof)?.verify(statement)
}

/// Verifies that the file `proof` proves `statement`, under a scheme of the caller's own.
pub fn verify_with(
    scheme: &impl BooleanScheme,
    statement: &dyn Statement,
    proof: impl Read,
) -> Result<Summary, Error> {
    let file = ProofFile::open(proof)?;
    match file.header().config() {
        Some(_) => Err(Error::BuiltInScheme),
        None => file.verify_under(scheme, statement),
    }
}

impl<R: Read> ProofFile<R> {
    /// Goes on as [`verify`] does. No segment may have been read yet.
    pub fn verify(self, statement: &dyn Statement) -> Result<Summary, Error> {
        let config = self.header().config().ok_or(Error::CustomScheme)?;
        self.verify_under(&*config.protocol(), statement)
    }

    fn verify_under(
        mut self,
        protocol: &dyn Protocol,
        statement: &dyn Statement,
    ) -> Result<Summary, Error> {
        self.check_whole()?;
        self.header().check(statement)?;
        let mut summary = Summary::new(self.header());
        let mut before = Crossing::default();
        while let Some(segment) = self.next_segment()? {
            let (header, index) = (self.header(), segment.index());
            let after = crossing_after(header, statement, &segment)?;
            let relation = segments::relation(statement, &before, &after)?;
            let verdict = protocol.verify(
                &relation,
                &header.context(index, &before, &after),
                segment.proof(),
            );
            verdict.map_err(|reason| Error::Rejected { segment: index, reason })?;
            summary = summary.with_ledger(&protocol.ledger(&relation));
            before = after;
        }
        Ok(summary.with_file_bytes(self.position()))
    }
}

/// Where rules are lists, a built-in proof must have a byte for every so many instances. Honest
/// proofs have several, and so a short file cannot make the verifier compile long rules.
const INSTANCES_PER_BYTE: u64 = 32;

/// The crossing at the end of `segment`, if its proof is long enough to be worth compiling rules for.
pub(crate) fn crossing_after(
    header: &Header,
    statement: &dyn Statement,
    segment: &Segment,
) -> Result<Crossing, Error> {
    let [start, end] = [segment.index(), segment.index() + 1].map(|i| header.cut().start(i));
    let shortest = (end - start).min(limits::LISTED_SEGMENT) / INSTANCES_PER_BYTE;
    if header.config().is_some() && (segment.proof().len() as u64) < shortest {
        return Err(Error::Rejected { segment: segment.index(), reason: Rejection::Truncated });
    }
    Crossing::read(statement, end, segment.crossing())
}

/// The figures of a proof.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Summary {
    config: Option<Config>,
    segments: u64,
    security_bits: f64,
    file_bytes: u64,
}

impl Summary {
    /// The figures before any segment is counted.
    pub fn new(header: &Header) -> Self {
        let (config, segments) = (header.config(), header.cut().segments());
        Self { config, segments, security_bits: Ledger::default().security_bits(), file_bytes: 0 }
    }

    /// The same with the rounds of one more segment.
    #[must_use]
    pub fn with_ledger(self, ledger: &Ledger) -> Self {
        Self { security_bits: self.security_bits.min(ledger.security_bits()), ..self }
    }

    /// The same with this length of file.
    #[must_use]
    pub fn with_file_bytes(self, file_bytes: u64) -> Self {
        Self { file_bytes, ..self }
    }

    /// The built-in configuration, unless the scheme is a custom one.
    pub fn config(&self) -> Option<Config> {
        self.config
    }

    /// The number of segments in the whole proof.
    pub fn segments(&self) -> u64 {
        self.segments
    }

    /// The bits of the weakest round of any segment in the file, or 128 if it has none.
    pub fn security_bits(&self) -> f64 {
        self.security_bits
    }

    /// The length of the file, statement included.
    pub fn file_bytes(&self) -> u64 {
        self.file_bytes
    }
}
