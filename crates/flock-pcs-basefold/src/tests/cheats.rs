//! A plain prover that can cheat, which folds each coset as the verifier does.

use flock_field::F128;
use flock_forger::{Cheat, Forgeable, Forger};
use flock_pcs::conformance::Case;
use flock_pcs::{Codeword, Parameters};

use crate::fold::fold_coset;
use crate::plan::{self, Plan};
use crate::word::encode;
use crate::{BaseFold, QUERIES};

flock_forger::suite!(BaseFold);

impl Forgeable for BaseFold {
    const QUERIES: &str = QUERIES;
    const TIE: &str = "fold consistency";

    fn with(parameters: Parameters) -> Self {
        Self::new(parameters)
    }

    fn forge(&self, case: &Case, cheat: Cheat) -> Forger {
        let (plan, hash) = (Plan::new(&self.parameters, case.shape()), self.parameters.hash());
        let (mut forger, lanes) = Forger::start(self, &self.parameters, case, cheat);
        forger.rounds(plan.lane_folds());

        let (mut word, mut trees) = (Vec::new(), Vec::new());
        for &layer in &plan.layers {
            let (message, departs) = forger.stage();
            if departs || word.is_empty() {
                word = encode(&forger.engine, &message, plan.code.log_inv_rate()).to_vec();
            }
            let tree = Codeword::commit_cosets(&forger.engine, hash, &word, layer.log_coset);
            forger.send_root(&tree);
            trees.push(tree);
            let challenges = forger.rounds(plan.folds(layer));
            let fold = |(i, coset): (usize, &[F128])| fold_coset(coset.to_vec(), i, &challenges);
            word = word.chunks(1 << layer.log_coset).enumerate().map(fold).collect();
        }
        forger.send_residual();

        let mut positions =
            forger.queries(QUERIES, plan.query_grinding, plan.queries, plan.code.log_positions());
        lanes.open(&positions, &mut forger.transcript);
        for (&layer, tree) in plan.layers.iter().zip(trees) {
            positions = plan::cosets(&positions, layer);
            tree.open(&positions, &mut forger.transcript);
        }
        forger.rounds(plan.residual_rounds());
        forger
    }
}
