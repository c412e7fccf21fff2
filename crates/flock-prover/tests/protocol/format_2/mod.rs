//! A system in format 2. The cheats on one circuit's traces and public values are shared with
//! format 1, and stand with its tests.

/// Runs a block under each built-in dense scheme.
macro_rules! each_dense {
    ($scheme:ident => $body:block) => {
        each_dense!(flock_pcs::Parameters::default(), $scheme => $body)
    };
    ($parameters:expr, $scheme:ident => $body:block) => {{
        let parameters = $parameters.with_format(flock_pcs::Format::Two);
        let $scheme = flock_pcs_ligerito::Ligerito::new(parameters);
        $body
        let $scheme = flock_pcs_basefold::BaseFold::new(parameters);
        $body
    }};
}

mod binding;
mod bus;
mod cuts;
mod exceptional;
mod messages;
mod oracle;
mod parameters;
mod parts;
mod traced;
mod twin;

use fastrand::Rng;
use flock_r1cs::{Circuit, Flow, Instances, Port, Rule, System, Tuple};
use flock_transcript::Rejection;
use flock_verifier::system::verify;
use oracle::{Fit, Oracle};

use crate::random::{bytes, random_circuit};

/// The prover's verdict, on which the schemes and a node's program must agree.
fn verdict(prover: &Oracle) -> Result<(), Rejection> {
    let (system, mut verdicts) = (prover.claimed.unwrap_or(prover.system), Vec::new());
    let mut proofs = Vec::new();
    each_dense!(scheme => {
        proofs.push(prover.prove(&scheme, b""));
        verdicts.push(verify(&scheme, system, b"", &proofs[verdicts.len()]));
    });
    assert_eq!(verdicts[0], verdicts[1]);
    let parameters = flock_pcs::Parameters::default().with_format(flock_pcs::Format::Two);
    let holds = flock_fold::rehearse_system(parameters, system, b"", &proofs[0]);
    assert_eq!(holds, verdicts[0].is_ok(), "inside a node");
    verdicts[0]
}

/// The verdict on a prover of format 1's tests that tells no lie, once it follows format 2.
pub(crate) fn verdict_on_traces(prover: &crate::Oracle) -> Result<(), Rejection> {
    let system = System::from(prover.relation.clone());
    let claimed = prover.claimed.cloned().map(System::from);
    verdict(&Oracle {
        claimed: claimed.as_ref(),
        committed: prover.committed.clone().map(|traces| vec![traces]),
        ..Oracle::on_traces(&system, vec![prover.traces.clone()])
    })
}

#[track_caller]
fn assert_rejected(cheat: &Oracle, check: &'static str) {
    assert_eq!(verdict(cheat), Err(Rejection::Check(check)), "{:?}", cheat.fits);
}

/// The cheat's share is false in `part`, and fails one check after another as it chooses more values.
#[track_caller]
fn assert_false_share(cheat: &Oracle, part: usize) {
    assert_rejected(cheat, "glue");
    let cheat = cheat.fitting(Fit::Ports(part));
    assert_rejected(&cheat, "lincheck");
    assert_rejected(&cheat.fitting(Fit::Values(part)), "opening");
}

/// Three circuits of 16 inputs and 8 outputs, none of which fills its last word.
fn circuits() -> [Circuit; 3] {
    let mut rng = Rng::with_seed(7);
    [900, 60, 100].map(|steps| random_circuit(&mut rng, 16, steps, 8))
}

/// Part 1's first bytes are the outputs of part 0 in order. Part 2 has them in reverse, through the
/// bus, but for one that the statement receives. The `seed` changes the witness alone.
fn example<'a>(circuits: &'a [Circuit; 3], seed: u64) -> (System<'a>, [Vec<u8>; 3]) {
    let (first, mut rng) = (bytes(&mut Rng::with_seed(8), 2 * 5), Rng::with_seed(seed));
    let outputs = circuits[0].evaluate_batch(5, &first);
    let second = outputs[..3].iter().flat_map(|&output| [output, rng.u8(..)]).collect();
    let third = outputs.iter().rev().zip(0..).flat_map(|(&output, i)| [output, u8::from(i > 0)]);

    let mut system = System::new();
    for (circuit, count) in circuits.iter().zip([5, 3, 5]) {
        system.part(circuit, count).unwrap();
    }
    let copies = Rule::new(8, 3).term(Port::Output(0), Instances::run(0));
    system.rule(copies.term_in(1, Port::Input(0), Instances::run(0))).unwrap();
    system.flow(Flow::send(0, 5).field(Port::Output(0), 8)).unwrap();
    system.flow(Flow::receive(2, 5).when(Port::Input(8)).field(Port::Input(0), 8)).unwrap();
    system.tuple(Tuple::receive(5).field(outputs[4])).unwrap();
    (system, [first, second, third.collect()])
}
