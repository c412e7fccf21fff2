//! Exceptional challenges: λ in S or Λ, and coordinates of 0 and 1.
//!
//! No protocol rejects every false claim under chosen challenges, since some are roots of the
//! cheat's error. What must hold is that these are no worse than other roots: nothing panics, true
//! claims pass, and an error that the challenges do not cancel meets its check.

use fastrand::Rng;
use flock_field::{F8, F128};
use flock_pcs::Parameters;
use flock_r1cs::{Circuit, Instances, Port, Relation, Rule};
use flock_transcript::{Rejection, power_of_half};
use flock_verifier::Config;

use crate::forced::{self, Force};
use crate::oracle::{Oracle, Trace};
use crate::random::bytes;

/// The cheats are in the last instance, all of whose free coordinates are 1.
const COUNT: usize = 64;
/// The gate whose cell ends the circuit's last row.
const LAST_GATE: usize = 127;

/// Random inputs, and a relation that pins them.
fn pinned(circuit: &Circuit) -> (Relation<'_>, Vec<u8>) {
    let inputs = bytes(&mut Rng::with_seed(5), 16 * COUNT);
    let rule = Rule::new(128, COUNT as u64).term(Port::Input(0), Instances::run(0));
    (Relation::new(circuit, COUNT as u64, vec![rule.equals_each(&inputs[..])]).unwrap(), inputs)
}

/// The rows of the ledger that have this name. Those before the opening are the same for all schemes.
fn rows(relation: &Relation, name: &str) -> Vec<usize> {
    let draws = Config::default().ledger(relation).draws();
    let rows = Vec::from_iter((0..draws.len()).filter(|&row| draws[row].0 == name));
    assert!(!rows.is_empty(), "{name}");
    rows
}

/// The verdict under `force`, on which the schemes must agree.
fn verdict(prover: &Oracle, force: Force) -> Result<(), Rejection> {
    let prover = Oracle { force, traces: prover.traces.clone(), committed: None, ..*prover };
    let mut verdicts = Vec::new();
    each_scheme!(Parameters::builder().bits(20).build().unwrap(), scheme => {
        verdicts.push(forced::verify(&scheme, prover.relation, &prover.prove(&scheme, b""), force));
    });
    assert_eq!(verdicts[0], verdicts[1]);
    verdicts[0]
}

/// Forces every coordinate of the draws in `rows`.
pub(crate) fn setting(rows: &[usize], value: F128) -> impl Fn(usize, &mut [F128]) {
    move |row, point| {
        if rows.contains(&row) {
            point.fill(value);
        }
    }
}

#[test]
fn true_claims_pass_with_zeros_or_ones_in_any_draw() {
    let circuit = crate::products();
    let (relation, inputs) = pinned(&circuit);
    let names = ["glue weights", "glue port round", "zerocheck point", "zerocheck skip"];
    let names = names.into_iter().chain(["zerocheck round", "lincheck batching", "lincheck round"]);
    let mut choices = Vec::from_iter(names.map(|name| rows(&relation, name)));
    choices.push(choices.concat());
    for (rows, value) in choices.iter().flat_map(|rows| [(rows, F128::ZERO), (rows, F128::ONE)]) {
        let found = verdict(&Oracle::new(&relation, &inputs), &setting(rows, value));
        assert_eq!(found, Ok(()), "{rows:?}, {value:?}");
    }
}

#[test]
fn a_skip_challenge_in_the_domain_disables_no_later_check() {
    let circuit = crate::products();
    let (relation, inputs) = pinned(&circuit);
    let skip = rows(&relation, "zerocheck skip");
    for point in [0, 1, 63, 64, 127] {
        let force = setting(&skip, F8::new(point).embed());
        assert_eq!(verdict(&Oracle::new(&relation, &inputs), &force), Ok(()));
        let in_s = point < 64;
        for (message, at, check) in [
            ("skip", usize::from(point), "zerocheck"),
            ("a and b", 0, "zerocheck"),
            ("z values", usize::from(point % 64), "c claim"),
            // In S this value has no weight in the c claim, and the opening is left to bind it.
            ("z values", 2, if in_s { "opening" } else { "c claim" }),
        ] {
            let lie = |name: &str, values: &mut [F128], _| {
                if name == message {
                    values[at] += F128::ONE;
                }
            };
            let found = verdict(&Oracle { lie: &lie, ..Oracle::new(&relation, &inputs) }, &force);
            assert_eq!(found, Err(Rejection::Check(check)), "{message} at {point}");
        }
    }
}

#[test]
fn a_wrong_gate_passes_at_just_the_skip_challenges_that_the_ledger_counts() {
    let circuit = crate::products();
    let (relation, input) = (Relation::new(&circuit, 1, Vec::new()).unwrap(), [0x5a; 16]);
    let mut cheat = Oracle::new(&relation, &input);
    cheat.traces[0] = Trace::new(&circuit, &input, true, Some(5));

    // Its message is false at one point of 128, so the other 127 are all the roots that there are.
    let skip = rows(&relation, "zerocheck skip");
    for point in [0, 4, 5, 6, 63, 64, 69, 127, 128, 255] {
        let is_root = point != 5 && point < 128;
        let expected = if is_root { Ok(()) } else { Err(Rejection::Check("zerocheck")) };
        assert_eq!(verdict(&cheat, &setting(&skip, F8::new(point).embed())), expected, "{point}");
    }
    let ledger = Config::default().ledger(&relation);
    assert!(ledger.rounds()[skip[0]].error() >= 127.0 * power_of_half(128));
}

#[test]
fn false_traces_fail_with_coordinates_of_one() {
    let circuit = crate::products();
    let (relation, inputs) = pinned(&circuit);
    let mut last = inputs[16 * (COUNT - 1)..].to_vec();
    let mut wrong_gate = Oracle::new(&relation, &inputs);
    wrong_gate.traces[COUNT - 1] = Trace::new(&circuit, &last, true, Some(LAST_GATE));
    last[15] ^= 0x80;
    let mut broken_rule = Oracle::new(&relation, &inputs);
    broken_rule.traces[COUNT - 1] = Trace::new(&circuit, &last, true, None);

    // A verifier that divides by 1 + r loses the claim at these.
    let point = rows(&relation, "zerocheck point");
    for coordinates in [0..1, 5..6, 0..6] {
        let force = |row, values: &mut [F128]| {
            if row == point[0] {
                values[coordinates.clone()].fill(F128::ONE);
            }
        };
        assert_eq!(verdict(&wrong_gate, &force), Err(Rejection::Check("zerocheck")));
    }
    let weights = rows(&relation, "glue weights");
    let found = verdict(&broken_rule, &setting(&weights, F128::ONE));
    assert_eq!(found, Err(Rejection::Check("glue")));

    // A round's error is in the value at 1, which is the one that the verifier derives.
    let rounds = rows(&relation, "glue port round");
    let found = verdict(&broken_rule, &setting(&rounds[..7], F128::ONE));
    assert_eq!(found, Err(Rejection::Check("glue")));
    let rounds = rows(&relation, "zerocheck round");
    let found = verdict(&wrong_gate, &setting(&rounds, F128::ONE));
    assert_eq!(found, Err(Rejection::Check("zerocheck")));
}
