//! Parameters come from the verifier, and give the bits that they promise.

use fastrand::Rng;
use flock_circuits::{blake3, keccak, sha256};
use flock_hash::HashKind;
use flock_prover::Prover;
use flock_r1cs::{Builder, Instances, Port, Relation, Rule};
use flock_verifier::Profile;
use flock_verifier::protocol::{ledger, trace, verify};

use crate::random::bytes;

#[test]
fn a_proof_holds_under_its_own_parameters_and_no_others() {
    let mut rng = Rng::with_seed(2);
    let relation = Relation::new(blake3::circuit(), 700, Vec::new()).unwrap();
    let inputs = bytes(&mut rng, 700 * blake3::circuit().input_bytes());
    let with_hashes = |&profile: &Profile| {
        HashKind::ALL.iter().map(move |&hash| profile.parameters().with_hash(hash))
    };
    let all: Vec<_> = Profile::ALL.iter().flat_map(with_hashes).collect();
    let mut proofs = Vec::new();
    for &parameters in &all {
        each_scheme!(parameters, scheme => {
            let proof = Prover::new().prove_relation(&scheme, &relation, b"", &inputs).unwrap();
            let draws = trace(&scheme, &relation, b"", &proof).draws;
            assert_eq!(draws, ledger(&scheme, &relation).draws());
            assert!(verify(&scheme, &relation, b"\0", &proof).is_err());
            proofs.push(proof);
        });
    }
    for (index, proof) in proofs.iter().enumerate() {
        let mut accepted = Vec::new();
        for &parameters in &all {
            each_scheme!(parameters, scheme => {
                accepted.push(verify(&scheme, &relation, b"", proof).is_ok());
            });
        }
        assert_eq!(accepted, Vec::from_iter((0..proofs.len()).map(|other| other == index)));
    }
}

#[test]
fn every_profile_reaches_its_bits_at_every_size() {
    let (tiny, mut rng) = (Builder::new(1).build().unwrap(), Rng::with_seed(3));
    for circuit in [&tiny, blake3::circuit(), sha256::circuit(), keccak::circuit()] {
        let largest = Relation::max_count(circuit);
        let counts = (0..=largest.ilog2()).flat_map(|log| [1 << log, rng.u64(1 << log..2 << log)]);
        for count in counts.map(|count| count.min(largest)).chain([largest]) {
            let rule =
                Rule::new(circuit.input_bits(), count).term(Port::Input(0), Instances::run(0));
            let relation = Relation::new(circuit, count, vec![rule; 64]).unwrap();
            for profile in Profile::ALL {
                each_scheme!(profile.parameters(), scheme => {
                    let bits = ledger(&scheme, &relation).security_bits();
                    assert!(bits >= profile.parameters().bits().into(), "{profile}, {count}");
                });
            }
        }
    }
}

#[test]
fn the_draws_are_the_ledgers_rows_at_each_size() {
    let (circuit, prover) = (crate::products(), Prover::new());
    for count in (8..=16).map(|log| (1 << log) + 1) {
        let rule = Rule::new(128, count).term(Port::Output(0), Instances::run(0));
        let relation = Relation::new(&circuit, count, vec![rule]).unwrap();
        let inputs = vec![0x55; 16 * count as usize];
        for profile in Profile::ALL {
            each_scheme!(profile.parameters(), scheme => {
                let proof = prover.prove_relation(&scheme, &relation, b"", &inputs).unwrap();
                let (seen, rows) = (trace(&scheme, &relation, b"", &proof), ledger(&scheme, &relation));
                assert_eq!((seen.verdict, seen.draws), (Ok(()), rows.draws()), "{profile}, {count}");
            });
        }
    }
}
