//! Provers that swap the system.

use std::collections::BTreeSet;

use flock_circuits::{Chain, ChainHash, Statement, Witness};
use flock_field::eq_table;
use flock_pcs::{Format, Scheme};
use flock_prover::Prover;
use flock_r1cs::{Builder, Flow, Instances, Port, Rule, System, Tuple};
use flock_transcript::{Challenger, Machine, Reader, Rejection};
use flock_verifier::system::{Setup, verify};

use super::exceptional::verify_as_if;
use super::{Oracle, assert_false_share};
use crate::binding::{rule_variants, unseen_change, with_end};
use crate::oracle::tables::glue_variables;

/// The verifier's transcript, before the commitment.
fn bound<'a>(scheme: &impl Scheme, system: &System, context: &[u8], proof: &'a [u8]) -> Reader<'a> {
    let mut reader = Reader::with_format(Format::Two, &Setup::new(scheme, system).domain, proof);
    reader.absorb_words(&system.contents_digest(context));
    reader
}

#[test]
fn any_change_to_a_system_changes_the_first_challenge() {
    let mut wires = Builder::new(128);
    wires.output(wires.inputs::<128>(0));
    let [x, y] = &[crate::products(), wires.build().unwrap()];
    let in_part = |part| Rule::new(8, 2).term_in(part, Port::Input(0), Instances::run(0));
    let rules = rule_variants().into_iter().chain([vec![in_part(1)]]);
    let mut variants = Vec::from_iter(rules.map(|rules| (rules, vec![], vec![])));

    let byte = |flow: Flow| flow.field(Port::Input(0), 8);
    let (base, send) = (byte(Flow::send(0, 0)), Flow::send(0, 0));
    let flows = [
        vec![base.clone()],
        vec![base.clone(); 2],
        vec![send.clone()],
        vec![byte(Flow::receive(0, 0))],
        vec![byte(Flow::send(1, 0))],
        vec![byte(Flow::send(0, 1 << 63))],
        vec![base.clone().when(Port::Input(0))],
        vec![base.clone().when(Port::Output(0))],
        vec![send.clone().field(Port::Input(0), 7)],
        vec![send.clone().field(Port::Input(1), 8)],
        vec![send.clone().field(Port::Output(0), 8)],
        vec![send.field(Port::Input(0), 4).field(Port::Input(4), 4)],
    ];
    variants.extend(flows.map(|flows| (vec![], flows, vec![])));
    let sent = |tag, field: u128| Tuple::send(tag).field(field);
    let tuples = [
        vec![],
        vec![sent(0, 0)],
        vec![sent(0, 0); 2],
        vec![sent(1, 0)],
        vec![sent(0, 1)],
        vec![sent(0, 1 << 127)],
        vec![Tuple::receive(0).field(0u8)],
        vec![Tuple::receive(0).field(0u8), sent(0, 1)],
        vec![sent(0, 0), Tuple::receive(0).field(1u8)],
    ];
    variants
        .extend(tuples.map(|tuples| (vec![], vec![base.clone(), byte(Flow::send(0, 1))], tuples)));

    let (mut challenges, mut cases) = (BTreeSet::new(), 0);
    let parts: [&[_]; 5] = [
        &[(x, 3), (y, 3)],
        &[(y, 3), (x, 3)],
        &[(x, 4), (y, 3)],
        &[(x, 3), (y, 4)],
        &[(x, 3), (y, 3), (y, 1)],
    ];
    for (parts, (rules, flows, tuples)) in
        parts.iter().flat_map(|p| variants.iter().map(move |v| (p, v)))
    {
        let mut system = System::new();
        parts.iter().for_each(|&(circuit, count)| _ = system.part(circuit, count).unwrap());
        rules.iter().cloned().for_each(|rule| system.rule(rule).unwrap());
        flows.iter().cloned().for_each(|flow| system.flow(flow).unwrap());
        tuples.iter().cloned().for_each(|tuple| system.tuple(tuple).unwrap());
        for context in ["", "\0"] {
            each_dense!(scheme => {
                challenges.insert(bound(&scheme, &system, context.as_bytes(), &[]).challenge("").bits());
                cases += 1;
            });
        }
    }
    assert_eq!(challenges.len(), cases);
}

#[test]
fn a_second_end_with_the_same_folded_value_is_rejected() {
    let (chain, mut witness) = Chain::compute(ChainHash::Blake3, &[7; 32], 3).unwrap();
    let inputs = witness.next_records(3).unwrap();
    let honest = System::from(chain.relation().unwrap().unwrap());
    let [rows, bits, _] = glue_variables(honest.rules(), 0);
    each_dense!(scheme => {
        let proof = Prover::new().prove_system(&scheme, &honest, b"", &[&inputs]).unwrap();
        let mut reader = bound(&scheme, &honest, b"", &proof);
        reader.receive_digest().unwrap();
        let forged = with_end(&chain, unseen_change(&eq_table(&reader.point("", rows + bits)[rows..])));
        let forged = System::from(forged.relation().unwrap().unwrap());
        assert!(forged.check(&[&inputs]).is_err());

        // The forgery is a real one: it passes if the end is not what the transcript absorbs.
        assert_eq!(verify_as_if(&scheme, &honest, &forged, &proof, &|_, _| {}), Ok(()));
        assert_eq!(verify(&scheme, &forged, b"", &proof), Err(Rejection::Check("glue")));
    });
}

#[test]
fn a_broken_rule_across_parts_fails_whichever_value_is_chosen() {
    let circuits = super::circuits();
    let (system, mut inputs) = super::example(&circuits, 0);
    inputs[1][4] ^= 0x80;
    assert_false_share(&Oracle::new(&system, &inputs), 2);
}
