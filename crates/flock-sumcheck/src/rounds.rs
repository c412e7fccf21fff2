//! The verifier's two kinds of round in format 2, on any [`Machine`].
//!
//! Both send two of a quadratic's three coefficients, and take the third from the running claim. So
//! a round checks nothing: a false claim stays false, unless the challenge is one of two roots.

use std::ops::{Add, Mul};

use flock_transcript::{Machine, Rejection, Round};

/// The claim after a round on `Σ u(x)·v(x)`, whose message is the value at 0 and the leading
/// coefficient.
pub fn product_claim<H, V: Copy>(claim: H, [at_zero, leading]: [H; 2], x: V) -> H
where
    H: Copy + Add<Output = H> + Mul<V, Output = H>,
{
    at_zero + (claim + leading + leading * x) * x
}

/// The claim after a round on `Σ eq(r, x)·P(x)`.
///
/// The factor `eq(r, x)` is left out of the message, and of the next claim. With
/// `P = c0 + c1·x + c2·x²` the claim is `(1 + r)·P(0) + r·P(1) = c0 + r·(c1 + c2)`. That gives `c0`
/// with no division, so no `r` is exceptional.
pub fn weighted_claim<H, V: Copy>(claim: H, r: V, [c1, c2]: [H; 2], x: V) -> H
where
    H: Copy + Add<Output = H> + Mul<V, Output = H>,
{
    claim + (c1 + c2) * r + (c1 + c2 * x) * x
}

/// Runs product `rounds` on a hidden claim, and returns their challenges. The caller must check the
/// claim that is left.
pub fn products<M: Machine>(
    rounds: impl IntoIterator<Item = Round>,
    claim: &mut M::Hidden,
    machine: &mut M,
) -> Result<Vec<M::Value>, Rejection> {
    let run = |round| {
        let message = machine.receive_hidden()?;
        let x = machine.draw_one(&round)?;
        *claim = product_claim(*claim, message, x);
        Ok(x)
    };
    rounds.into_iter().map(run).collect()
}

/// The same on a claim and messages that are in the clear.
pub fn plain_products<M: Machine>(
    rounds: impl IntoIterator<Item = Round>,
    claim: &mut M::Value,
    machine: &mut M,
) -> Result<Vec<M::Value>, Rejection> {
    let run = |round| {
        let message = machine.receive_words(2)?;
        let x = machine.draw_one(&round)?;
        *claim = product_claim(*claim, [message[0], message[1]], x);
        Ok(x)
    };
    rounds.into_iter().map(run).collect()
}

/// Runs one weighted round for each coordinate of `point`, and returns their challenges. The caller
/// must check the claim that is left.
pub fn weighted<M: Machine>(
    round: &Round,
    point: &[M::Value],
    claim: &mut M::Hidden,
    machine: &mut M,
) -> Result<Vec<M::Value>, Rejection> {
    let run = |&r| {
        let message = machine.receive_hidden()?;
        let x = machine.draw_one(round)?;
        *claim = weighted_claim(*claim, r, message, x);
        Ok(x)
    };
    point.iter().map(run).collect()
}
