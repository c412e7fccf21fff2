//! Either format's protocol, under a scheme that is chosen at run time.

use flock_pcs::{Parameters, SchemeProver};
use flock_pcs_basefold::BaseFold;
use flock_pcs_ligerito::Ligerito;
use flock_r1cs::{Relation, System};
use flock_ringswitch::{BooleanProver, RingSwitch};
use flock_transcript::{Format, Ledger};
use flock_verifier::{protocol, system};
use flock_zk::Error::Witness;
use flock_zk::Hiding;

use crate::{Config, Error, Pcs, Prover};

/// A segment's protocol, whose scheme's type is forgotten.
pub(crate) trait Scheme: Send + Sync {
    fn target_bits(&self) -> u32;

    fn ledger(&self, system: System) -> Ledger;

    fn prove(
        &self,
        prover: &Prover,
        system: System,
        context: &[u8],
        inputs: &[&[u8]],
    ) -> Result<(Vec<u8>, Ledger), flock_zk::Error>;
}

/// Format 1, under a scheme that commits to bits.
pub(crate) struct Boolean<'a, S>(pub(crate) &'a S);

/// Format 2, under a dense scheme.
pub(crate) struct Dense<'a, S>(pub(crate) &'a S);

/// Format 2 in zero knowledge, under Ligerito.
struct Masked(Parameters);

fn relation(system: System) -> Relation {
    system.into_relation().expect("a header of format 1 is for one circuit")
}

impl<S: BooleanProver + Sync> Scheme for Boolean<'_, S> {
    fn target_bits(&self) -> u32 {
        self.0.target_bits()
    }

    fn ledger(&self, system: System) -> Ledger {
        protocol::ledger(self.0, &relation(system))
    }

    fn prove(
        &self,
        prover: &Prover,
        system: System,
        context: &[u8],
        inputs: &[&[u8]],
    ) -> Result<(Vec<u8>, Ledger), flock_zk::Error> {
        let relation = relation(system);
        let proof =
            prover.prove_relation(self.0, &relation, context, inputs[0]).map_err(Witness)?;
        Ok((proof, protocol::ledger(self.0, &relation)))
    }
}

impl<S: SchemeProver + Sync> Scheme for Dense<'_, S> {
    fn target_bits(&self) -> u32 {
        self.0.target_bits()
    }

    fn ledger(&self, system: System) -> Ledger {
        system::ledger(self.0, &system)
    }

    fn prove(
        &self,
        prover: &Prover,
        system: System,
        context: &[u8],
        inputs: &[&[u8]],
    ) -> Result<(Vec<u8>, Ledger), flock_zk::Error> {
        let proof = prover.prove_system(self.0, &system, context, inputs).map_err(Witness)?;
        Ok((proof, system::ledger(self.0, &system)))
    }
}

impl Scheme for Masked {
    fn target_bits(&self) -> u32 {
        self.0.bits()
    }

    fn ledger(&self, system: System) -> Ledger {
        Hiding::new(self.0, &system).ledger()
    }

    fn prove(
        &self,
        prover: &Prover,
        system: System,
        context: &[u8],
        inputs: &[&[u8]],
    ) -> Result<(Vec<u8>, Ledger), flock_zk::Error> {
        Ok((prover.prove_hiding(self.0, &system, context, inputs)?, self.ledger(system)))
    }
}

/// A built-in configuration, or a scheme of the caller's own.
pub(crate) enum Choice<'a> {
    BuiltIn(Config),
    Custom(Format, Box<dyn Scheme + 'a>),
}

impl Choice<'_> {
    /// What the file names.
    pub(crate) fn config(&self) -> Option<Config> {
        match self {
            Self::BuiltIn(config) => Some(*config),
            Self::Custom(..) => None,
        }
    }

    pub(crate) fn format(&self) -> Format {
        match self {
            Self::BuiltIn(config) => config.format(),
            Self::Custom(format, _) => *format,
        }
    }

    /// Calls `task` with the scheme.
    pub(crate) fn with<T>(
        &self,
        task: impl FnOnce(&dyn Scheme) -> Result<T, Error>,
    ) -> Result<T, Error> {
        match self {
            Self::Custom(_, scheme) => task(&**scheme),
            Self::BuiltIn(config) if config.is_zero_knowledge() => {
                task(&Masked(config.parameters()))
            }
            Self::BuiltIn(config) => match config.pcs() {
                Pcs::Ligerito => under(self.format(), Ligerito::new(config.parameters()), task),
                Pcs::BaseFold => under(self.format(), BaseFold::new(config.parameters()), task),
                other => Err(Error::Unsupported(other)),
            },
        }
    }
}

fn under<T>(
    format: Format,
    dense: impl SchemeProver + Sync,
    task: impl FnOnce(&dyn Scheme) -> T,
) -> T {
    match format {
        Format::One => task(&Boolean(&RingSwitch::new(dense))),
        _ => task(&Dense(&dense)),
    }
}
