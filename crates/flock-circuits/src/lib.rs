#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod batch;
mod bits;
mod bristol;
mod chain;
mod circuits;
mod claim;
mod encoding;
mod error;
mod evaluate;
mod hashes;
pub mod limits;
mod merkle;
mod names;
mod native;
mod preimages;
mod row;
mod rules;
mod statement;
mod witness;

pub use batch::Batch;
pub use bristol::{Bristol, Evaluations};
pub use chain::{Chain, ChainHash};
pub use circuits::{blake3, keccak, sha256};
pub use claim::Claim;
pub use error::Error;
pub use flock_r1cs::{Builder, Circuit, Instances, Port, Relation, Rule, Wire, Word};
pub use hashes::Hash;
pub use merkle::{MerklePaths, MerkleTree, Opening, Path, Scheme};
pub use preimages::{Message, Preimages};
#[doc(hidden)]
pub use row::Row;
pub use statement::Statement;
pub use witness::{Records, Witness};
