//! What is said of a proof that was made or checked.

use std::fmt::Display;
use std::io::{self, Write};

use flock_circuits::{Bristol, Claim};
use flock_verifier::{Config, Fold, Shard, Summary};
use serde::Serialize;

use crate::words::{self, counted, round_down};

/// A statement with the figures of its proof. With serde it is what `--json` prints.
#[derive(Debug, Serialize)]
pub struct Report {
    statement: Claim,
    format: u32,
    zero_knowledge: bool,
    pub(crate) folded: bool,
    foldable: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    bit_order: Option<&'static str>,
    profile: &'static str,
    pcs: &'static str,
    commit_hash: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    security_bits: Option<f64>,
    segments: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    shard: Option<String>,
    proof_bytes: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    backend: Option<String>,
}

impl Report {
    /// The report on a proof of `statement`.
    pub fn new(statement: Claim, config: Config, summary: &Summary) -> Self {
        Self {
            statement,
            format: summary.format().number(),
            zero_knowledge: summary.is_zero_knowledge(),
            folded: summary.fold() != Fold::Apart,
            foldable: summary.fold() == Fold::Foldable,
            bit_order: None,
            profile: config.profile().name(),
            pcs: config.pcs().name(),
            commit_hash: config.commit_hash().name(),
            security_bits: Some(round_down(summary.security_bits())),
            segments: summary.segments(),
            shard: None,
            proof_bytes: summary.file_bytes(),
            backend: None,
        }
    }

    /// The same of one part.
    #[must_use]
    pub fn with_shard(self, shard: Option<Shard>) -> Self {
        Self { shard: shard.map(|shard| shard.to_string()), ..self }
    }

    /// The same with the bit order of its circuit.
    #[must_use]
    pub fn with_circuit(self, circuit: Option<&Bristol>) -> Self {
        Self { bit_order: circuit.map(|circuit| circuit.bit_order().name()), ..self }
    }

    /// The same with the back end that made the proof.
    #[must_use]
    pub fn with_backend(self, backend: impl Display) -> Self {
        Self { backend: Some(backend.to_string()), ..self }
    }

    /// The same with other bits, or none, for a proof whose rounds were not followed.
    #[must_use]
    pub fn with_security_bits(self, security_bits: Option<f64>) -> Self {
        Self { security_bits, ..self }
    }

    /// The statement.
    pub fn statement(&self) -> &Claim {
        &self.statement
    }

    /// The figures, on one line.
    pub fn figures(&self) -> String {
        let Self { profile, pcs, commit_hash, proof_bytes, .. } = self;
        let part = self.shard.as_ref().map_or(String::new(), |shard| format!("part {shard} of "));
        let bits = self.security_bits.map_or(String::new(), |bits| format!(", {bits} bits"));
        let segments = counted(self.segments, "segment", "segments");
        let format =
            if self.format > 1 { format!("format {}, ", self.format) } else { String::new() };
        let hiding = if self.zero_knowledge { "zero knowledge, " } else { "" };
        let folded = [(self.foldable, "foldable, "), (self.folded, "folded, ")];
        let folded = folded.iter().find(|(is_so, _)| *is_so).map_or("", |(_, word)| word);
        let config = format!("{format}{hiding}{folded}{profile}, {pcs}, {commit_hash}");
        format!("{proof_bytes} bytes, {part}{segments}{bits} ({config})")
    }

    /// The statement in words, with every public value.
    pub fn write_statement(&self, out: &mut dyn Write) -> io::Result<()> {
        words::write_statement(&self.statement, out)
    }
}
