//! BaseFold's prover.

use flock_field::Engine;
use flock_hash::Hasher;
use flock_pcs::{Codeword, Fill, Lanes, SchemeProver, Shape, Weight, folds};
use flock_transcript::{Challenger, Writer};

use crate::plan::{self, Plan};
use crate::word::{encode, fold_word};
use crate::{BaseFold, QUERIES};

impl SchemeProver for BaseFold {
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
        let (plan, hash) = (Plan::new(&self.parameters, lanes.shape()), self.parameters.hash());
        let hasher = Hasher::new(hash, engine.backend());

        let (mut products, lanes) = lanes.fold(engine, plan.lane_folds(), weight, transcript);
        // Encoding one lane costs less than combining the rest of every lane's encoding.
        let mut word = encode(engine, products.tables()[1], plan.code.log_inv_rate());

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
        for round in plan.residual_rounds() {
            products.bind(folds::send(hasher, &round, products.message(), transcript));
        }
    }
}
