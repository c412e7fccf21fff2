//! Provers that use a part's padding, or let one part answer for another.

use flock_field::F128;
use flock_r1cs::{Builder, Circuit, Instances, Port, Rule, System};
use flock_transcript::{Challenger, Rejection, Writer};
use flock_verifier::system::trace;

use super::exceptional::{forced_verdict, rows};
use super::{Fit, Oracle, assert_false_share, assert_rejected, circuits, example, verdict};
use crate::oracle::Trace;

#[test]
fn a_set_cell_of_a_dead_instance_is_rejected_in_each_part() {
    let circuits = circuits();
    let (system, inputs) = example(&circuits, 0);
    for (part, circuit) in circuits.iter().enumerate() {
        // The first dead instance, and the last one that is committed.
        for dead in [system.parts()[part].count(), 511] {
            let mut cheat = Oracle::new(&system, &inputs);
            cheat.traces[part].resize(dead + 1, Trace::new(circuit, &[0; 2], false, None));
            // No rule reads a dead instance, and this input enables no flow.
            cheat.traces[part][dead] = Trace::new(circuit, &[0, 0x80], false, None);
            assert_rejected(&cheat, "lincheck");
            assert_rejected(&cheat.fitting(Fit::Values(part)), "opening");
        }
    }
}

#[test]
fn bits_past_the_last_cell_change_no_verdict() {
    let circuits = circuits();
    let (system, mut inputs) = example(&circuits, 0);
    for expected in [Ok(()), Err(Rejection::Check("glue"))] {
        let mut prover = Oracle::new(&system, &inputs);
        for (traces, circuit) in prover.traces.iter_mut().zip(&circuits) {
            assert!(circuit.cells() % 128 != 0);
            traces.push(Trace::new(circuit, &[0; 2], false, None));
            traces.iter_mut().for_each(|t| t.z.resize(circuit.cells().next_multiple_of(128), true));
        }
        assert_eq!(verdict(&prover), expected);
        inputs[1][0] ^= 1;
    }
}

#[test]
fn one_circuits_port_does_not_stand_in_for_anothers() {
    // The second has the width of the first. The third has more port variables, and more words.
    let circuits = [8, 8, 300].map(|inputs| Builder::new(inputs).build().unwrap());
    let inputs = Vec::from_iter(
        circuits.iter().zip(1..).map(|(c, byte)| vec![byte; 2 * Circuit::input_bytes(c)]),
    );
    let pinning = |parts: [usize; 2], values: [u8; 2]| {
        let mut system = System::new();
        circuits.iter().for_each(|circuit| _ = system.part(circuit, 2).unwrap());
        for (part, value) in parts.into_iter().zip(values) {
            let rule = Rule::new(8, 2).term_in(part, Port::Input(0), Instances::run(0));
            system.rule(rule.equals([value])).unwrap();
        }
        system
    };
    for [first, second] in [[0, 1], [0, 2], [1, 2]] {
        let values = [first, second].map(|part| part as u8 + 1);
        let (honest, swapped) =
            (pinning([first, second], values), pinning([second, first], values));
        assert_eq!(verdict(&Oracle::new(&honest, &inputs)), Ok(()));
        // One prover sums the ports that do have these values, and one those that the rules name.
        assert_rejected(
            &Oracle { claimed: Some(&swapped), ..Oracle::new(&honest, &inputs) },
            "glue",
        );
        let cheat = Oracle::new(&swapped, &inputs);
        if second == 2 {
            assert_false_share(&cheat, 2);
        } else {
            // The last part has no term, so no value of its ports could take up the error.
            assert_rejected(&cheat.fitting(Fit::Ports(2)), "glue");
        }
    }
}

#[test]
fn false_shares_with_a_true_total_fail_in_each_of_their_parts() {
    let circuits = circuits();
    let (system, inputs) = example(&circuits, 0);
    for parts in [[0, 1], [0, 2], [1, 2]] {
        // The verifier derives the last share, so that takes up whatever the others leave.
        let lie = |(name, part): (&str, usize), share: &mut [F128], _| {
            if name == "share" && parts.contains(&part) {
                share[0] += F128::GAMMA;
            }
        };
        let cheat = Oracle { lie: &lie, ..Oracle::new(&system, &inputs) };
        let past_first = cheat.fitting(Fit::Ports(parts[0])).fitting(Fit::Values(parts[0]));
        for (cheat, part) in [&cheat, &past_first].into_iter().zip(parts) {
            each_dense!(scheme => {
                let seen = trace(&scheme, &system, b"", &cheat.prove(&scheme, b""));
                let finished = seen.draws.iter().filter(|draw| draw.0 == "lincheck batching");
                assert_eq!((seen.verdict, finished.count()), (Err(Rejection::Check("glue")), part));
            });
        }
        assert_false_share(&past_first, parts[1]);
    }
}

#[test]
fn errors_in_the_values_of_two_parts_do_not_cancel() {
    let circuits = circuits();
    let (system, inputs) = example(&circuits, 0);
    // Parts 1 and 2 have no cell at bit 127, so their linchecks hold whatever its value.
    let equal = |(name, part): (&str, usize), values: &mut [F128], _| {
        if name == "values" && part > 0 {
            values[127] += F128::GAMMA;
        }
    };
    let cheat = Oracle { lie: &equal, ..Oracle::new(&system, &inputs) };
    assert_rejected(&cheat, "opening");

    // The forgery is a real one: it passes if the two parts weigh the same.
    let switch = rows(&system, "ring switch");
    let force = |row, drawn: &mut [F128]| {
        if switch.contains(&row) {
            drawn[2] = drawn[1];
        }
    };
    assert_eq!(forced_verdict(&cheat, &force), Ok(()));

    // These cancel under the weights that part 2's true values would have drawn.
    let foreseen = |name: (&str, usize), values: &mut [F128], mut transcript: Writer| {
        if name == ("values", 2) {
            transcript.send(values);
            let scales = flock_field::eq_table(&transcript.point("", 3)[1..]);
            values[127] += scales[1] * scales[2].inverse();
        } else if name == ("values", 1) {
            values[127] += F128::ONE;
        }
    };
    assert_rejected(&Oracle { lie: &foreseen, ..cheat }, "opening");
}

#[test]
fn a_part_that_was_not_committed_is_rejected() {
    let circuits = circuits();
    let (system, inputs) = example(&circuits, 0);
    for part in 0..3 {
        let mut cheat = Oracle::new(&system, &inputs);
        let mut committed = cheat.traces.clone();
        committed[part][2].z[20] ^= true;
        cheat.committed = Some(committed);
        assert_rejected(&cheat, "opening");
    }
}
