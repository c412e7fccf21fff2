//! Commitment schemes that are chosen at run time.

use flock_pcs_basefold::BaseFold;
use flock_pcs_ligerito::Ligerito;
use flock_r1cs::Relation;
use flock_ringswitch::{BooleanProver, RingSwitch};
use flock_transcript::Ledger;

use crate::{Config, Error, Pcs, Prover};

/// The protocol under one scheme, whose type is forgotten.
pub(crate) trait Scheme: Sync {
    fn prove(
        &self,
        prover: &Prover,
        relation: &Relation,
        context: &[u8],
        inputs: &[u8],
    ) -> Result<Vec<u8>, flock_r1cs::Error>;

    fn ledger(&self, relation: &Relation) -> Ledger;
}

impl<S: BooleanProver + Sync> Scheme for S {
    fn prove(
        &self,
        prover: &Prover,
        relation: &Relation,
        context: &[u8],
        inputs: &[u8],
    ) -> Result<Vec<u8>, flock_r1cs::Error> {
        prover.prove_relation(self, relation, context, inputs)
    }

    fn ledger(&self, relation: &Relation) -> Ledger {
        flock_verifier::protocol::ledger(self, relation)
    }
}

/// A built-in configuration, or a scheme of the caller's own.
#[derive(Clone, Copy)]
pub(crate) enum Choice<'a> {
    BuiltIn(Config),
    Custom(&'a dyn Scheme),
}

impl Choice<'_> {
    /// What the file names.
    pub(crate) fn config(self) -> Option<Config> {
        match self {
            Self::BuiltIn(config) => Some(config),
            Self::Custom(_) => None,
        }
    }

    /// Calls `task` with the scheme.
    pub(crate) fn with<T>(
        self,
        task: impl FnOnce(&dyn Scheme) -> Result<T, Error>,
    ) -> Result<T, Error> {
        match self {
            Self::Custom(scheme) => task(scheme),
            Self::BuiltIn(config) => match config.pcs() {
                Pcs::Ligerito => task(&RingSwitch::new(Ligerito::new(config.parameters()))),
                Pcs::BaseFold => task(&RingSwitch::new(BaseFold::new(config.parameters()))),
                other => Err(Error::Unsupported(other)),
            },
        }
    }
}
