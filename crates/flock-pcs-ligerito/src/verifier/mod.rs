//! Ligerito's verifier. The formats fold lanes alike, and differ in how they query the rest.

mod format_1;
mod format_2;

use flock_field::F128;
use flock_hash::Digest;
use flock_pcs::{Format, Scheme, Shape, WeightAt, folds};
use flock_transcript::{Reader, Rejection, Round, Value, digest_words};

use crate::plan::first_level;
use crate::{Ligerito, Plan};

const PART: &str = "opening messages";

/// What the verifier keeps of a commitment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Commitment(Digest);

impl Scheme for Ligerito {
    type Commitment = Commitment;

    fn description(&self, shape: Shape) -> Vec<u8> {
        Plan::new(self.parameters, shape).description()
    }

    fn max_lanes(&self, entries: usize) -> usize {
        self.parameters.max_lanes(entries)
    }

    fn list_size(&self, shape: Shape) -> f64 {
        first_level(&self.parameters, shape, 0).code.list_size()
    }

    fn target_bits(&self) -> u32 {
        self.parameters.bits()
    }

    fn ledger(&self, shape: Shape) -> Vec<Round> {
        let plan = Plan::new(self.parameters, shape);
        plan.lane_folds().chain(plan.rest_ledger()).collect()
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
        let plan = Plan::new(self.parameters, shape);
        transcript.begin(PART);
        let lane =
            folds::verify(self.parameters.hash(), plan.lane_folds(), &mut claim, transcript)?;
        let weight = |entry: &[F128]| weight(entry, &lane);
        let on_lanes = &F128::eq_table(&lane)[..shape.lanes()];
        match self.parameters.format() {
            Format::One => format_1::verify_rest(&plan, root, on_lanes, claim, weight, transcript),
            _ => plan.verify_rest(digest_words(&root), on_lanes, claim, weight, transcript),
        }
    }
}
