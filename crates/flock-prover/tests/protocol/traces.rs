//! Provers that follow the protocol on a false trace.

use flock_circuits::{Chain, ChainHash, Statement, Witness, blake3, keccak, sha256};
use flock_prover::Prover;
use flock_r1cs::{Error, Gate, Relation};

use crate::assert_rejected;
use crate::oracle::{Oracle, Trace};

/// Hands a true chain of three steps, and its inputs, to `test`.
fn with_chain(hash: ChainHash, test: impl FnOnce(&Relation, Vec<u8>)) {
    let (chain, mut witness) = Chain::compute(hash, &vec![7; hash.value_bytes()], 3).unwrap();
    test(&chain.relation().unwrap().unwrap(), witness.next_records(3).unwrap());
}

#[test]
fn a_wrong_gate_is_rejected() {
    let (circuit, input) = (sha256::circuit(), [0x5a; 96]);
    let relation = Relation::new(circuit, 2, Vec::new()).unwrap();
    for (is_and, check) in [(true, "zerocheck"), (false, "lincheck")] {
        let mut gates = circuit.gates().iter().enumerate().skip(50_000);
        let (wrong, _) = gates.find(|(_, gate)| matches!(gate, Gate::And(..)) == is_and).unwrap();
        let mut cheat = Oracle::new(&relation, &[input; 2].concat());
        cheat.traces[1] = Trace::new(circuit, &input, true, Some(wrong));
        assert_rejected(&cheat, check);
    }
}

#[test]
fn a_broken_link_or_a_wrong_fixed_bit_is_rejected() {
    // The input is the chaining value, the 32 bytes of the chain, and the padding.
    for (what, byte) in [("IV", 0), ("link", 32), ("padding", 95)] {
        with_chain(ChainHash::Sha256, |honest, mut inputs| {
            inputs[2 * 96 + byte] ^= 1;
            // The cheat claims the end that its own last step gives, so only one rule is broken.
            let end = honest.circuit().evaluate(&inputs[2 * 96..]);
            let chain = Chain::new(ChainHash::Sha256, &[7; 32], 3, &end).unwrap();
            let relation = chain.relation().unwrap().unwrap();
            assert_rejected(&Oracle::new(&relation, &inputs), "glue");
            each_scheme!(scheme => {
                let refusal = Prover::new().prove_relation(&scheme, &relation, b"", &inputs);
                assert!(matches!(refusal, Err(Error::BrokenRule { .. })), "{what}");
            });
        });
    }
}

#[test]
fn all_zero_instances_are_rejected() {
    for circuit in [blake3::circuit(), sha256::circuit(), keccak::circuit()] {
        let (relation, zeros) =
            (Relation::new(circuit, 2, Vec::new()).unwrap(), vec![0; circuit.input_bytes()]);
        for zeroed in [0..2, 1..2] {
            let mut cheat = Oracle::new(&relation, &zeros.repeat(2));
            cheat.traces[zeroed].fill(Trace::new(circuit, &zeros, false, None));
            assert_rejected(&cheat, "lincheck");
        }
    }
}

#[test]
fn a_dead_instance_cannot_stand_in_for_a_live_one() {
    with_chain(ChainHash::Blake3, |chain, inputs| {
        let relation = Relation::new(chain.circuit(), 3, Vec::new()).unwrap();
        let mut cheat = Oracle::new(&relation, &inputs);
        cheat.traces.insert(2, Trace::new(chain.circuit(), &[0; 112], false, None));
        assert_rejected(&cheat, "lincheck");
    });
}

#[test]
fn a_trace_that_was_not_committed_is_rejected() {
    with_chain(ChainHash::Blake3, |relation, inputs| {
        let mut cheat = Oracle::new(relation, &inputs);
        let mut committed = cheat.traces.clone();
        committed[1].z[5000] ^= true;
        cheat.committed = Some(committed);
        assert_rejected(&cheat, "opening");
    });
}
