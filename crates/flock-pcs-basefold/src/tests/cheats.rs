//! Provers that cheat at one step, and the check that stops each.

use flock_field::{Engine, F128};
use flock_pcs::conformance::Case;
use flock_pcs::{Codeword, Parameters, Regime, Shape};
use flock_sumcheck::product;
use flock_transcript::Rejection;

use super::forger::{Cheat, Forger, Steps};
use crate::fold::fold_coset;
use crate::plan::{self, Plan};
use crate::prover::encode;
use crate::{BaseFold, QUERIES, RESIDUAL};

/// The protocol from whole tables, folding each coset as the verifier does.
fn forge(scheme: &BaseFold, case: &Case, cheat: Cheat) -> Forger {
    let (plan, hash) = (Plan::new(&scheme.parameters, case.shape()), scheme.parameters.hash());
    let (mut forger, lanes) = Forger::start(scheme, &scheme.parameters, case, cheat);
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
    forger.rounds(product::ledger(RESIDUAL, plan.log_residual));
    forger
}

/// A claim with an absent lane, under a plan of several layers and with work before its folds.
struct Target {
    scheme: BaseFold,
    case: Case,
    steps: Steps,
}

impl Target {
    fn both_regimes() -> [Self; 2] {
        [(Regime::List, 100), (Regime::Unique, 120)].map(|(regime, bits)| {
            let parameters = Parameters::builder().regime(regime).bits(bits).later_folds(2);
            let scheme = BaseFold::new(parameters.build().unwrap());
            let case = Case::new(Shape::new(3, 14), 1);
            let steps = forge(&scheme, &case, Cheat::None).steps;
            assert!(steps.stages >= 3 && steps.nonces >= 5, "{steps:?}");
            Self { scheme, case, steps }
        })
    }

    fn verdict(&self, cheat: Cheat) -> Result<(), Rejection> {
        self.case.verify(&self.scheme, &forge(&self.scheme, &self.case, cheat).transcript.finish())
    }

    #[track_caller]
    fn rejects(&self, cheats: impl IntoIterator<Item = Cheat>, check: &'static str) {
        for cheat in cheats {
            assert_eq!(self.verdict(cheat), Err(Rejection::Check(check)), "{cheat:?}");
        }
    }
}

#[test]
fn without_a_cheat_the_plain_prover_writes_the_real_proof() {
    for Target { scheme, case, .. } in Target::both_regimes() {
        let proof = forge(&scheme, &case, Cheat::None).transcript.finish();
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
fn each_layer_is_tied_to_the_one_before() {
    for target in Target::both_regimes() {
        for layer in 0..target.steps.stages - 1 {
            target.rejects([Cheat::Switch(layer), Cheat::Nudge(layer)], "fold consistency");
        }
    }
}

#[test]
fn the_residual_is_tied_to_the_last_layer() {
    for target in Target::both_regimes() {
        let last = target.steps.stages - 1;
        target.rejects([Cheat::Switch(last), Cheat::Nudge(last)], "residual encoding");
    }
}

#[test]
fn without_layers_the_residual_is_tied_to_the_lanes() {
    let (scheme, case) = (BaseFold::default(), Case::new(Shape::new(3, 8), 2));
    let steps = forge(&scheme, &case, Cheat::None).steps;
    assert_eq!(steps.stages, 1);
    let cheats = [Cheat::Switch(0), Cheat::Nudge(0), Cheat::AbsentLane];
    Target { scheme, case, steps }.rejects(cheats, "residual encoding");
}

#[test]
fn an_absent_lane_cannot_count() {
    for target in Target::both_regimes() {
        target.rejects([Cheat::AbsentLane], "fold consistency");
    }
}

#[test]
fn damage_is_found_exactly_when_a_query_meets_it() {
    let [Target { scheme, case, .. }, _] = Target::both_regimes();
    let met = (0..12).filter(|&remainder| {
        let forger = forge(&scheme, &case, Cheat::Damage(21 * remainder));
        let expected = forger.met_damage.then_some(Rejection::Check("fold consistency"));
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
        target.rejects([Cheat::FewerQueries(0)], "Merkle path");
        // The verifier reads on to its own length, and finds no nonce there.
        target.rejects([Cheat::ShortResidual, Cheat::LongResidual], "grinding");
    }
}
