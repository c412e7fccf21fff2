//! Commits to a plain table of field elements under any scheme, and opens it at a point.
//!
//! The table holds a multilinear polynomial's values on the cube. Coordinate 0 of a point is the
//! lowest bit of an index.
//!
//! In the list decoding regime a scheme's commitment stands for up to `L` polynomials, and could be
//! opened to any of their values. So the commitment here ends with the value at a drawn point `z`,
//! on which two of them agree with a chance below `L²·variables / 2^129`. An opening at `x` proves
//! both values at once, with the weight `eq(x, ·) + λ·eq(z, ·)` for a drawn λ.

#[cfg(feature = "prover")]
mod prover;

use flock_field::{F128, eq};
use flock_transcript::{Challenger, Reader, Rejection, ensure};
#[cfg(feature = "prover")]
pub use prover::{Committed, commit};

use crate::{Scheme, Shape};

const SAMPLE: &str = "table sample";
const BATCHING: &str = "table batching";

/// The lanes of a table in this many variables. A table below one lane is padded with zeros.
fn shape(scheme: &impl Scheme, variables: usize) -> Option<Shape> {
    let variables = variables.max(Shape::MIN_LOG_LEN);
    let entries = 1usize.checked_shl(u32::try_from(variables).ok()?)?;
    let log_lanes = scheme.max_lanes(entries).clamp(1, Shape::MAX_LANES).ilog2() as usize;
    let log_len = variables.saturating_sub(log_lanes).max(Shape::MIN_LOG_LEN);
    (log_len <= Shape::MAX_LOG_LEN).then(|| Shape::new(entries >> log_len, log_len))
}

/// What a transcript starts from.
fn domain(scheme: &impl Scheme, shape: Shape, variables: usize) -> Vec<u8> {
    [&b"flock table\0"[..], &(variables as u64).to_le_bytes(), &scheme.description(shape)].concat()
}

/// Absorbs the claim. Returns its point in the padded table, and λ.
fn batch(
    shape: Shape,
    point: &[F128],
    value: F128,
    transcript: &mut impl Challenger,
) -> (Vec<F128>, F128) {
    let mut point = point.to_vec();
    point.resize(shape.log_lanes() + shape.log_len(), F128::ZERO);
    transcript.absorb(bytemuck::cast_slice(&[&point[..], &[value]].concat()));
    (point, transcript.challenge(BATCHING))
}

/// Checks that the polynomial under `commitment` has `value` at `point`.
///
/// # Errors
/// If the proof does not show that, or the commitment is to another number of variables.
pub fn verify(
    scheme: &impl Scheme,
    commitment: &[u8],
    point: &[F128],
    value: F128,
    proof: &[u8],
) -> Result<(), Rejection> {
    let shape = shape(scheme, point.len()).ok_or(Rejection::Check("number of variables"))?;
    let (domain, bytes) = (domain(scheme, shape, point.len()), [commitment, proof].concat());
    let read = |transcript: &mut Reader| {
        let commitment = scheme.read_commitment(shape, transcript)?;
        let sampled = transcript.point(SAMPLE, shape.log_lanes() + shape.log_len());
        transcript.receive().map(|[sample]| (commitment, sampled, sample))
    };
    // No part of the commitment may come from the proof, which is made after the point is known.
    let mut alone = Reader::new(&domain, commitment);
    ensure(read(&mut alone).is_ok() && alone.finish().is_ok(), "commitment length")?;

    let mut transcript = Reader::new(&domain, &bytes);
    let (commitment, sampled, sample) = read(&mut transcript)?;
    let (point, share) = batch(shape, point, value, &mut transcript);
    let weight = |entry: &[F128], lane: &[F128]| {
        let at = [entry, lane].concat();
        eq(&point, &at) + share * eq(&sampled, &at)
    };
    scheme.verify(shape, commitment, &weight, value + share * sample, &mut transcript)?;
    transcript.finish()
}
