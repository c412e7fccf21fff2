//! Every built-in statement keeps the promise of ranged rules, and declares exactly its secrets.

use flock_circuits::{
    Batch, Bristol, Chain, ChainHash, Evaluations, Hash, MerklePaths, MerkleTree, Preimages,
    Records, Scheme, Statement, Witness, conformance, sha256, unconstrained_inputs,
};
use flock_statement::bits;

use crate::{PATHS, bytes, leaves, oracle, records};

/// The secrets of `statement` are `secret_bytes` long, and its rules make the rest of `witness` of them.
#[track_caller]
pub(crate) fn check(secret_bytes: usize, (statement, witness): (impl Statement, impl Witness)) {
    assert!(statement.has_ranged_rules());
    conformance::check_ranged_rules(&statement).unwrap();
    assert_eq!(unconstrained_inputs(&statement).unwrap(), []);

    let (records, mut secrets) = (records(&statement, witness), Vec::new());
    for secret in statement.secrets() {
        for instance in secret.instances() {
            let record = &records[instance as usize * statement.circuit().input_bytes()..];
            let (bits, mut value) =
                (secret.ports().bits(), vec![0; secret.ports().width().div_ceil(8)]);
            bits::extract(&mut value, record, bits.start, bits.len());
            secrets.extend(value);
        }
    }
    assert_eq!(secrets.len(), secret_bytes);
    assert!(crate::records(&statement, Records::solve(&statement, &secrets).unwrap()) == records);
}

#[test]
fn chains_and_messages() {
    for (&hash, steps) in ChainHash::ALL.iter().flat_map(|hash| [(hash, 0), (hash, 70)]) {
        check(0, Chain::compute(hash, &bytes(1, hash.value_bytes()), steps).unwrap());
    }
    let lengths = [0, 55, 56, 64, 136, 300, 5200, 1024];
    for &hash in Hash::ALL {
        let messages = lengths.map(|len| bytes(3, len));
        check(lengths.iter().sum(), Preimages::compute(hash, &messages).unwrap());
    }
}

#[test]
fn trees_and_paths() {
    for (scheme, size) in Scheme::ALL.iter().flat_map(|&s| [2, 3, 6, 37].map(|size| (s, size))) {
        check(32 * size, MerkleTree::compute(scheme, &leaves(size)).unwrap());
    }
    for &scheme in PATHS {
        // The siblings are leaf 4, and the parents of leaves 2 and 3, 6 and 7, and 8 and 9.
        let (root, size, openings) = oracle::open(scheme, &leaves(11), &[0, 1, 5, 10, 5]);
        check(32 * 4, MerklePaths::compute(scheme, root, size, &openings).unwrap());
    }
}

#[test]
fn batches_and_evaluations() {
    let (circuit, inputs) = (sha256::circuit(), bytes(2, 96 * 20));
    let batch =
        Batch::digests(circuit, &inputs).unwrap().with_secret(circuit.ports("block")).unwrap();
    let free = unconstrained_inputs(&batch).unwrap();
    assert_eq!(
        Vec::from_iter(free.iter().map(ToString::to_string)),
        ["inputs 0..256 (`state`) of instances 0..20"]
    );
    assert!(batch.clone().with_secret(circuit.ports("next")).is_err());
    let batch = batch.with_secret(circuit.ports("state")).unwrap();
    check(inputs.len(), (batch, Records::new(circuit, &inputs).unwrap()));

    let bristol = Bristol::parse("2 4\n2 1 1\n1 2\n2 1 0 1 2 XOR\n2 1 0 1 3 AND").unwrap();
    let evaluations = Evaluations::compute(&bristol, &[0, 1, 2, 3], &[0]).unwrap();
    check(
        4,
        (
            evaluations.on(&bristol).unwrap(),
            Records::new(bristol.circuit(), &[0, 1, 2, 3]).unwrap(),
        ),
    );
}
