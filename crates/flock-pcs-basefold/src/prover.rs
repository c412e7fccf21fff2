//! BaseFold's prover.

use flock_field::{Block, Buffer, Engine, F128};
use flock_hash::Hasher;
use flock_pcs::{Codeword, Fill, SchemeProver, Shape, Weight, add_blocks, folds, ntt};
use flock_sumcheck::product::Products;
use flock_transcript::{Challenger, Writer};
use rayon::prelude::*;

use crate::fold::fold_word;
use crate::plan::{self, Plan};
use crate::{BaseFold, QUERIES, RESIDUAL};

/// The blocks that one task converts.
const TASK: usize = 64;

/// What the prover keeps of a commitment.
#[derive(Debug)]
pub struct Committed {
    shape: Shape,
    lanes: Codeword,
}

impl SchemeProver for BaseFold {
    type Committed = Committed;

    fn commit(
        &self,
        engine: &Engine,
        shape: Shape,
        fill: Fill,
        transcript: &mut Writer,
    ) -> Committed {
        let (hash, rate) = (self.parameters.hash(), self.parameters.log_inv_rate());
        let lanes = Codeword::commit(engine, hash, shape, rate, fill);
        transcript.send_bytes(&lanes.root());
        Committed { shape, lanes }
    }

    fn open(
        &self,
        engine: &Engine,
        Committed { shape, lanes }: Committed,
        weight: &mut dyn Weight,
        transcript: &mut Writer,
    ) {
        let (plan, hash) = (Plan::new(&self.parameters, shape), self.parameters.hash());
        let hasher = Hasher::new(hash, engine.backend());

        let lane_point = folds::prove_lanes(hasher, plan.lane_folds(), weight, transcript);
        let message = lanes.folded_message(engine, shape.log_len(), &lane_point);
        // Encoding one lane costs less than combining the rest of every lane's encoding.
        let mut word = encode(engine, &message, plan.code.log_inv_rate());
        let mut products = Products::new(engine, weight.table(), message);

        let mut trees = Vec::new();
        for &layer in &plan.layers {
            let tree = Codeword::commit_cosets(engine, hash, &word, layer.log_coset);
            transcript.send_bytes(&tree.root());
            trees.push(tree);
            for round in plan.folds(layer) {
                let challenge = folds::send(hasher, &round, products.message(), transcript);
                products.bind(challenge);
                word = fold_word(engine, &word, challenge);
            }
        }
        transcript.send(products.tables()[1]);

        transcript.grind(hasher, plan.query_grinding);
        let mut positions = transcript.positions(QUERIES, plan.queries, plan.code.log_positions());
        lanes.open(&positions, transcript);
        for (&layer, tree) in plan.layers.iter().zip(trees) {
            positions = plan::cosets(&positions, layer);
            tree.open(&positions, transcript);
        }
        products.prove(RESIDUAL, plan.log_residual, transcript);
    }
}

/// The encoding of `message` at rate `2^-log_inv_rate`.
pub(crate) fn encode(engine: &Engine, message: &[F128], log_inv_rate: usize) -> Buffer<F128> {
    let len = message.len() / Block::LEN;
    let mut blocks = engine.take(len << log_inv_rate);
    (blocks[..len].par_chunks_mut(TASK).zip(message.par_chunks(TASK * Block::LEN)))
        .for_each(|(blocks, entries)| engine.backend().pack(entries, blocks));
    ntt::encode(engine.backend(), &mut blocks, len);
    let mut word = engine.take(message.len() << log_inv_rate);
    word.par_chunks_mut(TASK * Block::LEN).for_each(|part| part.fill(F128::ZERO));
    add_blocks(engine, &mut word, &blocks);
    word
}
