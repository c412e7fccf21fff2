//! Provers that swap the statement: its public values, its lengths, or the shape of its rules.

use std::collections::BTreeSet;

use flock_circuits::{Chain, ChainHash, Hash, Message, Preimages, Statement, Witness};
use flock_field::{BitMatrix, F128, eq_table};
use flock_prover::Prover;
use flock_r1cs::{Builder, Instances, Port, Relation, Rule};
use flock_ringswitch::BooleanScheme;
use flock_transcript::{Challenger, Reader, Rejection, Writer};
use flock_verifier::protocol::{DOMAIN, bind, verify};

use crate::oracle::Oracle;
use crate::oracle::tables::glue_variables;
use crate::{assert_rejected_in_both, forced};

/// Lists of rules that differ in as little as they can.
pub(crate) fn rule_variants() -> Vec<Vec<Rule>> {
    let rule = |width, rows, port, instances| Rule::new(width, rows).term(port, instances);
    let (input, run) = (Port::Input(0), Instances::run);
    let (base, other) = (rule(8, 2, input, run(0)), rule(8, 2, Port::Output(0), run(0)));
    vec![
        vec![],
        vec![base.clone()],
        vec![base.clone(), base.clone()],
        vec![base.clone(), other.clone()],
        vec![other.clone(), base.clone()],
        vec![base.clone().term(Port::Output(0), run(0))],
        vec![other],
        vec![rule(7, 2, input, run(0))],
        vec![rule(16, 2, input, run(0))],
        vec![rule(8, 1, input, run(0))],
        vec![rule(8, 2, Port::Input(1), run(0))],
        vec![rule(8, 2, input, run(1))],
        vec![rule(8, 2, input, Instances::Run { start: 0, log_step: 1 })],
        vec![rule(8, 2, input, Instances::List(vec![0, 0]))],
        vec![rule(8, 2, input, Instances::List(vec![0, 2]))],
        vec![base.clone().equals([1])],
        vec![base.clone().equals([0x80])],
        vec![base.clone().equals_each([1, 0])],
        vec![base.clone().equals_each([0, 1])],
    ]
}

#[test]
fn any_change_to_a_relation_changes_the_first_challenge() {
    let variants = rule_variants();
    let mut wires = Builder::new(128);
    wires.output(wires.inputs::<128>(0));
    let circuits = [crate::products(), wires.build().unwrap()];
    let (mut challenges, mut cases) = (BTreeSet::new(), 0);
    for (circuit, count) in circuits.iter().flat_map(|circuit| [(circuit, 3), (circuit, 4)]) {
        for (rules, context) in variants.iter().flat_map(|rules| [(rules, ""), (rules, "\0")]) {
            let relation = Relation::new(circuit, count, rules.clone()).unwrap();
            each_scheme!(scheme => {
                let mut transcript = Writer::new(DOMAIN);
                bind(&scheme, &relation, context.as_bytes(), &mut transcript);
                challenges.insert(transcript.challenge("").bits());
                cases += 1;
            });
        }
    }
    assert_eq!(challenges.len(), cases);
}

/// The glue's weights on the bits of a value, in `proof`.
fn bit_weights(scheme: &impl BooleanScheme, relation: &Relation, proof: &[u8]) -> Vec<F128> {
    let (mut reader, [rows, bits, _]) =
        (Reader::new(DOMAIN, proof), glue_variables(relation.rules(), 0));
    bind(scheme, relation, b"", &mut reader);
    scheme.read_commitment(relation.cube(), &mut reader).unwrap();
    eq_table(&reader.point("", rows + bits)[rows..])
}

/// A non-zero change to a value of 256 bits that these weights fold to zero.
pub(crate) fn unseen_change(weights: &[F128]) -> [u8; 32] {
    // Some window of 128 weights is a basis, and then it spans the weight that follows it.
    let solve = |first: usize| {
        let inverse = BitMatrix::new(weights[first..][..128].try_into().unwrap()).inverse()?;
        let target = weights[first + 128].bits();
        let columns = (0..128).filter(|i| target >> i & 1 == 1).map(|i| inverse.columns()[i]);
        let (sum, mut change) = (columns.sum::<F128>().bits(), [0; 32]);
        for bit in (0..=128).filter(|&i| i == 128 || sum >> i & 1 == 1).map(|i| first + i) {
            change[bit / 8] ^= 1 << (bit % 8);
        }
        Some(change)
    };
    (0..128).find_map(solve).unwrap()
}

