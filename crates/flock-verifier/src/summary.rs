//! What a prover or a verifier reports of a proof.

use flock_transcript::Ledger;

use crate::{Config, Header};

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
    #[doc(hidden)]
    pub fn new(header: &Header) -> Self {
        let (config, segments) = (header.config(), header.cut().segments());
        Self { config, segments, security_bits: Ledger::default().security_bits(), file_bytes: 0 }
    }

    /// The same with the rounds of one more segment.
    #[must_use]
    #[doc(hidden)]
    pub fn with_ledger(self, ledger: &Ledger) -> Self {
        Self { security_bits: self.security_bits.min(ledger.security_bits()), ..self }
    }

    /// The same with this length of file.
    #[must_use]
    #[doc(hidden)]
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
