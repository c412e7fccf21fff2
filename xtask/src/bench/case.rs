//! One thing to measure.

use std::fmt;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use flock_circuits::{Batch, ChainHash};
use flock_field::Backend;
use flock_prover::Footprint;
use flock_r1cs::{Circuit, Relation};
use flock_verifier::{Config, HashKind, Profile};
use serde::{Deserialize, Serialize};

use super::Record;
use crate::{process, units};

/// Declares an enum that is spelled by the same names on the command line, in JSON and in tables.
macro_rules! named {
    ($(#[$doc:meta])* $type:ident { $($(#[$help:meta])* $variant:ident => $name:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
        pub(crate) enum $type {
            $($(#[$help])* #[value(name = $name)] #[serde(rename = $name)] $variant,)+
        }

        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self { $(Self::$variant => $name,)+ })
            }
        }
    };
}

named! {
    /// The compression function or permutation whose evaluations are proved.
    Hash {
        Sha256 => "sha256",
        Blake3 => "blake3",
        KeccakF => "keccak-f",
    }
}

named! {
    /// What is claimed of the evaluations.
    Workload {
        /// Nothing: all inputs are free and there are no rules, as in the paper
        Batch => "batch",
        /// Each output is the next input
        Chain => "chain",
        /// Every output is public
        Digests => "digests",
    }
}

named! {
    /// The commitment scheme.
    Pcs {
        Ligerito => "ligerito",
        BaseFold => "basefold",
    }
}

impl Hash {
    pub(crate) fn chain(self) -> ChainHash {
        match self {
            Self::Sha256 => ChainHash::Sha256,
            Self::Blake3 => ChainHash::Blake3,
            Self::KeccakF => ChainHash::KeccakF,
        }
    }

    pub(crate) fn circuit(self) -> &'static Circuit {
        self.chain().circuit()
    }
}

/// One point of the benchmark.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Case {
    pub(crate) hash: Hash,
    pub(crate) count: u64,
    pub(crate) threads: usize,
    pub(crate) statement: Workload,
    #[serde(with = "by_name")]
    pub(crate) profile: Profile,
    pub(crate) pcs: Pcs,
    #[serde(with = "by_name")]
    pub(crate) commit_hash: HashKind,
    /// A name, since a record may come from a processor of another kind.
    pub(crate) backend: String,
}

impl Case {
    /// The paper's workload, with every option at its default.
    pub(crate) fn new(hash: Hash, count: u64, threads: usize) -> Self {
        let config = Config::default();
        Self {
            hash,
            count,
            threads,
            statement: Workload::Batch,
            profile: config.profile(),
            pcs: Pcs::Ligerito,
            commit_hash: config.commit_hash(),
            backend: Backend::detect().to_string(),
        }
    }

    /// Refuses a case that passes the limit of one proof, or that `memory` bytes may not hold.
    pub(crate) fn check_size(&self, memory: Option<u64>) -> Result<()> {
        let most = Relation::max_count(self.hash.circuit());
        ensure!(self.count <= most, "one proof holds at most {most} instances of {}", self.hash);
        let batch = Batch::new(self.hash.circuit(), self.count)?;
        let config = Config::default().with_profile(self.profile);
        let needed = Footprint::new(config, &batch).bytes(self.count);
        let memory = memory.unwrap_or(u64::MAX);
        ensure!(
            needed <= memory,
            "it may need {} of memory, and the limit is {}",
            units::bytes(needed),
            units::bytes(memory)
        );
        Ok(())
    }

    /// Measures this case in a fresh process: a first proof, and then `runs` more.
    pub(crate) fn measure(&self, runs: u32) -> Result<Record> {
        let mut child = process::myself()?;
        child.args(["measure", &serde_json::to_string(self)?, &runs.to_string()]);
        let record = process::stdout(&mut child).with_context(|| self.to_string())?;
        Ok(serde_json::from_str(&record)?)
    }
}

/// The hash, the count, the threads, and whichever options are not at their default.
impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}, {}", units::count(self.count), self.hash, units::threads(self.threads))?;
        let options = |case: &Self| {
            let trees = format!("{} trees", case.commit_hash);
            [case.statement.to_string(), case.profile.to_string(), case.pcs.to_string(), trees]
        };
        let defaults = options(&Self::new(self.hash, self.count, self.threads));
        let mut chosen = options(self).into_iter().filter(|option| !defaults.contains(option));
        chosen.try_for_each(|option| write!(f, ", {option}"))
    }
}

/// Serde for a type that has `Display` and `FromStr`.
mod by_name {
    use std::{fmt::Display, str::FromStr};

    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    pub(super) fn serialize<S: Serializer>(value: &impl Display, to: S) -> Result<S::Ok, S::Error> {
        to.collect_str(value)
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>, T: FromStr<Err: Display>>(
        from: D,
    ) -> Result<T, D::Error> {
        String::deserialize(from)?.parse().map_err(Error::custom)
    }
}
