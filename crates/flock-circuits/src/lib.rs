#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod batch;
mod chain;
mod claim;
mod evaluate;
mod evaluations;
pub mod limits;
mod merkle;
mod names;
mod preimages;

pub use batch::Batch;
pub use chain::{Chain, ChainHash};
pub use claim::Claim;
pub use evaluations::Evaluations;
pub use flock_bristol::Bristol;
pub use flock_gadgets::{Hash, blake3, keccak, sha256};
pub use flock_r1cs::{Builder, Circuit, Instances, Port, Relation, Rule, Wire, Word};
pub use flock_statement::{Error, Records, Row, Statement, Witness};
pub use merkle::{MerklePaths, MerkleTree, Opening, Path, Scheme};
pub use preimages::{Message, Preimages};
