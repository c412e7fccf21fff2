//! The result of measuring a case.

use serde::{Deserialize, Serialize};

use super::Case;

/// What was measured of a [`Case`]: one line of `--json`. The README explains each key.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Record {
    #[serde(flatten)]
    pub(crate) case: Case,
    pub(crate) cpu: String,
    pub(crate) commit: String,
    pub(crate) prove_seconds: f64,
    pub(crate) first_prove_seconds: f64,
    pub(crate) statement_seconds: f64,
    pub(crate) verify_seconds: f64,
    pub(crate) proof_bytes: u64,
    pub(crate) peak_rss_bytes: u64,
    pub(crate) native_seconds: f64,
    pub(crate) phases: Phases,
    pub(crate) prove_runs: Vec<f64>,
    pub(crate) verify_runs: Vec<f64>,
    #[serde(flatten)]
    pub(crate) bare: Option<Bare>,
}

/// The bare batch that signatures, or a node, are compared with.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Bare {
    /// Those that the signatures need, or the BLAKE3 compressions that a node is weighed against.
    pub(crate) hashes: u64,
    /// Of both proofs.
    pub(crate) segments: u64,
    pub(crate) bare_seconds: f64,
    pub(crate) bare_verify_seconds: f64,
}

impl Record {
    /// Evaluations, or signatures, proved each second.
    pub(crate) fn throughput(&self) -> f64 {
        self.case.batches().map(|batch| batch.count).sum::<u64>() as f64 / self.prove_seconds
    }
}

/// The seconds that a proof spent in each phase.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Phases {
    pub(crate) witness: f64,
    pub(crate) commit: f64,
    pub(crate) glue: f64,
    pub(crate) zerocheck: f64,
    pub(crate) lincheck: f64,
    pub(crate) open: f64,
}

impl Phases {
    pub(crate) const NAMES: [&str; 6] =
        ["witness", "commit", "glue", "zerocheck", "lincheck", "open"];

    /// Each phase's share of the time, in the order of [`NAMES`](Self::NAMES).
    pub(crate) fn percentages(self) -> [f64; 6] {
        let all = [self.witness, self.commit, self.glue, self.zerocheck, self.lincheck, self.open];
        all.map(|seconds| 100.0 * seconds / all.iter().sum::<f64>())
    }
}
