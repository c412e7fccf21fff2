#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod batch;
mod chain;
mod claim;
mod entries;
mod evaluate;
mod evaluations;
mod excerpt;
pub mod limits;
mod merkle;
mod names;
mod preimages;
mod regular;

pub use batch::Batch;
pub use chain::{Chain, ChainHash};
pub use claim::{Claim, Joined};
pub use entries::{Entries, Entry};
pub use evaluations::Evaluations;
pub use excerpt::{Excerpt, Passage};
pub use flock_bristol::{BitOrder, Bristol};
pub use flock_gadgets::{Hash, Trace, blake3, keccak, sha256};
pub use flock_r1cs::{
    Builder, Circuit, Flow, Instances, Mismatch, Port, PortRange, Relation, Rule, Tuple, Unmatched,
    Wire, Word,
};
pub use flock_statement::{
    All, Composed, Compound, Draft, Error, Extent, ItemWitness, Part, Records, Row, Rules, Secret,
    Statement, Stride, Unconstrained, Witness, check_witness, conformance, input, output,
    unconstrained_in, unconstrained_inputs,
};
pub use merkle::{MerklePaths, MerkleTree, Opening, Path, Scheme};
pub use preimages::{Message, Preimages};
