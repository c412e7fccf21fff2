//! Provers that cheat at one step, and the check that stops each.

use flock_field::Engine;
use flock_pcs::conformance::Case;
use flock_pcs::{Parameters, Regime, Shape};
use flock_transcript::Rejection;

use crate::{Cheat, Forgeable, Steps};

/// A claim with an absent lane, under a plan of several commitments and with work before its folds.
#[derive(Debug)]
pub struct Target<S> {
    scheme: S,
    case: Case,
    pub steps: Steps,
}

impl<S: Forgeable> Target<S> {
    /// The list regime, then the unique one.
    pub fn both_regimes() -> [Self; 2] {
        [(Regime::List, 100), (Regime::Unique, 120)].map(|(regime, bits)| {
            let parameters = Parameters::builder().regime(regime).bits(bits).later_folds(2);
            let scheme = S::with(parameters.build().unwrap());
            let case = Case::new(Shape::new(3, 14), 1);
            let steps = scheme.forge(&case, Cheat::None).steps;
            assert!(steps.stages >= 3 && steps.nonces >= 5, "{steps:?}");
            Self { scheme, case, steps }
        })
    }

    fn verdict(&self, cheat: Cheat) -> Result<(), Rejection> {
        self.case.verify(&self.scheme, &self.scheme.forge(&self.case, cheat).transcript.finish())
    }

    #[track_caller]
    pub fn rejects(&self, cheats: impl IntoIterator<Item = Cheat>, check: &'static str) {
        for cheat in cheats {
            assert_eq!(self.verdict(cheat), Err(Rejection::Check(check)), "{cheat:?}");
        }
    }
}

pub fn without_a_cheat_the_plain_prover_writes_the_real_proof<S: Forgeable>() {
    for Target { scheme, case, .. } in Target::<S>::both_regimes() {
        let proof = scheme.forge(&case, Cheat::None).transcript.finish();
        assert!(proof == case.prove(&scheme, &Engine::default()));
        assert_eq!(case.verify(&scheme, &proof), Ok(()));
    }
}

pub fn an_error_left_in_the_claim_fails_the_last_check<S: Forgeable>() {
    for target in Target::<S>::both_regimes() {
        target.rejects([Cheat::FalseValue], "opening");
        target.rejects((0..target.steps.rounds).map(Cheat::FalseMessage), "opening");
    }
}

pub fn each_commitment_is_tied_to_the_one_before<S: Forgeable>() {
    for target in Target::<S>::both_regimes() {
        for stage in 0..target.steps.stages - 1 {
            target.rejects([Cheat::Switch(stage), Cheat::Nudge(stage)], S::TIE);
        }
    }
}

pub fn the_residual_is_tied_to_the_last_commitment<S: Forgeable>() {
    for target in Target::<S>::both_regimes() {
        let last = target.steps.stages - 1;
        target.rejects([Cheat::Switch(last), Cheat::Nudge(last)], "residual encoding");
    }
}

pub fn with_no_later_commitment_the_residual_is_tied_to_the_lanes<S: Forgeable>() {
    let (scheme, case) = (S::with(Parameters::default()), Case::new(Shape::new(3, 8), 2));
    let steps = scheme.forge(&case, Cheat::None).steps;
    assert_eq!(steps.stages, 1);
    let cheats = [Cheat::Switch(0), Cheat::Nudge(0), Cheat::AbsentLane];
    Target { scheme, case, steps }.rejects(cheats, "residual encoding");
}

pub fn an_absent_lane_cannot_count<S: Forgeable>() {
    for target in Target::<S>::both_regimes() {
        target.rejects([Cheat::AbsentLane], S::TIE);
    }
}

pub fn damage_is_found_exactly_when_a_query_meets_it<S: Forgeable>() {
    let [Target { scheme, case, .. }, _] = Target::<S>::both_regimes();
    let met = (0..12).filter(|&remainder| {
        let forger = scheme.forge(&case, Cheat::Damage(21 * remainder));
        let expected = forger.met_damage.then_some(Rejection::Check(S::TIE));
        assert_eq!(case.verify(&scheme, &forger.transcript.finish()).err(), expected);
        expected.is_some()
    });
    assert!((1..12).contains(&met.count()), "both outcomes occur");
}

pub fn every_tree_is_held_to_its_root<S: Forgeable>() {
    for target in Target::<S>::both_regimes() {
        target.rejects((0..target.steps.roots).map(Cheat::ForeignRoot), "Merkle path");
    }
}

pub fn every_nonce_is_checked_to_the_last_bit<S: Forgeable>() {
    for target in Target::<S>::both_regimes() {
        target.rejects((0..target.steps.nonces).map(Cheat::ShortNonce), "grinding");
    }
}

pub fn the_prover_chooses_no_length<S: Forgeable>() {
    for target in Target::<S>::both_regimes() {
        target.rejects((0..target.steps.query_draws).map(Cheat::FewerQueries), "Merkle path");
        // The verifier reads on to its own length, and finds no nonce there.
        target.rejects([Cheat::ShortResidual, Cheat::LongResidual], "grinding");
    }
}
