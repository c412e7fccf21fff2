#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod level;
mod plan;
#[cfg(feature = "prover")]
mod prover;
#[cfg(all(test, feature = "prover"))]
mod tests;
mod verifier;

use flock_pcs::Parameters;
pub use plan::Plan;
pub use verifier::Commitment;

/// The Ligerito scheme, with its parameters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ligerito {
    parameters: Parameters,
}

impl Ligerito {
    /// The scheme that plans its proofs from `parameters`.
    pub fn new(parameters: Parameters) -> Self {
        Self { parameters }
    }

    /// The parameters.
    pub fn parameters(&self) -> Parameters {
        self.parameters
    }
}

// The names of the draws.
const FOLD: &str = "Ligerito fold";
const OUT_OF_DOMAIN: &str = "Ligerito out-of-domain point";
const QUERIES: &str = "Ligerito queries";
const BATCHING: &str = "Ligerito batching";
const TAIL: &str = "Ligerito tail round";
const RESIDUAL: &str = "Ligerito residual round";
