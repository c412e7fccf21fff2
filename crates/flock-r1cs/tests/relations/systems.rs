//! What a system refuses. A refusal leaves it as it was.

use flock_r1cs::{Builder, Circuit, Error, Flow, Instances, Port, Relation, Rule, System, Tuple};

use crate::circuit;

/// Ten instances of the circuit, and three of a single input.
fn two_parts<'a>(circuits: &'a [Circuit; 2]) -> System<'a> {
    let mut system = System::new();
    assert_eq!([system.part(&circuits[0], 10), system.part(&circuits[1], 3)], [Ok(0), Ok(1)]);
    system
}

fn circuits() -> [Circuit; 2] {
    [circuit(), Builder::new(1).build().unwrap()]
}

#[track_caller]
fn limit<T: std::fmt::Debug>(refusal: Result<T, Error>) -> &'static str {
    let Err(Error::Limit { what, .. }) = refusal else { panic!("{refusal:?}") };
    what
}

#[test]
fn a_term_is_held_to_its_own_part() {
    let circuits = circuits();
    let mut system = two_parts(&circuits);
    let on = |part, port, rows| Rule::new(1, rows).term_in(part, port, Instances::run(0));
    for (rule, reason) in [
        (on(2, Port::Input(0), 1), "a term names a part that does not exist"),
        (on(1, Port::Input(1), 1), "a range passes the last port"),
        (on(1, Port::Output(0), 1), "a range passes the last port"),
        (on(1, Port::Input(0), 4), "it names an instance past the batch"),
        (on(0, Port::Input(0), 3).equals_numbers(0), "its values have the wrong length"),
        (on(0, Port::Input(0), 2).equals_numbers(1), "its values have the wrong length"),
    ] {
        assert_eq!(system.rule(rule), Err(Error::MalformedRule { rule: 0, reason }));
    }
    assert_eq!(system.rule(on(1, Port::Input(0), 2).equals_numbers(0)), Ok(()));
    assert_eq!(system.rules().len(), 1);
    assert!(Relation::new(&circuits[0], 10, vec![on(1, Port::Input(0), 1)]).is_err());
}

#[test]
fn flows_and_tuples_name_only_what_exists_and_one_length_for_a_tag() {
    let circuits = circuits();
    let mut system = two_parts(&circuits);
    system.flow(Flow::send(0, 7).when(Port::Output(3)).field(Port::Input(4), 8)).unwrap();
    let (send, past) = (|part| Flow::send(part, 8), "it passes the last port");
    for (flow, expected) in [
        (send(2), "it names no part"),
        (send(0).field(Port::Input(4), 9), past),
        (send(0).field(Port::Output(usize::MAX), 200), past),
        (send(0).when(Port::Output(4)), past),
        (send(1).field(Port::Input(0), 2), past),
        (send(0).field(Port::Input(0), 0), "a field's width is zero"),
        (send(0).field(Port::Input(0), usize::MAX), "it has too many fields"),
        (Flow::receive(1, 7), "an earlier flow with its tag has another number of fields"),
    ] {
        let found = system.flow(flow);
        assert!(
            matches!(found, Err(Error::MalformedFlow { flow: 1, reason, .. }) if reason == expected),
            "{found:?}"
        );
    }
    let length = "the flows with its tag have another number of fields";
    // A trailing zero would not change a tuple's print.
    for (tuple, expected) in [
        (Tuple::receive(8).field(1u8), "no flow has its tag"),
        (Tuple::receive(7), length),
        (Tuple::receive(7).field(1u8).field(0u8), length),
    ] {
        let found = system.tuple(tuple);
        assert!(
            matches!(found, Err(Error::MalformedTuple { tuple: 0, reason, .. }) if reason == expected),
            "{found:?}"
        );
    }
    assert_eq!((system.flows().len(), system.tuples().len()), (1, 0));
}

#[test]
fn the_limits_apply_to_the_totals() {
    let ([_, bit], wide) = (circuits(), Builder::new(1 << 12).build().unwrap());
    let with = |circuit, counts: &[u64]| {
        let mut system = System::new();
        counts.iter().try_for_each(|&count| system.part(circuit, count).map(drop)).map(|()| system)
    };
    assert_eq!(with(&bit, &[0]).unwrap_err(), Error::NoInstances);
    for (circuit, full, what) in [
        (&bit, &[1; System::MAX_PARTS][..], "parts"),
        (&bit, &[1 << 27; 2], "instances"),
        (&wide, &[1 << 25; 2], "cells"),
    ] {
        assert_eq!(limit(with(circuit, full).unwrap().part(circuit, 1)), what);
    }

    let mut system = with(&bit, &[1]).unwrap();
    (0..System::MAX_FLOWS).for_each(|_| system.flow(Flow::send(0, 0)).unwrap());
    assert_eq!(limit(system.flow(Flow::send(0, 0))), "flows");

    let mut system = with(&bit, &[System::MAX_TUPLES - 1]).unwrap();
    system.flow(Flow::send(0, 0)).and(system.tuple(Tuple::receive(0))).unwrap();
    assert_eq!(limit(system.tuple(Tuple::receive(0))), "tuples");
    assert_eq!(limit(system.flow(Flow::receive(0, 0))), "tuples");
}

#[test]
fn a_witness_has_one_list_of_records_for_each_part() {
    let circuits = circuits();
    let system = two_parts(&circuits);
    assert_eq!(system.check(&[&[0; 20], &[0; 3]]), Ok(()));
    assert_eq!(
        system.check(&[&[0; 20], &[0; 4]]),
        Err(Error::InputLength { expected: 3, found: 4 })
    );
    assert!(matches!(
        system.check(&[&[0; 20]]),
        Err(Error::InputParts { expected: 2, found: 1, .. })
    ));
    assert_eq!(System::new().check(&[]), Err(Error::NoInstances));
}
