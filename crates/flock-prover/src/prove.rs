//! One call from a statement and its witness to a proof file.

use flock_pcs::SchemeProver;
use flock_ringswitch::BooleanProver;
use flock_statement::{Compound, ItemWitness};

use crate::{Config, Error, Job, Prover};

impl Prover {
    /// The proof file for `statement`, in as few segments as it allows. For more, use a [`Job`].
    pub fn prove(
        &self,
        config: Config,
        statement: &dyn Compound,
        witness: impl ItemWitness,
    ) -> Result<Vec<u8>, Error> {
        self.file_of(&Job::new(config, statement), witness)
    }

    /// The same in format 1 under any `scheme`. The file does not name it, so
    /// [the verifier](flock_verifier::verify_with) must be given it too.
    ///
    /// **The proof may have fewer bits than the scheme asks for.** Format 1 grinds only in the opening,
    /// so parameters for 128 bits reach about 120. [`Job::shortfall`] says so before proving, and
    /// [`Summary::shortfall`](crate::Summary::shortfall) after. [`prove_dense`](Self::prove_dense)
    /// grinds at every draw.
    pub fn prove_with(
        &self,
        scheme: &(impl BooleanProver + Sync),
        statement: &dyn Compound,
        witness: impl ItemWitness,
    ) -> Result<Vec<u8>, Error> {
        self.file_of(&Job::custom(scheme, statement), witness)
    }

    /// The same in format 2 under any dense `scheme`, for [`verify_dense`](flock_verifier::verify_dense).
    pub fn prove_dense(
        &self,
        scheme: &(impl SchemeProver + Sync),
        statement: &dyn Compound,
        witness: impl ItemWitness,
    ) -> Result<Vec<u8>, Error> {
        self.file_of(&Job::dense(scheme, statement), witness)
    }

    fn file_of(&self, job: &Job, witness: impl ItemWitness) -> Result<Vec<u8>, Error> {
        let mut file = Vec::new();
        job.prove(self, witness, &mut file).map(|_| file)
    }
}
