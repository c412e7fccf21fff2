//! A scheme under every profile, and at the edges of the builder's ranges.

use flock_field::Engine;
use flock_hash::HashKind;
use flock_pcs::conformance::{Case, check, check_in, check_target};
use flock_pcs::{Format, Parameters, Regime, Shape};
use flock_transcript::Ledger;

use crate::Forgeable;

/// The settings of the profiles fast, slim and secure.
pub fn profiles(format: Format) -> [Parameters; 3] {
    let builder = Parameters::builder().format(format);
    let slim = builder.log_inv_rate(2).extra_grinding(3);
    let secure = builder.regime(Regime::Unique).bits(if format == Format::One { 120 } else { 128 });
    [builder, slim, secure].map(|builder| builder.build().unwrap())
}

fn all_profiles() -> impl Iterator<Item = Parameters> {
    Format::ALL.iter().copied().flat_map(profiles)
}

pub fn every_profile_conforms<S: Forgeable>() {
    for parameters in all_profiles() {
        assert_eq!(check_in(parameters.format(), &S::with(parameters)), Ok(()), "{parameters:?}");
        assert_eq!(check_target(&S::with(parameters)), Ok(()), "{parameters:?}");
    }
}

pub fn the_edges_of_the_builder_conform<S: Forgeable>() {
    let builder = Parameters::builder().hash(HashKind::Sha256);
    let weakest = builder.bits(8).later_folds(1).regime(Regime::Unique);
    for builder in [weakest, builder.bits(16).log_inv_rate(3).later_folds(6).first_folds(10)] {
        for builder in Format::ALL.iter().map(|&format| builder.format(format)) {
            assert_eq!(check(&S::with(builder.build().unwrap())), Ok(()), "{builder:?}");
        }
    }
}

pub fn every_profile_reaches_its_bits_at_every_size<S: Forgeable>() {
    for parameters in all_profiles() {
        for log_len in Shape::MIN_LOG_LEN..=Shape::MAX_LOG_LEN {
            for lanes in [1, 2, 3, 8, 16, 17, 44, 64] {
                let rows = S::with(parameters).ledger(Shape::new(lanes, log_len));
                let ledger: Ledger = rows.into_iter().collect();
                let bits = ledger.security_bits();
                assert!(bits >= parameters.bits().into(), "{bits} bits for {lanes} of 2^{log_len}");
                // No draw takes more than about one hash for each entry of a lane.
                let on_folds = parameters.with_format(Format::One).fold_grinding(log_len);
                let affordable = on_folds.max(parameters.query_grinding(log_len));
                assert!(ledger.rounds().iter().all(|row| row.grinding() <= affordable));
            }
        }
    }
}

pub fn no_setting_lets_work_replace_the_queries<S: Forgeable>() {
    for &format in Format::ALL {
        let parameters = Parameters::builder().bits(8).extra_grinding(8).format(format);
        let rows = S::with(parameters.build().unwrap()).ledger(Shape::new(8, 20));
        let queries: Vec<_> = rows.iter().filter(|row| row.name() == S::QUERIES).collect();
        assert!(!queries.is_empty());
        assert!(queries.iter().all(|row| row.grinding() == 4 && row.bits() >= 8.0));
    }
}

pub fn a_proof_holds_only_under_its_own_parameters<S: Forgeable>() {
    let (builder, case) = (Parameters::builder(), Case::new(Shape::new(3, 13), 1));
    let others = [builder.hash(HashKind::Sha256), builder.bits(99), builder.later_folds(1)];
    let others = others.map(|builder| builder.build().unwrap());
    let all = all_profiles().chain(others).chain(others.map(|p| p.with_format(Format::Two)));
    let schemes: Vec<_> =
        all.map(|parameters| (parameters.format(), S::with(parameters))).collect();
    for (format, prover) in &schemes {
        let case = case.clone().with_format(*format);
        let proof = case.prove(prover, &Engine::default());
        for (_, verifier) in &schemes {
            let same = prover.description(case.shape()) == verifier.description(case.shape());
            assert_eq!(same, prover == verifier);
            assert_eq!(case.verify(verifier, &proof).is_ok(), same);
        }
    }
}
