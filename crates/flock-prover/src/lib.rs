#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod crossing;
mod error;
mod feed;
mod fold;
mod footprint;
mod job;
mod job_key;
mod merge;
mod mismatch;
mod protocol;
mod prove;
mod scheme;
mod system;

pub use error::Error;
pub use flock_circuits::{Compound, ItemWitness, Statement, Witness};
pub use flock_field::{Backend, BackendError, BackendKind};
pub use flock_verifier::{
    Config, Cut, Fold, Format, HashKind, Header, Pcs, Profile, Shard, Shortfall, Summary,
};
pub use fold::Unfoldable;
pub use footprint::Footprint;
pub use job::Job;
pub use job_key::JobKey;
pub use merge::merge;
pub use protocol::{Phase, Prover};
