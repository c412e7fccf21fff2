//! The sumcheck for `Σ u(x)·v(x)`, binding the lowest variable first.
//!
//! A round's message is the polynomial's value at 0 and its leading coefficient, the "value at
//! infinity". The running claim gives the rest, so there is nothing to check until the end.

#[cfg(feature = "prover")]
mod prover;
#[cfg(feature = "prover")]
mod weighted;

use flock_field::F128;
use flock_transcript::{Receiver, Rejection, Round};
#[cfg(feature = "prover")]
pub use prover::Products;
#[cfg(feature = "prover")]
pub(crate) use prover::{bind_table, fold_in_place};

/// The claim after a round with this message and challenge.
pub fn next_claim(claim: F128, message: [F128; 2], r: F128) -> F128 {
    crate::rounds::product_claim(claim, message, r)
}

/// Runs `rounds` rounds on `claim`, and returns their challenges. The caller must check the claim
/// that is left.
pub fn verify(
    name: &'static str,
    rounds: usize,
    claim: &mut F128,
    transcript: &mut impl Receiver,
) -> Result<Vec<F128>, Rejection> {
    let round = |_| {
        let message = transcript.receive()?;
        let r = transcript.challenge(name);
        *claim = next_claim(*claim, message, r);
        Ok(r)
    };
    (0..rounds).map(round).collect()
}

/// The ledger's rows for `rounds` rounds.
pub fn ledger(name: &'static str, rounds: usize) -> impl Iterator<Item = Round> {
    std::iter::repeat_n(Round::degree(name, 2.0), rounds)
}
