//! Sumcheck rounds whose challenges also fold a codeword, and so come after work.
//!
//! Both sides follow the ledger's own rows, which give each draw its name and its difficulty. A
//! round is the message, then the nonce, then the challenge.

use flock_field::F128;
use flock_hash::HashKind;
#[cfg(feature = "prover")]
use flock_hash::Hasher;
use flock_sumcheck::product;
#[cfg(feature = "prover")]
use flock_transcript::Writer;
use flock_transcript::{Challenger, Reader, Rejection, Round};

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

/// Sends one round's `message` and nonce, and returns its challenge.
#[cfg(feature = "prover")]
pub fn send(hasher: Hasher, round: &Round, message: [F128; 2], transcript: &mut Writer) -> F128 {
    transcript.send(&message);
    transcript.grind(hasher, round.grinding());
    transcript.challenge(round.name())
}

/// Runs the `rounds` over lanes from `weight`, and returns their challenges.
#[cfg(feature = "prover")]
pub fn prove_lanes(
    hasher: Hasher,
    rounds: impl Iterator<Item = Round>,
    weight: &mut dyn crate::Weight,
    transcript: &mut Writer,
) -> Vec<F128> {
    let prove = |round| {
        let challenge = send(hasher, &round, weight.message(), transcript);
        weight.bind(challenge);
        challenge
    };
    rounds.map(prove).collect()
}
