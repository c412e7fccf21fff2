//! Provers that send one false message or too little work, and what is sent at all.

use std::collections::BTreeMap;

use flock_field::F128;
use flock_pcs::Parameters;
use flock_prover::Prover;
use flock_r1cs::System;
use flock_transcript::{Challenger, Rejection, Writer};
use flock_verifier::system::{ledger, trace, verify};

use super::{Fit, Oracle, assert_rejected, circuits, example};
use crate::oracle::Trace;

type Change = fn(&mut [F128], Writer);

#[track_caller]
fn assert_lie_rejected(
    honest: &Oracle,
    message: (&str, usize),
    change: Change,
    check: &'static str,
) {
    let lie = |name: (&str, usize), values: &mut [F128], transcript| {
        if name == message {
            change(values, transcript);
        }
    };
    let found = super::verdict(&Oracle { lie: &lie, ..honest.clone() });
    assert_eq!(found, Err(Rejection::Check(check)), "{message:?}");
}

const FIRST: Change = |message, _| message[0] += F128::ONE;
const LAST: Change = |message, _| message[message.len() - 1] += F128::ONE;
const SAME_PRODUCT: Change =
    |ab, _| (ab[0], ab[1]) = (ab[0] * F128::GAMMA, ab[1] * F128::GAMMA.inverse());

#[test]
fn each_false_message_of_a_part_meets_its_check() {
    let circuits = circuits();
    let (system, inputs) = example(&circuits, 0);
    let honest = Oracle::new(&system, &inputs);
    for part in [0, 2] {
        for (message, change, check) in [
            ("port round", FIRST, "glue"),
            ("glue round", LAST, "glue"),
            ("ports", FIRST, "glue"),
            // The zerocheck has no check of its own: its error goes into the derived `v_z`.
            ("instance round", FIRST, "lincheck"),
            ("instance round", LAST, "lincheck"),
            ("cell round", LAST, "lincheck"),
            ("a and b", LAST, "lincheck"),
            ("a and b", SAME_PRODUCT, "lincheck"),
            ("values", FIRST, "lincheck"),
        ] {
            assert_lie_rejected(&honest, (message, part), change, check);
        }
    }
    assert_lie_rejected(&honest, ("lincheck round", 0), LAST, "lincheck");
    assert_lie_rejected(&honest.fitting(Fit::Values(0)), ("lincheck round", 0), LAST, "opening");
    // Part 1 has no cell at this bit, so only the opening weighs its value.
    assert_lie_rejected(&honest, ("values", 1), LAST, "opening");
}

#[test]
fn each_false_message_of_the_bus_meets_its_check() {
    let circuits = circuits();
    let (system, inputs) = example(&circuits, 0);
    let honest = Oracle::new(&system, &inputs);
    let same_ratio: Change = |ab, _| ab.iter_mut().for_each(|x| *x *= F128::GAMMA);
    for (message, change, check) in [
        (("bus pair", 0), FIRST, "bus balance"),
        (("bus pair", 0), same_ratio, "bus layer"),
        (("bus round", 1), FIRST, "bus layer"),
        (("bus round", 10), LAST, "bus layer"),
        (("bus pair", 4), LAST, "bus layer"),
        (("bus pair", 9), SAME_PRODUCT, "bus layer"),
        (("bus pair", 10), FIRST, "bus layer"),
        (("bus pair", 10), SAME_PRODUCT, "glue"),
    ] {
        assert_lie_rejected(&honest, message, change, check);
    }
}

#[test]
fn the_values_are_absorbed_before_they_are_batched() {
    let (circuits, mut bare) = (circuits(), System::new());
    bare.part(&circuits[0], 3).unwrap();
    // Keeps both a·b and a + μ1·b, for the μ1 that the true values would have drawn.
    let same_batch: Change = |ab, mut transcript| {
        transcript.send(ab);
        let mix = transcript.point("", 3)[0];
        (ab[0], ab[1]) = (mix * ab[1], ab[0] * mix.inverse());
    };
    assert_lie_rejected(&Oracle::new(&bare, &[[7; 6]]), ("a and b", 0), same_batch, "lincheck");
}

