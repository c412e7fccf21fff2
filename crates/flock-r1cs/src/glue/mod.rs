//! The glue argument (section 4.6, generalised): every row of every [`Rule`](crate::Rule) holds.
//!
//! Random weights on rules, rows and bits make all rules one claim,
//! `Σ_(port, instance) weight·ports = public value`. Its sumcheck binds the port first. The
//! instance rounds ride on the zerocheck's, and the final value of the ports goes to the lincheck,
//! so the glue needs no opening of its own. A relation with no rules has no glue at all.

#[cfg(feature = "prover")]
mod pieces;
#[cfg(feature = "prover")]
mod ports;
#[cfg(feature = "prover")]
mod prover;
mod runs;
#[cfg(feature = "prover")]
mod sums;
mod verifier;
mod weights;

use flock_field::F128;
use flock_sumcheck::product;
use flock_transcript::Round;
#[cfg(feature = "prover")]
pub use prover::Prover;
pub use runs::run_weight;
pub use verifier::Verifier;
#[cfg(feature = "prover")]
use weights::Weighted;
pub(crate) use weights::{Weights, variables};
#[cfg(feature = "prover")]
pub(crate) use {
    ports::Ports,
    sums::{PortSums, has_few_values},
};

use crate::Relation;

const WEIGHTS: &str = "glue weights";
const ROUND: &str = "glue port round";

/// What the glue leaves to the lincheck: the extension of the ports, at this port point and the
/// zerocheck's instance point.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PortClaim {
    point: Vec<F128>,
    value: F128,
}

impl PortClaim {
    /// The port coordinates.
    pub fn point(&self) -> &[F128] {
        &self.point
    }

    /// The claimed value.
    pub fn value(&self) -> F128 {
        self.value
    }
}

/// The ledger's rows before the zerocheck, whose own rows count the instance rounds.
pub fn ledger(relation: &Relation) -> Vec<Round> {
    if relation.rules().is_empty() {
        return Vec::new();
    }
    let degree = variables(relation.rules(), 0).iter().sum::<usize>();
    let rounds = product::ledger(ROUND, relation.circuit().log_ports());
    std::iter::once(Round::degree(WEIGHTS, degree as f64)).chain(rounds).collect()
}
