//! Ligerito's verifier.

use flock_field::{F128, dot, eq, eq_table};
use flock_hash::Digest;
use flock_pcs::{Scheme, Shape, WeightAt, code, folds, merkle};
use flock_sumcheck::product;
use flock_transcript::{Challenger, Reader, Rejection, Round, ensure};

use crate::plan::{self, Level, plan};
use crate::{BATCHING, Ligerito, OUT_OF_DOMAIN, QUERIES, RESIDUAL};

const PART: &str = "opening messages";

/// What the verifier keeps of a commitment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Commitment(Digest);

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

impl Scheme for Ligerito {
    type Commitment = Commitment;

    fn description(&self, shape: Shape) -> Vec<u8> {
        let name = format!("ligerito {}\0", self.parameters.hash());
        [name.into_bytes(), plan::describe(&plan(&self.parameters, shape))].concat()
    }

    fn max_lanes(&self, entries: usize) -> usize {
        self.parameters.max_lanes(entries)
    }

    fn list_size(&self, shape: Shape) -> f64 {
        plan::first_level(&self.parameters, shape).code.list_size()
    }

    fn ledger(&self, shape: Shape) -> Vec<Round> {
        plan::ledger(&plan(&self.parameters, shape))
    }

    fn read_commitment(&self, _: Shape, transcript: &mut Reader) -> Result<Commitment, Rejection> {
        transcript.receive_array().map(Commitment)
    }

    fn verify(
        &self,
        shape: Shape,
        Commitment(mut root): Commitment,
        weight: WeightAt,
        mut claim: F128,
        transcript: &mut Reader,
    ) -> Result<(), Rejection> {
        let levels = plan(&self.parameters, shape);
        let lane_point = self.read_folds(&levels[0], &mut claim, transcript)?;
        let (mut folds, mut point, mut added) = (lane_point.clone(), Vec::new(), Vec::new());

        for (level, next) in levels.iter().zip(&levels[1..]) {
            let next_root = transcript.receive_array()?;
            let variables = level.shape.log_len();
            let out_of_domain = next.has_list().then(|| transcript.point(OUT_OF_DOMAIN, variables));
            let [sample] = if next.has_list() { transcript.receive()? } else { [F128::ZERO] };

            let positions = self.draw_queries(level, transcript)?;
            let coefficients = eq_table(&transcript.point(BATCHING, level.batching_variables()));
            let symbols = self.read_symbols(level, root, &positions, &folds, transcript)?;
            claim += coefficients[0] * sample + dot(&coefficients[1..], &symbols);
            added.push(Added {
                first_variable: point.len(),
                out_of_domain,
                positions,
                coefficients,
            });

            folds = self.read_folds(next, &mut claim, transcript)?;
            point.extend(&folds);
            root = next_root;
        }

        // The base case: the folded polynomial itself, tied to the last codeword and to the claim.
        let last = &levels[levels.len() - 1];
        transcript.begin("residual");
        let residual = transcript.receive_vec(1 << last.shape.log_len())?;
        transcript.begin(PART);
        let positions = self.draw_queries(last, transcript)?;
        let symbols = self.read_symbols(last, root, &positions, &folds, transcript)?;
        let encoded = positions.iter().map(|&position| code::symbol(&residual, position));
        ensure(encoded.eq(symbols), "residual encoding")?;

        let rest = product::verify(RESIDUAL, last.shape.log_len(), &mut claim, transcript)?;
        point.extend(&rest);
        let weight = weight(&point, &lane_point) + added.iter().map(|a| a.weight_at(&point)).sum();
        ensure(claim == weight * dot(&residual, &eq_table(&rest)), "opening")
    }
}

impl Ligerito {
    fn read_folds(
        &self,
        level: &Level,
        claim: &mut F128,
        transcript: &mut Reader,
    ) -> Result<Vec<F128>, Rejection> {
        transcript.begin(PART);
        folds::verify(self.parameters.hash(), level.folds(), claim, transcript)
    }

    fn draw_queries(
        &self,
        level: &Level,
        transcript: &mut Reader,
    ) -> Result<Vec<usize>, Rejection> {
        transcript.check_grinding(self.parameters.hash(), level.query_grinding)?;
        Ok(transcript.positions(QUERIES, level.queries, level.code.log_positions()))
    }

    /// The queried columns, each folded at `folds`: symbols of the folded polynomial's encoding.
    fn read_symbols(
        &self,
        level: &Level,
        root: Digest,
        positions: &[usize],
        folds: &[F128],
        transcript: &mut Reader,
    ) -> Result<Vec<F128>, Rejection> {
        let (lanes, depth) = (level.shape.lanes(), level.code.log_positions());
        let tree = merkle::Commitment::new(self.parameters.hash(), root, lanes, depth);
        let columns = tree.read_columns(positions, transcript)?;
        transcript.begin(PART);
        let weights = eq_table(folds);
        Ok(columns.iter().map(|column| dot(column, &weights)).collect())
    }
}