#[test]
fn the_zerochecks_result_is_derived_and_not_read() {
    let (circuit, input, mut system) = (crate::products(), [0xff; 16], System::new());
    system.part(&circuit, 1).unwrap();
    let [true_trace, false_trace] =
        [None, Some(5)].map(|wrong| vec![vec![Trace::new(&circuit, &input, true, wrong)]]);

    // With a wrong gate, `v_a`, `v_b` and the `v_z` that they imply cannot all be true.
    let cheat = Oracle::on_traces(&system, false_trace.clone());
    for cheat in [cheat.fitting(Fit::A(0)), cheat] {
        assert_rejected(&cheat, "lincheck");
        assert_rejected(&cheat.fitting(Fit::Values(0)), "opening");
    }
    let cheat = Oracle { committed: Some(false_trace), ..Oracle::on_traces(&system, true_trace) };
    assert_rejected(&cheat, "opening");
}

#[test]
fn nothing_that_the_verifier_can_derive_is_sent() {
    let circuits = circuits();
    let (system, inputs) = example(&circuits, 0);
    let (nu, ports, instances) = (9, 8, 9);
    let words: usize = system.parts().iter().map(|part| part.cube().word_variables()).sum();
    // A quadratic takes two elements. The last share and each `v_z` are derived.
    let glue = 2 + 3 * (2 * (ports + instances) + 1);
    let zerocheck = 3 * (2 * (instances + 7) + 2) + 2 * words;
    each_dense!(scheme => {
        let seen = trace(&scheme, &system, b"", &Oracle::new(&system, &inputs).prove(&scheme, b""));
        let expected = [
            ("commitment", 32),
            ("bus", 16 * (nu + 2) * (nu + 3)),
            ("glue and zerocheck", 16 * (glue + zerocheck)),
            ("lincheck", 16 * (2 * words + 3 * 128)),
        ];
        assert_eq!((seen.verdict, &seen.parts[..4]), (Ok(()), &expected[..]));
    });
}

#[test]
fn every_kind_of_draw_checks_its_work_to_the_last_bit() {
    let circuits = circuits();
    let (system, inputs) = example(&circuits, 0);
    // With a list, even a test of degree 1 needs work to reach 128 bits. Its folds would need far
    // more, so these proofs stop before the opening, whose nonces have their own tests.
    let parameters = Parameters::builder().bits(128).log_inv_rate(2).build().unwrap();
    each_dense!(parameters, scheme => {
        let run = |short_nonce| {
            let prover = Oracle { short_nonce, skips_opening: true, ..Oracle::new(&system, &inputs) };
            trace(&scheme, &system, b"", &prover.prove(&scheme, b""))
        };
        let (honest, mut kinds) = (run(None), BTreeMap::new());
        assert_eq!(honest.verdict, Err(Rejection::Truncated));
        assert!(ledger(&scheme, &system).draws().starts_with(&honest.draws));
        for (row, &(name, _)) in honest.draws.iter().enumerate() {
            kinds.entry(name).or_insert([row; 2])[1] = row;
        }
        assert_eq!(kinds.len(), 11);
        for row in kinds.into_values().flatten() {
            let seen = run(Some(row));
            assert_eq!((seen.verdict, seen.draws.len()), (Err(Rejection::Check("grinding")), row));
        }
    });
}

#[test]
fn every_cut_changed_or_random_proof_is_rejected() {
    let circuits = circuits();
    let (system, inputs) = example(&circuits, 0);
    // Few queries keep the proof short enough to try every message.
    each_dense!(Parameters::builder().bits(20).build().unwrap(), scheme => {
        let inputs = inputs.each_ref().map(Vec::as_slice);
        let proof = Prover::new().prove_system(&scheme, &system, b"", &inputs).unwrap();
        crate::bytes::assert_all_bound(&proof, 16, |proof| verify(&scheme, &system, b"", proof));
    });
}

#[test]
fn no_proof_holds_for_a_system_of_no_parts() {
    each_dense!(scheme => {
        let found = verify(&scheme, &System::new(), b"", &[0; 1 << 10]);
        assert_eq!(found, Err(Rejection::Check("non-empty system")));
        assert!(Prover::new().prove_system(&scheme, &System::new(), b"", &[]).is_err());
    });
}
