//! The built-in configurations, which are all that a proof file can name.

use std::{fmt, str::FromStr};

use flock_hash::HashKind;
use flock_pcs::Parameters;
use flock_pcs_basefold::BaseFold;
use flock_pcs_ligerito::Ligerito;
use flock_r1cs::Relation;
use flock_ringswitch::{BooleanScheme, RingSwitch};
use flock_transcript::{Ledger, Rejection};

use crate::protocol::{self, Trace};
use crate::{Error, Profile};

/// A built-in polynomial commitment scheme.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Pcs {
    /// Recursive Ligerito.
    #[default]
    Ligerito,
    /// BaseFold, with FRI-style folding.
    BaseFold,
}

impl Pcs {
    /// Every built-in scheme.
    pub const ALL: &[Self] = &[Self::Ligerito, Self::BaseFold];

    /// The name used on command lines and in files.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Ligerito => "ligerito",
            Self::BaseFold => "basefold",
        }
    }
}

impl fmt::Display for Pcs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Pcs {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let pcs = Self::ALL.iter().find(|pcs| pcs.name() == name);
        pcs.copied().ok_or_else(|| Error::unknown("commitment scheme", name))
    }
}

/// A profile, a commitment scheme, and the hash of its trees. The default is `fast`, Ligerito and
/// BLAKE3.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Config {
    profile: Profile,
    pcs: Pcs,
    commit_hash: HashKind,
}

impl Config {
    /// The same with another profile.
    #[must_use]
    pub fn with_profile(self, profile: Profile) -> Self {
        Self { profile, ..self }
    }

    /// The same with another commitment scheme.
    #[must_use]
    pub fn with_pcs(self, pcs: Pcs) -> Self {
        Self { pcs, ..self }
    }

    /// The same with another hash for trees and grinding.
    #[must_use]
    pub fn with_commit_hash(self, commit_hash: HashKind) -> Self {
        Self { commit_hash, ..self }
    }

    /// The profile.
    pub fn profile(self) -> Profile {
        self.profile
    }

    /// The commitment scheme.
    pub fn pcs(self) -> Pcs {
        self.pcs
    }

    /// The hash for trees and grinding.
    pub fn commit_hash(self) -> HashKind {
        self.commit_hash
    }

    /// What the scheme plans its proofs from.
    pub fn parameters(self) -> Parameters {
        self.profile.parameters().with_hash(self.commit_hash)
    }

    /// Every challenge in a proof of `relation`, with its error.
    pub fn ledger(self, relation: &Relation) -> Ledger {
        self.protocol().ledger(relation)
    }

    pub(crate) fn protocol(self) -> Box<dyn Protocol> {
        match self.pcs {
            Pcs::Ligerito => Box::new(RingSwitch::new(Ligerito::new(self.parameters()))),
            Pcs::BaseFold => Box::new(RingSwitch::new(BaseFold::new(self.parameters()))),
        }
    }

    pub(crate) fn names(self) -> [&'static str; 3] {
        [self.profile.name(), self.pcs.name(), self.commit_hash.name()]
    }

    pub(crate) fn from_names([profile, pcs, hash]: [&str; 3]) -> Result<Self, Error> {
        Ok(Self {
            profile: profile.parse()?,
            pcs: pcs.parse()?,
            commit_hash: hash.parse().map_err(|_| Error::unknown("commit hash", hash))?,
        })
    }
}

/// The [`protocol`] under a scheme that is chosen at run time.
pub(crate) trait Protocol {
    fn verify(&self, relation: &Relation, context: &[u8], proof: &[u8]) -> Result<(), Rejection>;
    fn trace(&self, relation: &Relation, context: &[u8], proof: &[u8]) -> Trace;
    fn ledger(&self, relation: &Relation) -> Ledger;
}

impl<S: BooleanScheme> Protocol for S {
    fn verify(&self, relation: &Relation, context: &[u8], proof: &[u8]) -> Result<(), Rejection> {
        protocol::verify(self, relation, context, proof)
    }

    fn trace(&self, relation: &Relation, context: &[u8], proof: &[u8]) -> Trace {
        protocol::trace(self, relation, context, proof)
    }

    fn ledger(&self, relation: &Relation) -> Ledger {
        protocol::ledger(self, relation)
    }
}
