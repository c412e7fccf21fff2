//! The built-in configurations, which are all that a proof file can name.

use std::{fmt, str::FromStr};

use flock_circuits::Compound;
use flock_hash::HashKind;
use flock_pcs::{Parameters, Scheme};
use flock_pcs_basefold::BaseFold;
use flock_pcs_ligerito::Ligerito;
use flock_r1cs::Relation;
use flock_ringswitch::RingSwitch;
use flock_transcript::{Format, Ledger};

use crate::scheme::{Boolean, Dense, Masked, Protocol};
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

/// A format, a profile, a commitment scheme, and the hash of its trees. The default is format 1,
/// `fast`, Ligerito and BLAKE3, without zero knowledge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Config {
    format: Format,
    profile: Profile,
    pcs: Pcs,
    commit_hash: HashKind,
    is_zero_knowledge: bool,
}

impl Config {
    /// The same in another format. Zero knowledge, or a statement that needs a later format, gets that instead.
    #[must_use]
    pub fn with_format(self, format: Format) -> Self {
        let least = if self.is_zero_knowledge { Format::Two } else { Format::One };
        Self { format: format.max(least), ..self }
    }

    /// The same with or without zero knowledge, which takes format 2 and needs Ligerito with BLAKE3 trees.
    #[must_use]
    pub fn with_zero_knowledge(self, is_zero_knowledge: bool) -> Self {
        Self { is_zero_knowledge, ..self }.with_format(self.format)
    }

    /// Whether proofs hide all of the witness that the statement does not imply.
    pub fn is_zero_knowledge(self) -> bool {
        self.is_zero_knowledge
    }

    /// Refuses zero knowledge under a scheme that cannot hide.
    pub fn check(self) -> Result<(), Error> {
        let can_hide = (self.pcs, self.commit_hash) == (Pcs::Ligerito, HashKind::Blake3);
        if self.is_zero_knowledge && !can_hide { Err(Error::CannotHide) } else { Ok(()) }
    }

    /// Whether several segments can be folded into one proof: in format 2, under Ligerito with BLAKE3 trees.
    pub fn can_fold(self) -> bool {
        self.format != Format::One && self.with_zero_knowledge(true).check().is_ok()
    }

    /// The configuration of a proof of `statement`: the same, but in format 2 or in zero knowledge if it
    /// needs that.
    #[must_use]
    pub fn for_statement(self, statement: &dyn Compound) -> Self {
        let least = if statement.is_plain() { Format::One } else { Format::Two };
        self.with_format(self.format.max(least))
            .with_zero_knowledge(self.is_zero_knowledge || statement.must_hide())
    }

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

    /// The format.
    pub fn format(self) -> Format {
        self.format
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
        self.profile.parameters_in(self.format).with_hash(self.commit_hash)
    }

    /// Every challenge in a proof of `relation`, with its error.
    pub fn ledger(self, relation: &Relation) -> Ledger {
        self.with_protocol(|protocol| protocol.ledger(relation.clone().into()))
    }

    pub(crate) fn with_protocol<T>(self, task: impl FnOnce(&dyn Protocol) -> T) -> T {
        match self.pcs {
            _ if self.is_zero_knowledge => task(&Masked(self.parameters())),
            Pcs::Ligerito => self.under(Ligerito::new(self.parameters()), task),
            Pcs::BaseFold => self.under(BaseFold::new(self.parameters()), task),
        }
    }

    fn under<T>(self, dense: impl Scheme, task: impl FnOnce(&dyn Protocol) -> T) -> T {
        match self.format {
            Format::One => task(&Boolean(&RingSwitch::new(dense))),
            _ => task(&Dense(&dense)),
        }
    }

    pub(crate) fn names(self) -> [&'static str; 3] {
        [self.profile.name(), self.pcs.name(), self.commit_hash.name()]
    }

    pub(crate) fn from_names(
        format: Format,
        [profile, pcs, hash]: [&str; 3],
    ) -> Result<Self, Error> {
        Ok(Self {
            format,
            is_zero_knowledge: false,
            profile: profile.parse()?,
            pcs: pcs.parse()?,
            commit_hash: hash.parse().map_err(|_| Error::unknown("commit hash", hash))?,
        })
    }
}
