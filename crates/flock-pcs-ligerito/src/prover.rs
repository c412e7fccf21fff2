//! Ligerito's prover.

use flock_field::{Block, Buffer, Engine, F128, SplitEq, eq_table};
use flock_hash::Hasher;
use flock_pcs::{Codeword, Fill, Lanes, SchemeProver, Shape, Weight, add_blocks, folds, ntt};
use flock_transcript::{Challenger, Writer};
use rayon::prelude::*;

use crate::plan::{Level, plan};
use crate::{BATCHING, Ligerito, OUT_OF_DOMAIN, QUERIES, RESIDUAL};

/// The blocks that one task clears.
const TASK: usize = 64;

impl SchemeProver for Ligerito {
    type Committed = Lanes;

    fn commit(&self, engine: &Engine, shape: Shape, fill: Fill, transcript: &mut Writer) -> Lanes {
        Lanes::commit(engine, &self.parameters, shape, fill, transcript)
    }

    fn open(
        &self,
        engine: &Engine,
        lanes: Lanes,
        weight: &mut dyn Weight,
        transcript: &mut Writer,
    ) {
        let levels = plan(&self.parameters, lanes.shape());
        let hash = self.parameters.hash();
        let hasher = Hasher::new(hash, engine.backend());
        let draw_queries = |level: &Level, transcript: &mut Writer| {
            transcript.grind(hasher, level.query_grinding);
            transcript.positions(QUERIES, level.queries, level.code.log_positions())
        };

        let (mut products, mut codeword) =
            lanes.fold(engine, levels[0].folds(), weight, transcript);
        for (level, next) in levels.iter().zip(&levels[1..]) {
            let [weights, message] = products.tables_mut();
            let next_codeword =
                Codeword::commit_table(engine, hash, next.shape, next.code.log_inv_rate(), message);
            transcript.send_bytes(&next_codeword.root());
            let out_of_domain = next.has_list().then(|| {
                let point =
                    SplitEq::balanced(&transcript.point(OUT_OF_DOMAIN, level.shape.log_len()));
                transcript.send(&[evaluate(engine, message, &point)]);
                point
            });

            let positions = draw_queries(level, transcript);
            let coefficients = eq_table(&transcript.point(BATCHING, level.batching_variables()));
            codeword.open(&positions, transcript);
            codeword = next_codeword;
            if let Some(point) = out_of_domain {
                add_sample_weights(engine, weights, &point, coefficients[0]);
            }
            add_query_weights(engine, weights, level, &positions, &coefficients[1..]);

            for round in next.folds() {
                products.bind(folds::send(hasher, &round, products.message(), transcript));
            }
        }

        let last = &levels[levels.len() - 1];
        transcript.send(products.tables()[1]);
        codeword.open(&draw_queries(last, transcript), transcript);
        products.prove(RESIDUAL, last.shape.log_len(), transcript);
    }
}

fn evaluate(engine: &Engine, message: &[F128], point: &SplitEq) -> F128 {
    let parts = message.par_chunks(point.low().len()).zip(point.high());
    parts.map(|(part, &high)| high * engine.backend().dot(part, point.low())).sum()
}

fn add_sample_weights(engine: &Engine, weights: &mut [F128], point: &SplitEq, coefficient: F128) {
    (weights.par_chunks_mut(point.low().len()).zip(point.high())).for_each(|(part, &high)| {
        engine.backend().add_scaled(part, point.low(), coefficient * high)
    });
}

/// Adds the generator matrix's rows at `positions`, each times its coefficient.
fn add_query_weights(
    engine: &Engine,
    weights: &mut [F128],
    level: &Level,
    positions: &[usize],
    coefficients: &[F128],
) {
    let len = weights.len() / Block::LEN;
    let mut lane: Buffer<Block> = engine.take(len << level.code.log_inv_rate());
    lane.par_chunks_mut(TASK).for_each(|blocks| blocks.fill(Block::ZERO));
    for (position, &coefficient) in positions.iter().zip(coefficients) {
        lane[position / Block::LEN].set(position % Block::LEN, coefficient);
    }
    ntt::encode_transposed(engine.backend(), &mut lane, len);
    add_blocks(engine, weights, &lane[..len]);
}
