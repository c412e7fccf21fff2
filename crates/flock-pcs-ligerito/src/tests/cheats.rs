//! A plain prover that can cheat, which adds each query's row of the generator matrix by itself.

use flock_field::{F128, dot, eq_table};
use flock_forger::cheats::Target;
use flock_forger::{Cheat, Forgeable, Forger};
use flock_pcs::conformance::Case;
use flock_pcs::{Codeword, Parameters, code};
use flock_sumcheck::product;
use flock_transcript::Challenger;

use super::plan;
use crate::level::Level;
use crate::{BATCHING, Ligerito, OUT_OF_DOMAIN, QUERIES, RESIDUAL};

/// The weights with which a message sums to its symbol at `position`.
fn generator_row(position: usize, log_len: usize) -> Vec<F128> {
    (0..log_len).fold(vec![F128::ONE], |mut row, variable| {
        row.extend_from_within(..);
        flock_field::Backend::detect()
            .scale(&mut row[1 << variable..], code::point(position >> variable));
        row
    })
}

fn draw_queries(forger: &mut Forger, level: &Level) -> Vec<usize> {
    forger.queries(QUERIES, level.query_grinding, level.queries, level.code.log_positions())
}

flock_forger::suite!(Ligerito);

impl Forgeable for Ligerito {
    const QUERIES: &str = QUERIES;
    const TIE: &str = "opening";

    fn with(parameters: Parameters) -> Self {
        Self::new(parameters)
    }

    fn forge(&self, case: &Case, cheat: Cheat) -> Forger {
        let (levels, hash) = (plan(&self.parameters, case.shape()), self.parameters.hash());
        let (mut forger, mut tree) = Forger::start(self, &self.parameters, case, cheat);
        let backend = forger.engine.backend();
        let mut folds = forger.rounds(levels[0].folds());

        for (i, (level, next)) in levels.iter().zip(&levels[1..]).enumerate() {
            let ((message, _), log_len) = (forger.stage(), level.shape.log_len());
            let next_tree = Codeword::commit_table(
                &forger.engine,
                hash,
                next.shape,
                next.code.log_inv_rate(),
                &message,
            );
            forger.send_root(&next_tree);

            let (mut sample_weights, mut sample) = (Vec::new(), F128::ZERO);
            if next.has_list() {
                sample_weights = eq_table(&forger.transcript.point(OUT_OF_DOMAIN, log_len));
                sample = dot(&sample_weights, &message);
                if cheat == Cheat::FalseSample(i) {
                    sample += F128::ONE;
                } else if cheat == Cheat::CancellingSample(i) {
                    let before = forger.transcript.clone();
                    forger.transcript.send(&[sample]);
                    draw_queries(&mut forger, level);
                    let coefficient =
                        eq_table(&forger.transcript.point(BATCHING, level.batching_variables()))[0];
                    sample += (forger.claim + dot(forger.products.tables()[0], &message))
                        * coefficient.inverse();
                    forger.transcript = before;
                }
                forger.transcript.send(&[sample]);
            }

            let positions = draw_queries(&mut forger, level);
            let coefficients =
                eq_table(&forger.transcript.point(BATCHING, level.batching_variables()));
            tree.open(&positions, &mut forger.transcript);
            let [weights, _] = forger.products.tables_mut();
            backend.add_scaled(weights, &sample_weights, coefficients[0]);
            forger.claim += coefficients[0] * sample;
            for (&at, &coefficient) in positions.iter().zip(&coefficients[1..]) {
                let column: Vec<_> = tree.lanes().map(|lane| lane[at / 64].get(at % 64)).collect();
                backend.add_scaled(weights, &generator_row(at, log_len), coefficient);
                forger.claim += coefficient * dot(&column, &eq_table(&folds));
            }
            (tree, folds) = (next_tree, forger.rounds(next.folds()));
        }

        let last = &levels[levels.len() - 1];
        forger.send_residual();
        tree.open(&draw_queries(&mut forger, last), &mut forger.transcript);
        forger.rounds(product::ledger(RESIDUAL, last.shape.log_len()));
        forger
    }
}

#[test]
fn out_of_domain_answers_are_checked_and_absorbed_before_batching() {
    let [target, _] = Target::<Ligerito>::both_regimes();
    for level in 0..target.steps.stages - 1 {
        target.rejects([Cheat::FalseSample(level), Cheat::CancellingSample(level)], "opening");
    }
}
