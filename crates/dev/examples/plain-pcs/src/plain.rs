//! The simplest sound scheme: the commitment is the polynomial itself.

use flock_field::{Block, Engine, F128, dot, eq_table};
use flock_pcs::{Fill, Scheme, SchemeProver, Shape, Weight, WeightAt, combine_lanes};
use flock_sumcheck::product::{self, Products};
use flock_transcript::{Challenger, Reader, Rejection, Round, Writer, ensure};

const ROUND: &str = "plain round";

/// Sends the whole polynomial. The verifier knows the weight only at a point, so the opening is
/// still a sumcheck, which leaves one product to check.
pub(crate) struct Plain;

impl Scheme for Plain {
    type Commitment = Vec<F128>;

    fn description(&self, shape: Shape) -> Vec<u8> {
        format!("plain {} {}", shape.lanes(), shape.log_len()).into_bytes()
    }

    fn max_lanes(&self, _entries: usize) -> usize {
        64
    }

    fn list_size(&self, _: Shape) -> f64 {
        1.0
    }

    fn ledger(&self, shape: Shape) -> Vec<Round> {
        product::ledger(ROUND, shape.log_lanes() + shape.log_len()).collect()
    }

    fn read_commitment(
        &self,
        shape: Shape,
        transcript: &mut Reader,
    ) -> Result<Vec<F128>, Rejection> {
        transcript.receive_vec(shape.lanes() << shape.log_len())
    }

    fn verify(
        &self,
        shape: Shape,
        polynomial: Vec<F128>,
        weight: WeightAt,
        mut claim: F128,
        transcript: &mut Reader,
    ) -> Result<(), Rejection> {
        let lane = product::verify(ROUND, shape.log_lanes(), &mut claim, transcript)?;
        let entry = product::verify(ROUND, shape.log_len(), &mut claim, transcript)?;
        // `dot` stops at the shorter table, which makes the absent lanes zero.
        let value = dot(&polynomial, &eq_table(&[&entry[..], &lane].concat()));
        ensure(claim == weight(&entry, &lane) * value, "plain opening")
    }
}

impl SchemeProver for Plain {
    type Committed = (Shape, Vec<Block>);

    fn commit(
        &self,
        engine: &Engine,
        shape: Shape,
        fill: Fill,
        transcript: &mut Writer,
    ) -> Self::Committed {
        let len = (1 << shape.log_len()) / Block::LEN;
        let mut blocks = vec![Block::ZERO; shape.lanes() * len];
        fill(&mut blocks.chunks_mut(len).collect::<Vec<_>>());
        transcript.send(&engine.backend().unpack(&blocks));
        (shape, blocks)
    }

    fn open(
        &self,
        engine: &Engine,
        (shape, blocks): Self::Committed,
        weight: &mut dyn Weight,
        transcript: &mut Writer,
    ) {
        // The caller runs the rounds over lanes, from tables far smaller than the polynomial.
        let mut lane = Vec::new();
        for _ in 0..shape.log_lanes() {
            transcript.send(&weight.message());
            let challenge = transcript.challenge(ROUND);
            weight.bind(challenge);
            lane.push(challenge);
        }
        let lanes: Vec<_> = blocks.chunks(blocks.len() / shape.lanes()).collect();
        let folded = combine_lanes(engine, &lanes, &lane);
        Products::new(engine, weight.table(), folded).prove(ROUND, shape.log_len(), transcript);
    }
}

#[test]
fn conforms() {
    assert_eq!(flock_pcs::conformance::check(&Plain), Ok(()));
}
