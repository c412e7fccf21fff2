#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod config;
mod error;
pub mod file;
pub mod folded;
mod inspect;
mod profile;
pub mod protocol;
mod scheme;
mod summary;
pub mod system;
mod verify;

pub use config::{Config, Pcs};
pub use error::Error;
pub use file::header::Header;
pub use file::reader::ProofFile;
pub use flock_circuits::{Claim, Compound, Statement};
pub use flock_hash::HashKind;
pub use flock_pcs::Parameters;
pub use flock_segments::{self as segments, Cut, Shard};
pub use flock_transcript::{Format, Ledger, Rejection, Shortfall};
pub use folded::Fold;
pub use inspect::Inspection;
pub use profile::Profile;
pub use summary::Summary;
pub use verify::{verify, verify_dense, verify_with};
