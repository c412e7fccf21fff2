//! Exceptional challenges: coordinates of 0 and 1, and prints of zero.
//!
//! As in format 1, some of these are roots of a cheat's error. What must hold is that nothing
//! panics, true claims pass, and an error that the challenges do not cancel meets its check.

use std::collections::BTreeSet;

use flock_field::F128;
use flock_pcs::{Format, Parameters, Scheme};
use flock_pcs_ligerito::Ligerito;
use flock_r1cs::{Instances, Port, Rule, System};
use flock_transcript::{Machine, Reader, Rejection};
use flock_verifier::system::{Setup, ledger};

use super::{Fit, Oracle, circuits, example};
use crate::exceptional::setting;
use crate::forced::{Force, Forced};
use crate::oracle::Trace;

fn draws(system: &System) -> Vec<(&'static str, u32)> {
    ledger(&Ligerito::new(Parameters::default().with_format(Format::Two)), system).draws()
}

/// The rows of the ledger that have this name. Those before the opening are the same for all schemes.
pub(super) fn rows(system: &System, name: &str) -> Vec<usize> {
    let draws = draws(system);
    let rows = Vec::from_iter((0..draws.len()).filter(|&row| draws[row].0 == name));
    assert!(!rows.is_empty(), "{name}");
    rows
}

/// The steps of `system::verify`, with `force` on every draw before the opening, and with the
/// contents of `absorbed` in the transcript.
pub(super) fn verify_as_if(
    scheme: &impl Scheme,
    absorbed: &System,
    system: &System,
    proof: &[u8],
    force: Force,
) -> Result<(), Rejection> {
    let Setup { packing, budget, reduction, domain, .. } = Setup::new(scheme, system);
    let mut reader = Reader::with_format(Format::Two, &domain, proof);
    reader.absorb_words(&absorbed.contents_digest(b""));
    let commitment = scheme.read_commitment(packing.shape(), &mut reader)?;
    let forced = &mut Forced(&mut reader, force);
    let claims = reduction.verify(&mut reduction.listed(), forced)?;
    let (round, len) = packing.draw(budget);
    let switch = packing.switch(claims, &forced.draw(&round, len)?);
    let weight = &|entry: &_, lane: &_| switch.weight_at(entry, lane);
    scheme.verify(packing.shape(), commitment, weight, switch.claim(), &mut reader)?;
    reader.finish()
}

/// The verdict under `force`, on which the schemes must agree.
pub(super) fn forced_verdict(prover: &Oracle, force: Force) -> Result<(), Rejection> {
    let (prover, mut verdicts) = (Oracle { force, ..prover.clone() }, Vec::new());
    each_dense!(Parameters::builder().bits(20).build().unwrap(), scheme => {
        let proof = prover.prove(&scheme, b"");
        verdicts.push(verify_as_if(&scheme, prover.system, prover.system, &proof, force));
    });
    assert_eq!(verdicts[0], verdicts[1]);
    verdicts[0]
}

#[test]
fn true_claims_pass_with_zeros_or_ones_in_any_draw() {
    let circuits = circuits();
    let (system, inputs) = example(&circuits, 0);
    let before_opening = &draws(&system)[..=rows(&system, "ring switch")[0]];
    let names = BTreeSet::from_iter(before_opening.iter().map(|draw| draw.0));
    let mut choices = Vec::from_iter(names.into_iter().map(|name| rows(&system, name)));
    choices.push(choices.concat());
    for (rows, value) in choices.iter().flat_map(|rows| [(rows, F128::ZERO), (rows, F128::ONE)]) {
        let found = forced_verdict(&Oracle::new(&system, &inputs), &setting(rows, value));
        assert_eq!(found, Ok(()), "{rows:?}, {value:?}");
    }
}

