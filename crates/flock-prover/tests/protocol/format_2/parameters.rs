//! Parameters come from the verifier, and give the bits that they promise.

use fastrand::Rng;
use flock_circuits::{blake3, keccak};
use flock_hash::HashKind;
use flock_pcs::Format;
use flock_prover::Prover;
use flock_r1cs::{Builder, Flow, Instances, Port, Relation, Rule, System};
use flock_verifier::Profile;
use flock_verifier::system::{ledger, trace, verify};

use super::{circuits, example};

#[test]
fn a_proof_holds_under_its_own_parameters_and_no_others() {
    let circuits = circuits();
    let (system, inputs) = example(&circuits, 0);
    let with_hashes = |&profile: &Profile| {
        HashKind::ALL.iter().map(move |&hash| profile.parameters_in(Format::Two).with_hash(hash))
    };
    let (all, mut proofs) = (Vec::from_iter(Profile::ALL.iter().flat_map(with_hashes)), Vec::new());
    for &parameters in &all {
        each_dense!(parameters, scheme => {
            let inputs = inputs.each_ref().map(Vec::as_slice);
            let proof = Prover::new().prove_system(&scheme, &system, b"", &inputs).unwrap();
            assert!(verify(&scheme, &system, b"\0", &proof).is_err());
            proofs.push(proof);
        });
    }
    for (index, proof) in proofs.iter().enumerate() {
        let mut accepted = Vec::new();
        for &parameters in &all {
            each_dense!(parameters, scheme => {
                accepted.push(verify(&scheme, &system, b"", proof).is_ok());
            });
        }
        assert_eq!(accepted, Vec::from_iter((0..proofs.len()).map(|other| other == index)));
    }
}

#[test]
fn every_profile_reaches_its_bits_at_every_size() {
    let (tiny, mut rng) = (Builder::new(1).build().unwrap(), Rng::with_seed(3));
    for (circuit, parts) in [(&tiny, 1), (blake3::circuit(), 17), (keccak::circuit(), 1)] {
        let largest = Relation::max_count(circuit) / parts;
        let counts = Vec::from_iter((0..largest.ilog2()).map(|log| rng.u64(1 << log..2 << log)));
        for count in counts.into_iter().chain([largest]) {
            let mut system = System::new();
            (0..parts).for_each(|_| _ = system.part(circuit, count).unwrap());
            let rule =
                Rule::new(circuit.input_bits(), count).term(Port::Input(0), Instances::run(0));
            (0..64).for_each(|_| system.rule(rule.clone()).unwrap());
            // As many tuples as one side can have.
            while system.flow(Flow::send(0, 0)).is_ok() {}
            for profile in Profile::ALL {
                let parameters = profile.parameters_in(Format::Two);
                each_dense!(parameters, scheme => {
                    assert_eq!(ledger(&scheme, &system).require(parameters.bits()), Ok(()), "{count}");
                });
            }
        }
    }
}

#[test]
fn the_draws_are_the_ledgers_rows_at_each_size() {
    let (circuit, prover) = (crate::products(), Prover::new());
    for count in (10..=16).step_by(2).map(|log| (1 << log) + 1) {
        let mut system = System::new();
        system.part(&circuit, count).unwrap();
        system.rule(Rule::new(128, count).term(Port::Output(0), Instances::run(0))).unwrap();
        let inputs = vec![0x55; 16 * count as usize];
        for profile in Profile::ALL {
            each_dense!(profile.parameters_in(Format::Two), scheme => {
                let proof = prover.prove_system(&scheme, &system, b"", &[&inputs]).unwrap();
                let (seen, rows) = (trace(&scheme, &system, b"", &proof), ledger(&scheme, &system));
                assert_eq!((seen.verdict, seen.draws), (Ok(()), rows.draws()), "{profile}, {count}");
            });
        }
    }
}
