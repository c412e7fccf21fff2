//! The zerocheck: `a·b = z` on every bit of a [`Cube`].
//!
//! A *row* is 64 bits, half of a word, and its *position* counts rows within an instance. One
//! univariate round replaces the six variables inside a row. The rest are bound in this order: the
//! three lowest of the position, those of the instance, and the others of the position.
//!
//! A product sumcheck over instances may *ride* along, sharing the instance challenges.

#[cfg(feature = "prover")]
mod extension;
pub(crate) mod friendly_challenges;
#[cfg(feature = "prover")]
mod grid;
#[cfg(feature = "prover")]
mod prover;
#[cfg(feature = "prover")]
mod rows;
#[cfg(feature = "prover")]
mod skip_round;
#[cfg(feature = "prover")]
mod tables;
mod univariate_skip;

use flock_field::{F128, dot, eq_table};
use flock_transcript::{Receiver, Rejection, Round, ensure};
use friendly_challenges::draw_point;
#[cfg(feature = "prover")]
pub use prover::prove;
#[cfg(feature = "prover")]
pub use rows::{Rows, WINDOW, Window};
use univariate_skip::lagrange;

use crate::{Cube, product};

/// The position variables that are bound before the instance's.
const EARLY: usize = 3;

const SKIP: &str = "zerocheck skip";
const ROUND: &str = "zerocheck round";

/// A point at which to evaluate a quirky extension: univariate inside a row, multilinear elsewhere.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct QuirkyPoint {
    /// The coordinate inside a row (the paper's λ).
    pub skip: F128,
    /// The half of a word, then the word.
    pub position: Vec<F128>,
    /// The instance.
    pub instance: Vec<F128>,
}

impl QuirkyPoint {
    /// The weight of each bit of a word.
    pub fn bit_weights(&self) -> Vec<F128> {
        let in_row = lagrange(6, self.skip);
        let halves = eq_table(&self.position[..1]);
        halves.iter().flat_map(|&half| in_row.iter().map(move |&bit| half * bit)).collect()
    }

    /// The word's coordinates.
    pub fn word(&self) -> &[F128] {
        &self.position[1..]
    }

    /// The multilinear coordinates, in the order of the rounds.
    fn in_order(&self) -> Vec<F128> {
        [&self.position[..EARLY], &self.instance, &self.position[EARLY..]].concat()
    }

    fn from_order(skip: F128, mut position: Vec<F128>, cube: Cube) -> Self {
        let instance = position.drain(instance_rounds(cube)).collect();
        Self { skip, position, instance }
    }
}

fn instance_rounds(cube: Cube) -> std::ops::Range<usize> {
    EARLY..EARLY + cube.log_instances()
}

/// What the zerocheck reduces to. The caller must check all three values.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Claims {
    /// Where `a` and `b` are evaluated (the paper's s).
    pub product_point: QuirkyPoint,
    /// The extension of `a` there.
    pub a: F128,
    /// The extension of `b` there.
    pub b: F128,
    /// Where `z` is evaluated (the paper's r and λ).
    pub z_point: QuirkyPoint,
    /// The extension of `z` there.
    pub z: F128,
}

/// Verifies the zerocheck, and advances the `rider`'s claim through the instance rounds.
pub fn verify(
    cube: Cube,
    mut rider: Option<&mut F128>,
    transcript: &mut impl Receiver,
) -> Result<Claims, Rejection> {
    let mut z_point = draw_point(cube, transcript);

    // The weighted sum of the products a·b, on S and then on Λ. On S it must equal that of z, so
    // the first half also gives z's polynomial, and z takes no further part.
    let values: [F128; 128] = transcript.receive()?;
    z_point.skip = transcript.challenge(SKIP);
    let z = dot(&lagrange(6, z_point.skip), &values[..64]);
    let mut claim = dot(&lagrange(7, z_point.skip), &values);

    // The claim is (1 + r)·q(0) + r·q(1), which fixes the constant of q without a division.
    let mut challenges = Vec::new();
    for (round, r) in z_point.in_order().into_iter().enumerate() {
        let [linear, leading] = transcript.receive()?;
        let riding = rider.as_deref_mut().filter(|_| instance_rounds(cube).contains(&round));
        let message = riding.is_some().then(|| transcript.receive()).transpose()?;
        let s = transcript.challenge(ROUND);
        claim += r * (linear + leading) + s * (linear + s * leading);
        if let Some((claim, message)) = riding.zip(message) {
            *claim = product::next_claim(*claim, message, s);
        }
        challenges.push(s);
    }

    let [a, b] = transcript.receive()?;
    ensure(claim == a * b, "zerocheck")?;
    let product_point = QuirkyPoint::from_order(z_point.skip, challenges, cube);
    Ok(Claims { product_point, a, b, z_point, z })
}

/// The ledger's rows.
pub fn ledger(cube: Cube, has_rider: bool) -> Vec<Round> {
    let mut rows = vec![friendly_challenges::ledger(cube), Round::degree(SKIP, 127.0)];
    for round in 0..1 + cube.log_words() + cube.log_instances() {
        let shared = has_rider && instance_rounds(cube).contains(&round);
        rows.push(Round::degree(ROUND, if shared { 4.0 } else { 2.0 }));
    }
    rows
}