#[test]
fn a_print_of_zero_or_one_disables_no_later_check() {
    let circuits = circuits();
    let (system, inputs) = example(&circuits, 0);
    let mut broken = inputs.clone();
    broken[2][2] ^= 1;
    // The first is a flow's tuple, and the second the public one too.
    for (output, print) in [inputs[2][4], inputs[2][0]].into_iter().flat_map(|x| [(x, 0), (x, 1)]) {
        let force = |row, drawn: &mut [F128]| {
            if row == 0 {
                drawn[0] = F128::new(print ^ 5) + drawn[1] * F128::new(output.into());
            }
        };
        assert_eq!(forced_verdict(&Oracle::new(&system, &inputs), &force), Ok(()));
        // Where both products are zero the draw is a root of any imbalance, as the ledger counts.
        let expected = if print == 0 { Ok(()) } else { Err(Rejection::Check("bus balance")) };
        assert_eq!(forced_verdict(&Oracle::new(&system, &broken), &force), expected);
        let lie = |name: (&str, usize), pair: &mut [F128], _| {
            if name == ("bus pair", 10) {
                (pair[0], pair[1]) = (pair[1], pair[0]);
            }
        };
        let found = forced_verdict(&Oracle { lie: &lie, ..Oracle::new(&system, &inputs) }, &force);
        assert_eq!(found, Err(Rejection::Check("glue")));
    }
}

#[test]
fn a_wrong_gate_passes_at_just_the_roots_that_the_ledger_counts() {
    let (circuit, input, mut system) = (crate::products(), [0x5a; 16], System::new());
    system.part(&circuit, 1).unwrap();
    let cheat = Oracle::on_traces(&system, vec![vec![Trace::new(&circuit, &input, true, Some(5))]]);
    // The error is in instance 0, so it weighs `1 + r` for each instance coordinate of the point.
    // After that no challenge loses it, since the message leaves the constant term to the claim.
    let rounds = [rows(&system, "zerocheck instance round"), rows(&system, "zerocheck cell round")];
    for (rows, value, expected) in [
        (rows(&system, "zerocheck point"), F128::ONE, Ok(())),
        (rounds.concat(), F128::ZERO, Err(Rejection::Check("lincheck"))),
        (rounds.concat(), F128::ONE, Err(Rejection::Check("lincheck"))),
        // Then only `v_z` is false, which μ2 weighs, and the lincheck's error is its value at 1.
        (rows(&system, "lincheck batching"), F128::ZERO, Ok(())),
        (rows(&system, "lincheck batching"), F128::ONE, Err(Rejection::Check("lincheck"))),
        (rows(&system, "lincheck round"), F128::ZERO, Ok(())),
        (rows(&system, "lincheck round"), F128::ONE, Err(Rejection::Check("lincheck"))),
    ] {
        assert_eq!(forced_verdict(&cheat, &setting(&rows, value)), expected, "{rows:?}, {value:?}");
    }
}

#[test]
fn false_traces_fail_with_coordinates_of_one() {
    // The cheats are in the last instance and the last word, all of whose coordinates are 1.
    let (circuit, mut last, mut system) = (crate::products(), [0x5a; 16], System::new());
    system.part(&circuit, 512).unwrap();
    system.rule(Rule::new(128, 512).term(Port::Input(0), Instances::run(0)).equals(last)).unwrap();
    let mut wrong_gate = Oracle::new(&system, &[last.repeat(512)]);
    let mut broken_rule = wrong_gate.clone();
    wrong_gate.traces[0][511] = Trace::new(&circuit, &last, true, Some(127));
    last[15] ^= 0x80;
    broken_rule.traces[0][511] = Trace::new(&circuit, &last, true, None);
    let false_values = wrong_gate.fitting(Fit::Values(0));

    // A verifier that divides by 1 + r loses the claim at these.
    for (cheat, name, check) in [
        (&wrong_gate, "zerocheck point", "lincheck"),
        (&broken_rule, "glue weights", "glue"),
        (&broken_rule, "glue port round", "glue"),
        (&broken_rule, "zerocheck instance round", "glue"),
        (&false_values, "lincheck round", "opening"),
    ] {
        let found = forced_verdict(cheat, &setting(&rows(&system, name), F128::ONE));
        assert_eq!(found, Err(Rejection::Check(check)), "{name}");
    }
    // At φ = 0 the map Φ is the identity.
    let found = forced_verdict(&false_values, &setting(&rows(&system, "ring switch"), F128::ZERO));
    assert_eq!(found, Err(Rejection::Check("opening")));
}
