//! The rest of an opening in format 1: sorted queries with pruned paths, and a residual that the
//! verifier encodes itself.

use flock_field::{F128, dot, eq, eq_table};
use flock_hash::{Digest, HashKind};
use flock_pcs::{code, folds, merkle};
use flock_transcript::{Challenger, Reader, Rejection, ensure};

use super::PART;
use crate::level::Level;
use crate::{BATCHING, OUT_OF_DOMAIN, Plan, QUERIES};

/// The claims that one level's queries add to the next level's polynomial.
struct Added {
    /// The first variable of that polynomial, among those of a first lane.
    first_variable: usize,
    out_of_domain: Option<Vec<F128>>,
    positions: Vec<usize>,
    /// That of the out-of-domain claim, then one for each position.
    coefficients: Vec<F128>,
}

impl Added {
    fn weight_at(&self, point: &[F128]) -> F128 {
        let x = &point[self.first_variable..];
        let sampled = self.out_of_domain.as_ref().map_or(F128::ZERO, |z| eq(z, x));
        let queried = self.positions.iter().map(|&position| code::symbol_weight_at(position, x));
        dot(&self.coefficients, &std::iter::once(sampled).chain(queried).collect::<Vec<_>>())
    }
}

/// As [`Plan::verify_rest`].
pub(super) fn verify_rest(
    Plan { parameters, levels }: &Plan,
    mut root: Digest,
    on_lanes: &[F128],
    mut claim: F128,
    weight: impl FnOnce(&[F128]) -> F128,
    transcript: &mut Reader,
) -> Result<(), Rejection> {
    let hash = parameters.hash();
    let (mut on_lanes, mut point, mut added) = (on_lanes.to_vec(), Vec::new(), Vec::new());
    for (level, next) in levels.iter().zip(&levels[1..]) {
        let next_root = transcript.receive_array()?;
        let variables = level.shape.log_len();
        let out_of_domain = next.has_list().then(|| transcript.point(OUT_OF_DOMAIN, variables));
        let [sample] = if next.has_list() { transcript.receive()? } else { [F128::ZERO] };

        let positions = draw_queries(hash, level, transcript)?;
        let coefficients = eq_table(&transcript.point(BATCHING, level.batching_variables()));
        let symbols = read_symbols(hash, level, root, &positions, &on_lanes, transcript)?;
        claim += coefficients[0] * sample + dot(&coefficients[1..], &symbols);
        added.push(Added { first_variable: point.len(), out_of_domain, positions, coefficients });

        let folds = folds::verify(hash, next.folds(), &mut claim, transcript)?;
        (root, on_lanes) = (next_root, eq_table(&folds));
        point.extend(folds);
    }

    // The base case: the folded polynomial itself, tied to the last codeword and to the claim.
    let last = &levels[levels.len() - 1];
    transcript.begin("residual");
    let residual = transcript.receive_vec(1 << last.shape.log_len())?;
    transcript.begin(PART);
    let positions = draw_queries(hash, last, transcript)?;
    let symbols = read_symbols(hash, last, root, &positions, &on_lanes, transcript)?;
    let encoded = positions.iter().map(|&position| code::symbol(&residual, position));
    ensure(encoded.eq(symbols), "residual encoding")?;

    let rest = folds::verify(hash, last.residual_rounds(), &mut claim, transcript)?;
    point.extend(&rest);
    let weight = weight(&point) + added.iter().map(|added| added.weight_at(&point)).sum();
    ensure(claim == weight * dot(&residual, &eq_table(&rest)), "opening")
}

fn draw_queries(
    hash: HashKind,
    level: &Level,
    transcript: &mut Reader,
) -> Result<Vec<usize>, Rejection> {
    transcript.check_grinding(hash, level.query_grinding)?;
    Ok(transcript.positions(QUERIES, level.queries, level.code.log_positions()))
}

/// The queried columns, each summed under `on_lanes`: symbols of the folded polynomial's encoding.
fn read_symbols(
    hash: HashKind,
    level: &Level,
    root: Digest,
    positions: &[usize],
    on_lanes: &[F128],
    transcript: &mut Reader,
) -> Result<Vec<F128>, Rejection> {
    let tree = merkle::Commitment::new(hash, root, level.shape.lanes(), level.code.log_positions());
    let columns = tree.read_columns(positions, transcript)?;
    transcript.begin(PART);
    Ok(columns.iter().map(|column| dot(column, on_lanes)).collect())
}
