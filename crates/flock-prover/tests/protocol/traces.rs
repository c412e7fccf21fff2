//! Provers that follow the protocol on a false trace, in both formats.

use flock_circuits::{Chain, ChainHash, Statement, Witness, blake3, keccak, sha256};
use flock_prover::Prover;
use flock_r1cs::{Error, Gate, Relation};
use flock_verifier::protocol::verify;

use crate::assert_rejected_in_both;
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
        assert_rejected_in_both(&cheat, check);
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
            assert_rejected_in_both(&Oracle::new(&relation, &inputs), "glue");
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
            assert_rejected_in_both(&cheat, "lincheck");
        }
    }
}

#[track_caller]
fn assert_accepted(prover: &Oracle) {
    each_scheme!(scheme => {
        assert_eq!(verify(&scheme, prover.relation, b"", &prover.prove(&scheme, b"")), Ok(()));
    });
    assert_eq!(crate::format_2::verdict_on_traces(prover), Ok(()));
}

/// The live instances are honest in each case, so only the fourth can be the reason.
#[test]
fn a_dead_instance_must_be_zero() {
    let circuit = blake3::circuit();
    let relation = Relation::new(circuit, 3, Vec::new()).unwrap();
    let with_fourth = |input, one| {
        let mut prover = Oracle::new(&relation, &[7; 3 * 112]);
        prover.traces.push(Trace::new(circuit, &[input; 112], one, None));
        prover
    };
    assert_accepted(&with_fourth(0, false));
    // Its constant is zero: with that its inputs break their rows, and with a one it is another circuit.
    assert_rejected_in_both(&with_fourth(7, false), "zerocheck");
    assert_rejected_in_both(&with_fourth(7, true), "lincheck");
}

#[test]
fn a_padding_cell_and_a_padding_word_cannot_count() {
    let circuit = keccak::circuit();
    let relation = Relation::new(circuit, 2, Vec::new()).unwrap();
    let next_word = circuit.cells().next_multiple_of(128);
    assert!(circuit.cells() < next_word);
    for cell in [circuit.cells(), next_word + 5] {
        let with_row = |[a, b, z]: [bool; 3]| {
            let mut prover = Oracle::new(&relation, &[7; 2 * 200]);
            let trace = &mut prover.traces[1];
            for (side, bit) in [(&mut trace.a, a), (&mut trace.b, b), (&mut trace.z, z)] {
                side.resize(cell, false);
                side.push(bit);
            }
            prover
        };
        // This shows that the commitment has room for the cell.
        assert_accepted(&with_row([false; 3]));
        assert_rejected_in_both(&with_row([false, false, true]), "zerocheck");
        assert_rejected_in_both(&with_row([true; 3]), "lincheck");
    }
}

#[test]
fn a_trace_that_was_not_committed_is_rejected() {
    with_chain(ChainHash::Blake3, |relation, inputs| {
        let mut cheat = Oracle::new(relation, &inputs);
        let mut committed = cheat.traces.clone();
        committed[1].z[5000] ^= true;
        cheat.committed = Some(committed);
        assert_rejected_in_both(&cheat, "opening");
    });
}
