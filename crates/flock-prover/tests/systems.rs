//! Honest proofs of systems, on every back end and under both schemes.

use flock_pcs::{Parameters, Regime, SchemeProver};
use flock_pcs_basefold::BaseFold;
use flock_pcs_ligerito::Ligerito;
use flock_prover::{Backend, Profile, Prover};
use flock_r1cs::{Builder, Circuit, Error, Flow, Instances, Port, Rule, Side, System, Tuple};
use flock_transcript::Format;
use flock_verifier::system;

/// Sixteen input bits, `rounds` layers of ANDs, and eight outputs.
fn mixer(rounds: usize) -> Circuit {
    let mut builder = Builder::new(16);
    let mut state: [_; 16] = builder.inputs(0);
    for i in 0..16 * rounds {
        let product = builder.and(state[(i + 1) % 16], state[(i + 5) % 16]);
        state[i % 16] = builder.xor(state[i % 16], product);
    }
    builder.output(state[..8].iter().copied());
    builder.build().unwrap()
}

/// Part 1 repeats some outputs of part 0 in order, and part 2 has all of them in reverse. Its first
/// instance is idle, and the statement receives that output itself.
fn example<'a>(circuits: &'a [Circuit; 3]) -> (System<'a>, [Vec<u8>; 3]) {
    let mut rng = fastrand::Rng::with_seed(1);
    let first: Vec<u8> = (0..2 * 1100).map(|_| rng.u8(..)).collect();
    let outputs = circuits[0].evaluate_batch(1100, &first);
    let second =
        outputs[..3].iter().zip(0..).flat_map(|(&output, number)| [output, number]).collect();
    let third =
        outputs.iter().rev().zip(0..).flat_map(|(&output, i)| [output, u8::from(i > 0)]).collect();

    let mut system = System::new();
    for (circuit, count) in circuits.iter().zip([1100, 3, 1100]) {
        system.part(circuit, count).unwrap();
    }
    let copies = Rule::new(8, 3).term(Port::Output(0), Instances::run(0));
    system.rule(copies.term_in(1, Port::Input(0), Instances::List(vec![0, 1, 2]))).unwrap();
    system
        .rule(Rule::new(8, 3).term_in(1, Port::Input(8), Instances::run(0)).equals_numbers(0))
        .unwrap();
    system.flow(Flow::send(0, 5).field(Port::Output(0), 8)).unwrap();
    system.flow(Flow::receive(2, 5).when(Port::Input(8)).field(Port::Input(0), 8)).unwrap();
    system.tuple(Tuple::receive(5).field(outputs[1099])).unwrap();
    (system, [first, second, third])
}

fn circuits() -> [Circuit; 3] {
    [mixer(20), mixer(70), mixer(0)]
}

fn round_trip(scheme: &(impl SchemeProver + Sync), system: &System, inputs: &[&[u8]]) -> Vec<u8> {
    let proof = Prover::new().prove_system(scheme, system, b"context", inputs).unwrap();
    let (trace, ledger) =
        (system::trace(scheme, system, b"context", &proof), system::ledger(scheme, system));
    assert_eq!((trace.verdict, trace.draws), (Ok(()), ledger.draws()));
    assert_eq!(ledger.require(scheme.target_bits()), Ok(()));
    assert!(system::verify(scheme, system, b"another", &proof).is_err());
    proof
}

#[test]
fn parts_rules_and_a_bus_prove_under_every_profile_and_scheme() {
    let circuits = circuits();
    let (system, inputs) = example(&circuits);
    let inputs = inputs.each_ref().map(Vec::as_slice);
    system.check(&inputs).unwrap();
    for profile in Profile::ALL {
        let parameters = profile.parameters_in(Format::Two);
        round_trip(&Ligerito::new(parameters), &system, &inputs);
        round_trip(&BaseFold::new(parameters), &system, &inputs);
    }
    // A scheme that knows only format 1's calls runs unchanged.
    round_trip(&Ligerito::default(), &system, &inputs);
}

#[test]
fn custom_parameters_reach_128_bits() {
    let circuits = circuits();
    let (system, inputs) = example(&circuits);
    let parameters =
        Parameters::builder().bits(128).regime(Regime::Unique).log_inv_rate(2).format(Format::Two);
    round_trip(
        &Ligerito::new(parameters.build().unwrap()),
        &system,
        &inputs.each_ref().map(Vec::as_slice),
    );
}

#[test]
fn back_ends_agree() {
    let (circuits, scheme) = (circuits(), Ligerito::new(Profile::Fast.parameters_in(Format::Two)));
    let (system, inputs) = example(&circuits);
    let inputs = inputs.each_ref().map(Vec::as_slice);
    let expected = round_trip(&scheme, &system, &inputs);
    for backend in Backend::available() {
        let proof =
            Prover::new().with_backend(backend).prove_system(&scheme, &system, b"context", &inputs);
        assert!(proof.unwrap() == expected, "{backend}");
    }
}

#[test]
fn bare_batches_prove_at_awkward_sizes() {
    let scheme = Ligerito::new(Profile::Fast.parameters_in(Format::Two));
    for (rounds, count) in [(0, 1), (8, 513), (40, 8193), (100, 2048)] {
        let (circuit, mut system) = (mixer(rounds), System::new());
        system.part(&circuit, count).unwrap();
        let inputs: Vec<u8> = (0..2 * count).map(|i| (i * i / 7) as u8).collect();
        round_trip(&scheme, &system, &[&inputs]);
    }
}

#[test]
fn a_false_witness_is_named() {
    let (circuits, scheme) = (circuits(), Ligerito::new(Profile::Fast.parameters_in(Format::Two)));
    let (system, honest) = example(&circuits);
    let prove = |part: usize, byte: usize| {
        let mut inputs = honest.clone();
        inputs[part][byte] ^= 1;
        let inputs = inputs.each_ref().map(Vec::as_slice);
        let error = Prover::new().prove_system(&scheme, &system, b"", &inputs).unwrap_err();
        assert_eq!(system.check(&inputs), Err(error.clone()));
        error
    };
    assert_eq!(prove(1, 4), Error::BrokenRule { rule: 0, row: 2 });
    // The idle instance joins in, so its value is received once too often.
    let Error::Unmatched(tuple) = prove(2, 1) else { panic!("an unbalanced bus") };
    assert_eq!(
        (tuple.side, tuple.tag, &tuple.fields[..]),
        (Side::Receive, 5, &[honest[2][0].into()][..])
    );
}
