//! Ligerito's prover.

use flock_field::{Block, Buffer, Engine, F128, SplitEq, eq_table};
use flock_hash::{HashKind, Hasher};
use flock_pcs::{
    Codeword, Fill, Format, Lanes, SchemeProver, Shape, Weight, add_blocks, code, folds, ntt,
};
use flock_sumcheck::product::Products;
use flock_transcript::{Challenger, Round, Sender, Value, Writer};
use rayon::prelude::*;

use crate::level::Level;
use crate::{Ligerito, Plan, QUERIES};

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
        let plan = Plan::new(self.parameters, lanes.shape());
        let (products, codeword) = lanes.fold(engine, plan.lane_folds(), weight, transcript);
        plan.prove_rest(engine, products, &[], codeword, transcript);
    }
}

impl Plan {
    /// Proves the rest of an opening. `products` has the weight and the folded lane, `tail` is the
    /// folded tail, and `codeword` is the first commitment.
    ///
    /// # Panics
    /// Unless the tables and the tail have this plan's lengths.
    pub fn prove_rest(
        &self,
        engine: &Engine,
        mut products: Products,
        tail: &[F128],
        mut codeword: Codeword,
        transcript: &mut Writer,
    ) {
        assert_eq!(products.tables()[0].len(), 1 << self.shape().log_len(), "one lane");
        assert_eq!(tail.len(), self.tail(), "the planned tail");
        let (hash, is_paper) = (self.parameters.hash(), self.parameters.format() == Format::One);
        let hasher = Hasher::new(if is_paper { hash } else { HashKind::Blake3 }, engine.backend());
        let run = |rounds: &mut dyn Iterator<Item = Round>,
                   products: &mut Products,
                   transcript: &mut Writer| {
            rounds.for_each(|round| {
                products.bind(folds::send(hasher, &round, products.message(), transcript));
            })
        };

        for (level, next) in self.steps() {
            let [weights, message] = products.tables_mut();
            let next_codeword = next.map(|next| {
                Codeword::commit_table(engine, hash, next.shape, next.code.log_inv_rate(), message)
            });
            match &next_codeword {
                Some(next) => transcript.send_bytes(&next.root()),
                None => transcript.send(message),
            }
            if level.tail > 0 {
                transcript.send(tail);
            }
            let out_of_domain = level.sample(next).map(|round| {
                let point = SplitEq::balanced(&transcript.draw(&round, level.shape.log_len()));
                transcript.send(&[evaluate(engine, message, &point)]);
                point
            });

            let positions = if is_paper {
                transcript.grind(hasher, level.query_grinding);
                transcript.positions(QUERIES, level.queries, level.code.log_positions())
            } else {
                level.strata().positions(&transcript.draw(&level.query(), level.strata().words()))
            };
            // Format 1's verifier encodes the residual itself, so its last queries add no claim.
            let mix = (next.is_some() || !is_paper).then(|| {
                eq_table(&transcript.draw(&level.batching(next), level.batching_variables()))
            });
            if is_paper {
                codeword.open(&positions, transcript);
            } else {
                codeword.open_strata(level.strata(), &positions, transcript);
            }
            codeword = next_codeword.unwrap_or(codeword);
            if let Some(mix) = mix {
                if let Some(point) = out_of_domain {
                    add_sample_weights(engine, weights, &point, mix[0]);
                }
                add_query_weights(engine, weights, level, &positions, &mix[1..]);
                if level.tail > 0 {
                    let mut on_tail = self.tail_products(engine, tail, &positions, &mix[1..]);
                    transcript.send(&[engine.backend().dot(on_tail.tables()[0], tail)]);
                    run(&mut level.tail_rounds(), &mut on_tail, transcript);
                }
            }

            match next {
                Some(next) => run(&mut next.folds(), &mut products, transcript),
                None => run(&mut level.residual_rounds(), &mut products, transcript),
            }
        }
    }

    /// The weights with which the tail sums to its share of the queried symbols, and the tail.
    fn tail_products(
        &self,
        engine: &Engine,
        tail: &[F128],
        positions: &[usize],
        coefficients: &[F128],
    ) -> Products {
        let (backend, len) = (engine.backend(), tail.len().next_power_of_two());
        let (mut weights, mut padded) = (engine.zeroed(len), engine.zeroed(len));
        padded[..tail.len()].copy_from_slice(tail);
        for (&position, &coefficient) in positions.iter().zip(coefficients) {
            let coset = F128::new(position as u128 >> self.shape().log_len());
            let mut row = vec![
                coefficient * self.tail_factor(&coset.split(0..self.parameters.log_inv_rate())),
            ];
            while row.len() < len {
                let half = row.len();
                row.extend_from_within(..);
                backend.scale(&mut row[half..], code::point(position / half));
            }
            backend.add_scaled(&mut weights, &row, F128::ONE);
        }
        Products::new(engine, weights, padded)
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
        let (block, at) = (&mut lane[position / Block::LEN], position % Block::LEN);
        block.set(at, block.get(at) + coefficient);
    }
    ntt::encode_transposed(engine.backend(), &mut lane, len);
    add_blocks(engine, weights, &lane[..len]);
}
