//! The prover's side of a round.

use flock_field::F128;
use flock_hash::Hasher;
use flock_transcript::{Challenger, Round, Writer};

/// Sends one round's `message` and nonce, and returns its challenge.
pub fn send(hasher: Hasher, round: &Round, message: [F128; 2], transcript: &mut Writer) -> F128 {
    transcript.send(&message);
    transcript.grind(hasher, round.grinding());
    transcript.challenge(round.name())
}
