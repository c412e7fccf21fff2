#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod fold;
mod plan;
#[cfg(feature = "prover")]
mod prover;
#[cfg(all(test, feature = "prover"))]
mod tests;
mod verifier;
#[cfg(feature = "prover")]
mod word;

use flock_pcs::Parameters;
pub use verifier::Commitment;

/// The BaseFold scheme, with its parameters.
///
/// # Soundness
///
/// Every word is tested at one radius γ, within which lie at most `L` codewords. For a code of
/// length `n`, at most `a(n)` points of a line of words break mutual correlated agreement. All
/// three come from [`flock_pcs::proximity`], with the corrected constant.
///
/// A *path* is a position of the first codeword with the positions that it folds into. It is *live*
/// while each committed word equals, on the path, the fold of the word before. Call a transcript
/// *doomed* if no codeword both satisfies the running claim and matches the current word on live
/// paths that make up `1 - γ` of all paths. A false claim starts doomed. A new commitment only
/// takes paths away, so it leaves a transcript doomed, and needs no out-of-domain sample.
///
/// | Draw | Chance of escaping doom |
/// |---|---|
/// | Lane fold that leaves `p` rows | `(p·a(n) + 2L) / 2^128` |
/// | Codeword fold that leaves `n` positions | `(a(n) + 2L) / 2^128` |
/// | `t` queries | `(1 - γ)^t` |
/// | Residual round | `2 / 2^128` |
///
/// **Folds.** Each row after a fold is a random point on the line through two words: two lanes, or
/// the even and odd parts of one word. Suppose that a codeword matches the result on enough live
/// paths. Every position carries equally many paths, so these cover at least `1 - γ` of the
/// positions. Except for `a(n)` challenges for each row, both words then match codewords on those
/// same positions, and the folded codeword is their fold, because codewords that agree so widely
/// are equal. It thus comes from one of the `L` codewords near the earlier word, which matched on
/// the same paths and so broke the earlier claim. The round's message differs from that codeword's
/// true quadratic, and meets it at two challenges at most.
///
/// **Queries.** The residual is one codeword. If it satisfies the claim, then fewer than `1 - γ` of
/// the paths are live and end on it, and each query must hit one of them. Otherwise the claim is
/// false of a polynomial that the verifier holds, and the **residual rounds** are a plain sumcheck.
///
/// The bound for unique decoding allows a smaller radius the shorter the code is, so γ is that of
/// the residual's code. An absent lane is a row of zeros, so it is zero in every nearby codeword.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct BaseFold {
    parameters: Parameters,
}

impl BaseFold {
    /// The scheme that plans its proofs from `parameters`.
    pub fn new(parameters: Parameters) -> Self {
        Self { parameters }
    }
}

// The names of the draws.
const LANE_FOLD: &str = "BaseFold lane fold";
const FOLD: &str = "BaseFold codeword fold";
const QUERIES: &str = "BaseFold queries";
const RESIDUAL: &str = "BaseFold residual round";
