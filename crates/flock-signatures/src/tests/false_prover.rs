//! A prover that takes every step of the protocol on a false witness.
//!
//! The real one stops at a broken rule. So this gives it a twin of the system, whose values and public
//! tuples are those that the witness satisfies, under the transcript of the true system.

use flock_field::Engine;
use flock_pcs::SchemeProver;
use flock_pcs_ligerito::Ligerito;
use flock_prover::Profile;
use flock_r1cs::{Error, Port, Rule, Side, System, Tuple};
use flock_transcript::{Format, Rejection, Sender, Writer};
use flock_verifier::system::{Setup, verify};

/// What the verifier of `system` says to a proof from these `inputs`.
pub(super) fn verdict(system: &System, inputs: &[&[u8]]) -> Result<(), Rejection> {
    let (scheme, engine) =
        (Ligerito::new(Profile::Fast.parameters_in(Format::Two)), Engine::default());
    let twin = satisfied_twin(system, inputs);
    let Setup { packing, budget, reduction, .. } = Setup::new(&scheme, &twin);
    let mut transcript = Writer::with_format(Format::Two, &Setup::new(&scheme, system).domain);
    transcript.absorb_words(&system.contents_digest(b""));

    let (witnesses, mut filled) = (reduction.witnesses(&engine, inputs).unwrap(), None);
    let fill = &mut |lanes: &mut [&mut _]| filled = Some(witnesses.fill(packing.chunks(lanes)));
    let committed = scheme.commit(&engine, packing.shape(), fill, &mut transcript);
    let claims = filled.unwrap().prove(&mut transcript, &|_| ()).unwrap();
    let ((claims, folds), (round, len)): ((_, Vec<_>), _) =
        (claims.into_iter().unzip(), packing.draw(budget));
    let mut weight = packing.switch(claims, &transcript.draw(&round, len)).weight(&engine, &folds);
    scheme.open(&engine, committed, &mut weight, &mut transcript);
    verify(&scheme, system, b"", &transcript.finish())
}

fn satisfied_twin<'a>(system: &System<'a>, inputs: &[&[u8]]) -> System<'a> {
    let (mut twin, mut rules) = (System::new(), system.rules().to_vec());
    loop {
        twin = rebuilt(system, &rules, twin.tuples());
        match twin.check(inputs) {
            Ok(()) => return twin,
            Err(Error::BrokenRule { rule, .. }) => {
                rules[rule] = rules[rule].clone().equals_each(sums(system, &rules[rule], inputs));
            }
            Err(Error::Unmatched(tuple)) => {
                let partner = if tuple.side == Side::Send { Tuple::receive } else { Tuple::send };
                twin.tuple(tuple.fields.into_iter().fold(partner(tuple.tag), Tuple::field))
                    .unwrap();
            }
            Err(other) => panic!("{other}"),
        }
    }
}

fn rebuilt<'a>(system: &System<'a>, rules: &[Rule], tuples: &[Tuple]) -> System<'a> {
    let mut twin = System::new();
    system.parts().iter().for_each(|p| _ = twin.part(p.circuit(), p.count() as u64).unwrap());
    system.flows().iter().for_each(|flow| twin.flow(flow.clone()).unwrap());
    rules.iter().for_each(|rule| twin.rule(rule.clone()).unwrap());
    tuples.iter().for_each(|tuple| twin.tuple(tuple.clone()).unwrap());
    twin
}

/// What the terms of `rule` come to in each row.
fn sums(system: &System, rule: &Rule, inputs: &[&[u8]]) -> Vec<u8> {
    let len = rule.width().div_ceil(8);
    let mut sums = vec![0; rule.rows() as usize * len];
    for term in rule.terms() {
        let (part, inputs) = (&system.parts()[term.part()], inputs[term.part()]);
        let (ports, first) = match term.port() {
            Port::Input(first) => (inputs.to_vec(), first),
            Port::Output(first) => (part.circuit().evaluate_batch(part.count(), inputs), first),
        };
        for (sum, row) in sums.chunks_mut(len).zip(0..) {
            let record = &ports[term.instances().at(row) as usize * (ports.len() / part.count())..];
            for (to, from) in (0..rule.width()).zip(first..) {
                sum[to / 8] ^= (record[from / 8] >> (from % 8) & 1) << (to % 8);
            }
        }
    }
    sums
}
