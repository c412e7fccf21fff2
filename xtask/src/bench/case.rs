//! One thing to measure.

use std::fmt;
use std::str::FromStr;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use flock_circuits::{Batch, ChainHash};
use flock_field::Backend;
use flock_prover::Footprint;
use flock_r1cs::{Circuit, Relation};
use flock_verifier::{Config, Format, HashKind, Parameters, Profile};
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
        /// Each evaluation receives a 256-bit tuple and sends the next, on format 2's bus
        Bus => "bus",
        /// The count is of valid signatures in --scheme, under different keys
        Signatures => "signatures",
        /// One node over two nodes and two leaves, each a segment of a chain with that count
        Fold => "fold",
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

/// A bare batch, written `HASH:N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Beside {
    pub(crate) hash: Hash,
    pub(crate) count: u64,
}

impl FromStr for Beside {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let batch = text.split_once(':').and_then(|(hash, count)| {
            let count = count.parse().ok().filter(|&count| count > 0)?;
            Some(Self { hash: Hash::from_str(hash, false).ok()?, count })
        });
        batch.ok_or("expected a hash and a count above 0, such as sha256:1000")
    }
}

impl fmt::Display for Beside {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.hash, self.count)
    }
}

/// One point of the benchmark.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Case {
    pub(crate) hash: Hash,
    pub(crate) count: u64,
    pub(crate) threads: usize,
    pub(crate) statement: Workload,
    /// The scheme of signatures, and how many are in a segment if that is not the default.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) scheme: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) segment_size: Option<u64>,
    /// Further batches in the same proof.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) beside: Vec<Beside>,
    #[serde(default, with = "by_number")]
    pub(crate) format: Format,
    #[serde(default)]
    pub(crate) zk: bool,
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
            scheme: None,
            segment_size: None,
            beside: Vec::new(),
            format: Format::One,
            zk: false,
            profile: config.profile(),
            pcs: Pcs::Ligerito,
            commit_hash: config.commit_hash(),
            backend: Backend::detect().to_string(),
        }
    }

    /// The case's own hash and count, and then those beside it.
    pub(crate) fn batches(&self) -> impl Iterator<Item = Beside> {
        [Beside { hash: self.hash, count: self.count }].into_iter().chain(self.beside.clone())
    }

    /// What the scheme plans from.
    pub(crate) fn parameters(&self) -> Parameters {
        self.profile.parameters_in(self.format).with_hash(self.commit_hash)
    }

    /// Whether only format 2 can prove it.
    pub(crate) fn needs_format_2(&self) -> bool {
        self.zk
            || matches!(self.statement, Workload::Bus | Workload::Signatures | Workload::Fold)
            || !self.beside.is_empty()
    }

    /// Refuses a case that passes the limit of one proof, or that `memory` bytes may not hold.
    pub(crate) fn check_size(&self, memory: Option<u64>) -> Result<()> {
        let (config, mut needed) = (Config::default().with_profile(self.profile), 0);
        for Beside { hash, count } in self.batches() {
            let most = Relation::max_count(hash.circuit());
            ensure!(count <= most, "one proof holds at most {most} instances of {hash}");
            needed += Footprint::new(config, &Batch::new(hash.circuit(), count)?).bytes(count);
        }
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
            let (statement, format) = (case.statement, format!("format {}", case.format));
            [statement.to_string(), format, case.profile.to_string(), case.pcs.to_string(), trees]
        };
        let defaults = options(&Self::new(self.hash, self.count, self.threads));
        let mut chosen = options(self).into_iter().filter(|option| !defaults.contains(option));
        chosen.try_for_each(|option| write!(f, ", {option}"))?;
        f.write_str(if self.zk { ", zero knowledge" } else { "" })?;
        self.scheme.iter().try_for_each(|scheme| write!(f, ", {scheme}"))?;
        self.beside.iter().try_for_each(|batch| write!(f, ", beside {batch}"))
    }
}

/// Serde for a format, as its number.
mod by_number {
    use flock_verifier::Format;
    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    pub(super) fn serialize<S: Serializer>(format: &Format, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_u32(format.number())
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Format, D::Error> {
        u32::deserialize(from)?.to_string().parse().map_err(Error::custom)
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
