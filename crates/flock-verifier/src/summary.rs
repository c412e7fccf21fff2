//! What a prover or a verifier reports of a proof.

use flock_transcript::{Format, Ledger, Shortfall};

use crate::{Config, Fold, Header};

/// The figures of a proof.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Summary {
    format: Format,
    config: Option<Config>,
    fold: Fold,
    segments: u64,
    security_bits: f64,
    shortfall: Option<Shortfall>,
    file_bytes: u64,
}

impl Summary {
    /// The figures before any segment is counted.
    #[doc(hidden)]
    pub fn new(header: &Header) -> Self {
        let (config, segments) = (header.config(), header.cut().segments());
        let (format, security_bits) = (header.format(), Ledger::default().security_bits());
        let fold = header.fold();
        Self { format, config, fold, segments, security_bits, shortfall: None, file_bytes: 0 }
    }

    /// The same with the rounds of one more segment, whose scheme aims for `target` bits.
    #[must_use]
    #[doc(hidden)]
    pub fn with_ledger(self, ledger: &Ledger, target: u32) -> Self {
        let shortfalls = self.shortfall.into_iter().chain(ledger.require(target).err());
        let shortfall = shortfalls.min_by(|a, b| a.reached.total_cmp(&b.reached));
        Self { security_bits: self.security_bits.min(ledger.security_bits()), shortfall, ..self }
    }

    /// The same with this length of file.
    #[must_use]
    #[doc(hidden)]
    pub fn with_file_bytes(self, file_bytes: u64) -> Self {
        Self { file_bytes, ..self }
    }

    /// The format of the file.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The built-in configuration, unless the scheme is a custom one.
    pub fn config(&self) -> Option<Config> {
        self.config
    }

    /// Whether the proof is zero-knowledge. That it hides rests on its prover's randomness, which no
    /// verifier can check.
    pub fn is_zero_knowledge(&self) -> bool {
        self.config.is_some_and(Config::is_zero_knowledge)
    }

    /// Whether the segments' proofs are folded into one, and whether that can be joined to others.
    pub fn fold(&self) -> Fold {
        self.fold
    }

    /// The number of segments in the whole proof.
    pub fn segments(&self) -> u64 {
        self.segments
    }

    /// The bits of the weakest round of any segment in the file, or 128 if it has none.
    pub fn security_bits(&self) -> f64 {
        self.security_bits
    }

    /// The weakest round, if it has fewer bits than the scheme aims for.
    pub fn shortfall(&self) -> Option<Shortfall> {
        self.shortfall
    }

    /// The length of the file, statement included.
    pub fn file_bytes(&self) -> u64 {
        self.file_bytes
    }
}