pub(crate) fn with_end(chain: &Chain, change: [u8; 32]) -> Chain {
    let end = Vec::from_iter(chain.end().iter().zip(change).map(|(byte, change)| byte ^ change));
    Chain::new(chain.hash(), chain.start(), chain.steps(), &end).unwrap()
}

#[test]
fn a_second_end_with_the_same_folded_value_is_rejected() {
    let (chain, mut witness) = Chain::compute(ChainHash::Blake3, &[7; 32], 3).unwrap();
    let (honest, inputs) = (chain.relation().unwrap().unwrap(), witness.next_records(3).unwrap());
    each_scheme!(scheme => {
        let proof = Prover::new().prove_relation(&scheme, &honest, b"", &inputs).unwrap();
        let forged = with_end(&chain, unseen_change(&bit_weights(&scheme, &honest, &proof)));
        let forged = forged.relation().unwrap().unwrap();
        assert!(forged.check(&inputs).is_err());

        // The forgery is a real one: it passes if the end is not what the transcript absorbs.
        assert_eq!(forced::verify_as_if(&scheme, &honest, &forged, &proof, &|_, _| {}), Ok(()));
        assert_eq!(verify(&scheme, &forged, b"", &proof), Err(Rejection::Check("zerocheck")));
        let again = Oracle::new(&forged, &inputs);
        assert_eq!(verify(&scheme, &forged, b"", &again.prove(&scheme, b"")), Err(Rejection::Check("glue")));
        assert_eq!(crate::format_2::verdict_on_traces(&again), Err(Rejection::Check("glue")));
    });
}

#[test]
fn the_first_and_the_last_bit_of_a_public_value_are_compared() {
    let (chain, mut witness) = Chain::compute(ChainHash::Blake3, &[7; 32], 3).unwrap();
    let (honest, inputs) = (chain.relation().unwrap().unwrap(), witness.next_records(3).unwrap());
    for bit in [0, 255] {
        let mut change = [0; 32];
        change[bit / 8] = 1 << (bit % 8);
        let other = with_end(&chain, change);
        let claimed = other.relation().unwrap().unwrap();
        assert_rejected_in_both(
            &Oracle { claimed: Some(&claimed), ..Oracle::new(&honest, &inputs) },
            "glue",
        );
    }
}

#[test]
fn a_prefixs_digest_is_not_that_of_a_longer_message() {
    let cases: [(_, &[usize]); 4] = [
        (Hash::Sha256, &[55, 56, 64]),
        (Hash::Blake3, &[64, 65, 1024, 1025]),
        (Hash::Keccak256, &[136]),
        (Hash::Sha3_256, &[135]),
    ];
    for (hash, length) in cases.iter().flat_map(|(hash, all)| all.iter().map(|&n| (*hash, n))) {
        // The last byte is zero, so only the padding tells the message from its prefix.
        let messages = [length - 1, length].map(|length| [vec![0; length]]);
        let [prefix, whole] = messages.each_ref().map(|message| {
            let (statement, mut witness) = Preimages::compute(hash, message).unwrap();
            (statement.messages()[0].digest(), witness.next_records(statement.count() as usize))
        });
        let claim = Preimages::new(hash, vec![Message::new(length as u64, prefix.0)]).unwrap();
        // The cheat hashes the prefix. Past a boundary it has one more instance to fill, and puts
        // the whole message's there.
        let (mut inputs, whole) = (prefix.1.unwrap(), whole.1.unwrap());
        inputs.extend_from_slice(&whole[inputs.len()..]);
        assert_rejected_in_both(&Oracle::new(&claim.relation().unwrap().unwrap(), &inputs), "glue");
    }
}
