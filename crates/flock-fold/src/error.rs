//! The crate's error.

use flock_transcript::Rejection;

/// Why proofs are not folded, or a folded proof is not accepted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The parameters are for another format or another hash.
    #[error("folding needs format 2, and ligerito with blake3 trees")]
    Unsupported,
    /// The verifier of such leaves does not fit the largest node.
    #[error("the verifier of these leaves is too large to fold")]
    TooLarge,
    /// A leaf's system has another shape than the one that the folding is for.
    #[error("a leaf has another shape than the others")]
    OtherShape,
    /// A node has no child, or they do not fit its slots.
    #[error("a node takes at least one child of these, in order: a node, two leaves, a node")]
    Children,
    /// Bytes are not those of a tree or of a shape, or a node's sizes have no room for its program.
    #[error("a folded proof, or the shape of its leaves, does not decode")]
    Malformed,
    /// A proof does not hold: a child that was to be folded, or the folded proof itself.
    #[error(transparent)]
    Rejected(#[from] Rejection),
}
