//! BaseFold's verifier.

use flock_field::{F128, dot, eq_table};
use flock_hash::Digest;
use flock_pcs::{Scheme, Shape, WeightAt, code, folds, merkle};
use flock_transcript::{Challenger, Reader, Rejection, Round, ensure};

use crate::fold::fold_coset;
use crate::plan::{self, Layer, Plan};
use crate::{BaseFold, QUERIES};

const PART: &str = "opening messages";

/// What the verifier keeps of a commitment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Commitment(Digest);

/// The queried positions of a folded word, and the symbols that the commitments so far imply there.
struct Queried {
    positions: Vec<usize>,
    symbols: Vec<F128>,
}

impl Scheme for BaseFold {
    type Commitment = Commitment;

    fn description(&self, shape: Shape) -> Vec<u8> {
        let name = format!("basefold {}\0", self.parameters.hash());
        [name.into_bytes(), Plan::new(&self.parameters, shape).describe()].concat()
    }

    fn max_lanes(&self, entries: usize) -> usize {
        self.parameters.max_lanes(entries)
    }

    fn list_size(&self, shape: Shape) -> f64 {
        plan::first_code(&self.parameters, shape).list_size()
    }

    fn target_bits(&self) -> u32 {
        self.parameters.bits()
    }

    fn ledger(&self, shape: Shape) -> Vec<Round> {
        Plan::new(&self.parameters, shape).ledger()
    }

    fn read_commitment(&self, _: Shape, transcript: &mut Reader) -> Result<Commitment, Rejection> {
        transcript.receive_array().map(Commitment)
    }

    fn verify(
        &self,
        shape: Shape,
        Commitment(root): Commitment,
        weight: WeightAt,
        mut claim: F128,
        transcript: &mut Reader,
    ) -> Result<(), Rejection> {
        let (plan, hash) = (Plan::new(&self.parameters, shape), self.parameters.hash());
        transcript.begin(PART);
        let lane_point = folds::verify(hash, plan.lane_folds(), &mut claim, transcript)?;
        let mut layers = Vec::new();
        for &layer in &plan.layers {
            let root = transcript.receive_array()?;
            let challenges = folds::verify(hash, plan.folds(layer), &mut claim, transcript)?;
            layers.push((layer, root, challenges));
        }
        transcript.begin("residual");
        let residual = transcript.receive_vec(1 << plan.log_residual)?;

        // Each query runs from a column of the lanes, through every layer, to the residual.
        let mut queried = self.query_lanes(&plan, root, &lane_point, transcript)?;
        for (layer, root, challenges) in &layers {
            queried = self.query_layer(*layer, *root, challenges, queried, transcript)?;
        }
        let encoded = queried.positions.iter().map(|&position| code::symbol(&residual, position));
        ensure(encoded.eq(queried.symbols), "residual encoding")?;

        // The weight is known only at a point, so the sumcheck goes on through the residual.
        transcript.begin(PART);
        let rest = folds::verify(hash, plan.residual_rounds(), &mut claim, transcript)?;
        let folded = layers.into_iter().flat_map(|(_, _, challenges)| challenges);
        let point: Vec<_> = folded.chain(rest.iter().copied()).collect();
        ensure(claim == weight(&point, &lane_point) * dot(&residual, &eq_table(&rest)), "opening")
    }
}

impl BaseFold {
    /// Draws the queries, and folds the lanes' columns there.
    fn query_lanes(
        &self,
        plan: &Plan,
        root: Digest,
        lane_point: &[F128],
        transcript: &mut Reader,
    ) -> Result<Queried, Rejection> {
        let (hash, depth) = (self.parameters.hash(), plan.code.log_positions());
        transcript.begin(PART);
        transcript.check_grinding(hash, plan.query_grinding)?;
        let positions = transcript.positions(QUERIES, plan.queries, depth);
        let tree = merkle::Commitment::new(hash, root, plan.shape.lanes(), depth);
        let (columns, weights) = (tree.read_columns(&positions, transcript)?, eq_table(lane_point));
        let symbols = columns.iter().map(|column| dot(column, &weights)).collect();
        Ok(Queried { positions, symbols })
    }

    /// Checks that a layer holds every `queried` symbol, and folds the cosets around them.
    fn query_layer(
        &self,
        layer: Layer,
        root: Digest,
        challenges: &[F128],
        queried: Queried,
        transcript: &mut Reader,
    ) -> Result<Queried, Rejection> {
        let width = 1 << layer.log_coset;
        let depth = layer.log_len + self.parameters.log_inv_rate() - layer.log_coset;
        let tree = merkle::Commitment::new(self.parameters.hash(), root, width, depth);
        let positions = plan::cosets(&queried.positions, layer);
        let cosets = tree.read_columns(&positions, transcript)?;

        let by_coset = queried.positions.chunk_by(|a, b| a / width == b / width).zip(&cosets);
        let held = by_coset.flat_map(|(inside, coset)| inside.iter().map(|at| coset[at % width]));
        ensure(held.eq(queried.symbols), "fold consistency")?;

        let fold = |(coset, &index)| fold_coset(coset, index, challenges);
        let symbols = cosets.into_iter().zip(&positions).map(fold).collect();
        Ok(Queried { positions, symbols })
    }
}
