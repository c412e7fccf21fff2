//! Provers that cheat at one step, and the check that stops each.

use flock_field::{Engine, F128, dot, eq_table};
use flock_pcs::conformance::Case;
use flock_pcs::{Codeword, Parameters, Regime, Shape, code};
use flock_sumcheck::product;
use flock_transcript::{Challenger, Rejection};

use super::forger::{Cheat, Forger, Steps};
use crate::plan::{Level, plan};
use crate::{BATCHING, Ligerito, OUT_OF_DOMAIN, QUERIES, RESIDUAL};

/// What the prover answers at an out-of-domain point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Answer {
    True,
    /// A false value, at one level.
    False(usize),
    /// At one level, the value that would cancel the claim's error under the coefficient that a
    /// true answer leads to.
    Cancelling(usize),
}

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

/// The protocol from whole tables, adding each query's row of the generator matrix by itself.
fn forge(scheme: &Ligerito, case: &Case, cheat: Cheat, answer: Answer) -> Forger {
    let (levels, hash) = (plan(&scheme.parameters, case.shape()), scheme.parameters.hash());
    let (mut forger, mut tree) = Forger::start(scheme, &scheme.parameters, case, cheat);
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
            if answer == Answer::False(i) {
                sample += F128::ONE;
            } else if answer == Answer::Cancelling(i) {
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
        let coefficients = eq_table(&forger.transcript.point(BATCHING, level.batching_variables()));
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

/// A claim with an absent lane, under a plan of several levels and with work before its folds.
struct Target {
    scheme: Ligerito,
    case: Case,
    steps: Steps,
}

impl Target {
    fn both_regimes() -> [Self; 2] {
        [(Regime::List, 100), (Regime::Unique, 120)].map(|(regime, bits)| {
            let parameters = Parameters::builder().regime(regime).bits(bits).later_folds(2);
            let scheme = Ligerito::new(parameters.build().unwrap());
            let case = Case::new(Shape::new(3, 14), 1);
            let steps = forge(&scheme, &case, Cheat::None, Answer::True).steps;
            assert!(steps.stages >= 3 && steps.nonces >= 5, "{steps:?}");
            Self { scheme, case, steps }
        })
    }

    fn verdict(&self, cheat: Cheat, answer: Answer) -> Result<(), Rejection> {
        let forger = forge(&self.scheme, &self.case, cheat, answer);
        self.case.verify(&self.scheme, &forger.transcript.finish())
    }

    #[track_caller]
    fn rejects(&self, cheats: impl IntoIterator<Item = Cheat>, check: &'static str) {
        for cheat in cheats {
            assert_eq!(
                self.verdict(cheat, Answer::True),
                Err(Rejection::Check(check)),
                "{cheat:?}"
            );
        }
    }
}

#[test]
fn without_a_cheat_the_plain_prover_writes_the_real_proof() {
    for Target { scheme, case, .. } in Target::both_regimes() {
        let proof = forge(&scheme, &case, Cheat::None, Answer::True).transcript.finish();
        assert!(proof == case.prove(&scheme, &Engine::default()));
        assert_eq!(case.verify(&scheme, &proof), Ok(()));
    }
}

#[test]
fn an_error_left_in_the_claim_fails_the_last_check() {
    for target in Target::both_regimes() {
        target.rejects([Cheat::FalseValue], "opening");
        target.rejects((0..target.steps.rounds).map(Cheat::FalseMessage), "opening");
    }
}

#[test]
fn each_level_is_tied_to_the_one_before_through_the_claim() {
    for target in Target::both_regimes() {
        for level in 0..target.steps.stages - 1 {
            target.rejects([Cheat::Switch(level), Cheat::Nudge(level)], "opening");
        }
    }
}

#[test]
fn the_residual_is_tied_to_the_last_level() {
    for target in Target::both_regimes() {
        let last = target.steps.stages - 1;
        target.rejects([Cheat::Switch(last), Cheat::Nudge(last)], "residual encoding");
    }
}

#[test]
fn with_one_level_the_residual_is_tied_to_the_lanes() {
    let (scheme, case) = (Ligerito::default(), Case::new(Shape::new(3, 8), 2));
    let steps = forge(&scheme, &case, Cheat::None, Answer::True).steps;
    assert_eq!(steps.stages, 1);
    let cheats = [Cheat::Switch(0), Cheat::Nudge(0), Cheat::AbsentLane];
    Target { scheme, case, steps }.rejects(cheats, "residual encoding");
}

#[test]
fn out_of_domain_answers_are_checked_and_absorbed_before_batching() {
    let [target, _] = Target::both_regimes();
    for level in 0..target.steps.stages - 1 {
        let rejection = Err(Rejection::Check("opening"));
        assert_eq!(target.verdict(Cheat::None, Answer::False(level)), rejection);
        assert_eq!(target.verdict(Cheat::FalseValue, Answer::Cancelling(level)), rejection);
    }
}

#[test]
fn an_absent_lane_cannot_count() {
    for target in Target::both_regimes() {
        target.rejects([Cheat::AbsentLane], "opening");
    }
}

#[test]
fn damage_is_found_exactly_when_a_query_meets_it() {
    let [Target { scheme, case, .. }, _] = Target::both_regimes();
    let met = (0..12).filter(|&remainder| {
        let forger = forge(&scheme, &case, Cheat::Damage(21 * remainder), Answer::True);
        let expected = forger.met_damage.then_some(Rejection::Check("opening"));
        assert_eq!(case.verify(&scheme, &forger.transcript.finish()).err(), expected);
        expected.is_some()
    });
    assert!((1..12).contains(&met.count()), "both outcomes occur");
}

#[test]
fn every_tree_is_held_to_its_root() {
    for target in Target::both_regimes() {
        target.rejects((0..target.steps.roots).map(Cheat::ForeignRoot), "Merkle path");
    }
}

#[test]
fn every_nonce_is_checked_to_the_last_bit() {
    for target in Target::both_regimes() {
        target.rejects((0..target.steps.nonces).map(Cheat::ShortNonce), "grinding");
    }
}

#[test]
fn the_prover_chooses_no_length() {
    for target in Target::both_regimes() {
        target.rejects((0..target.steps.query_draws).map(Cheat::FewerQueries), "Merkle path");
        // The verifier reads on to its own length, and finds no nonce there.
        target.rejects([Cheat::ShortResidual, Cheat::LongResidual], "grinding");
    }
}
