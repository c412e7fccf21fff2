//! Sumcheck rounds whose challenges also fold a codeword, and so come after work.
//!
//! Both sides follow the ledger's own rows, which give each draw its name and its difficulty. A
//! round is the message, then the nonce, then the challenge.

#[cfg(feature = "prover")]
mod prover;

use flock_field::F128;
use flock_hash::HashKind;
use flock_sumcheck::product;
use flock_transcript::{Challenger, Reader, Rejection, Round};
#[cfg(feature = "prover")]
pub use prover::send;

/// Runs `rounds` on `claim`, and returns their challenges. The caller must check the claim that is
/// left.
pub fn verify(
    hash: HashKind,
    rounds: impl Iterator<Item = Round>,
    claim: &mut F128,
    transcript: &mut Reader,
) -> Result<Vec<F128>, Rejection> {
    let read = |round: Round| {
        let message = transcript.receive()?;
        transcript.check_grinding(hash, round.grinding())?;
        let challenge = transcript.challenge(round.name());
        *claim = product::next_claim(*claim, message, challenge);
        Ok(challenge)
    };
    rounds.map(read).collect()
}
