//! Provers that cheat at one step, and the check that stops each.

use flock_field::Engine;
use flock_pcs::conformance::Case;
use flock_pcs::{Format, Parameters, Regime, Shape};
use flock_transcript::Rejection;

use crate::{Cheat, Forgeable, Steps};

/// A scheme, and a claim under the transcript of its format.
#[derive(Debug)]
pub struct Target<S> {
    pub scheme: S,
    pub case: Case,
    pub format: Format,
    pub steps: Steps,
}

impl<S: Forgeable> Target<S> {
    pub fn new(parameters: Parameters, shape: Shape) -> Self {
        let (scheme, format) = (S::with(parameters), parameters.format());
        let case = Case::new(shape, 1).with_format(format);
        Self { steps: scheme.forge(&case, Cheat::None).steps, scheme, case, format }
    }

    /// The list regime, then the unique one at the format's most bits. Each has an absent lane, a
    /// plan of several commitments, and work before its folds.
    pub fn both_regimes(format: Format) -> [Self; 2] {
        let most = if format == Format::One { 120 } else { 128 };
        [(Regime::List, 100), (Regime::Unique, most)].map(|(regime, bits)| {
            let parameters = Parameters::builder().regime(regime).bits(bits).later_folds(2);
            let target = Self::new(parameters.format(format).build().unwrap(), Shape::new(3, 14));
            assert!(target.steps.stages >= 3 && target.steps.nonces >= 5, "{:?}", target.steps);
            target
        })
    }

    /// Both regimes, in each format.
    pub fn all() -> impl Iterator<Item = Self> {
        Format::ALL.iter().copied().flat_map(Self::both_regimes)
    }

    fn verdict(&self, cheat: Cheat) -> Result<(), Rejection> {
        let mut proof = self.scheme.forge(&self.case, cheat).transcript.finish();
        if let Cheat::FewerQueries(_) = cheat {
            // Spare bytes keep the verifier from running out before it reaches a check.
            proof.extend([0; 1024]);
        }
        let verdict = self.case.verify(&self.scheme, &proof);
        // A node takes the words that it needs, and any nonce that shows the work. Spare words and a later
        // nonce only make a second proof of a true claim, which is not in the folded file.
        if !matches!(
            verdict,
            Err(Rejection::Trailing | Rejection::Truncated | Rejection::Check("least nonce"))
        ) {
            let holds = self.scheme.holds_in_a_node(&self.case, &proof);
            assert!(
                holds.is_none_or(|holds| holds == verdict.is_ok()),
                "{cheat:?} in a node: {verdict:?}"
            );
        }
        verdict
    }

    #[track_caller]
    pub fn rejects(&self, cheats: impl IntoIterator<Item = Cheat>, check: &'static str) {
        for cheat in cheats {
            let (found, format) = (self.verdict(cheat), self.format);
            assert_eq!(found, Err(Rejection::Check(check)), "{cheat:?} in format {format}");
        }
    }
}

pub fn without_a_cheat_the_plain_prover_writes_the_real_proof<S: Forgeable>() {
    for Target { scheme, case, .. } in Target::<S>::all() {
        let proof = scheme.forge(&case, Cheat::None).transcript.finish();
        assert!(proof == case.prove(&scheme, &Engine::default()));
        assert_eq!(case.verify(&scheme, &proof), Ok(()));
    }
}

pub fn an_error_left_in_the_claim_fails_the_last_check<S: Forgeable>() {
    for target in Target::<S>::all() {
        target.rejects([Cheat::FalseValue], "opening");
        target.rejects((0..target.steps.rounds).map(Cheat::FalseMessage), "opening");
    }
}

pub fn each_commitment_is_tied_to_the_one_before<S: Forgeable>() {
    for target in Target::<S>::all() {
        for stage in 0..target.steps.stages - 1 {
            target.rejects([Cheat::Switch(stage), Cheat::Nudge(stage)], S::TIE);
        }
    }
}

pub fn the_residual_is_tied_to_the_last_commitment<S: Forgeable>() {
    for target in Target::<S>::all() {
        let last = target.steps.stages - 1;
        target.rejects([Cheat::Switch(last), Cheat::Nudge(last)], S::residual_tie(target.format));
    }
}

pub fn with_no_later_commitment_the_residual_is_tied_to_the_lanes<S: Forgeable>() {
    for &format in Format::ALL {
        let target = Target::<S>::new(Parameters::default().with_format(format), Shape::new(3, 8));
        assert_eq!(target.steps.stages, 1);
        let cheats = [Cheat::Switch(0), Cheat::Nudge(0), Cheat::AbsentLane];
        target.rejects(cheats, S::residual_tie(format));
    }
}

pub fn an_absent_lane_cannot_count<S: Forgeable>() {
    for target in Target::<S>::all() {
        target.rejects([Cheat::AbsentLane], S::TIE);
    }
}

pub fn damage_is_found_exactly_when_a_query_meets_it<S: Forgeable>() {
    for &format in Format::ALL {
        let [Target { scheme, case, .. }, _] = Target::<S>::both_regimes(format);
        let met = (0..12).filter(|&remainder| {
            let forger = scheme.forge(&case, Cheat::Damage(21 * remainder));
            let expected = forger.met_damage.then_some(Rejection::Check(S::TIE));
            assert_eq!(case.verify(&scheme, &forger.transcript.finish()).err(), expected);
            expected.is_some()
        });
        assert!((1..12).contains(&met.count()), "both outcomes occur");
    }
}

pub fn every_tree_is_held_to_its_root<S: Forgeable>() {
    for target in Target::<S>::all() {
        target.rejects((0..target.steps.roots).map(Cheat::ForeignRoot), "Merkle path");
    }
}

pub fn every_nonce_is_checked_to_the_last_bit<S: Forgeable>() {
    for target in Target::<S>::all() {
        target.rejects((0..target.steps.nonces).map(Cheat::ShortNonce), "grinding");
    }
}

/// The messages after the last queries need no witness, so anyone could follow another nonce.
pub fn no_nonce_after_the_last_queries_has_a_twin<S: Forgeable>() {
    let [_, target] = Target::<S>::both_regimes(Format::Two);
    let rows = target.scheme.ledger(target.case.shape());
    let after = rows.iter().rev().take_while(|row| row.name() != S::QUERIES);
    let (late, all) = (after.filter(|row| row.grinding() > 0).count(), target.steps.nonces);
    assert!(late >= 7);
    target.rejects((all - late..all).map(Cheat::LateNonce), "least nonce");
}

pub fn the_prover_chooses_no_length<S: Forgeable>() {
    for target in Target::<S>::all() {
        let fewer = (0..target.steps.query_draws).map(Cheat::FewerQueries);
        target.rejects(fewer, S::last_column_tie(target.format));
        // The verifier reads on to its own length, and finds no nonce there.
        target.rejects([Cheat::ShortResidual, Cheat::LongResidual], "grinding");
    }
}
