//! What a relation refuses before any proof is read or made.

mod systems;

use flock_r1cs::{Builder, Circuit, Error, Instances, Port, Relation, Rule};

/// Twelve inputs, of which the first four are also the outputs.
fn circuit() -> Circuit {
    let mut builder = Builder::new(12);
    let outputs: Vec<_> = (0..4).map(|i| builder.input(i)).collect();
    builder.output(outputs);
    builder.build().unwrap()
}

#[test]
fn a_rule_may_name_only_what_exists() {
    let circuit = circuit();
    let on = |width, rows, port, instances| Rule::new(width, rows).term(port, instances);
    let inputs = |rows, instances| on(4, rows, Port::Input(0), instances);
    let stepped = |start, log_step| Instances::Run { start, log_step };
    let (dead, ports) = ("it names an instance past the batch", "a range passes the last port");
    for (rule, reason) in [
        (on(0, 1, Port::Input(0), Instances::run(0)), "its width is zero"),
        (Rule::new(4, 1), "it has no terms"),
        (on(4, 1, Port::Input(9), Instances::run(0)), ports),
        (on(4, 1, Port::Output(1), Instances::run(0)), ports),
        (on(usize::MAX, 1, Port::Input(1), Instances::run(0)), ports),
        (inputs(10, Instances::run(1)), dead),
        (inputs(3, stepped(2, 2)), dead),
        (inputs(3, stepped(u64::MAX, 63)), dead),
        (inputs(1, stepped(0, 64)), "a run's step is too large"),
        (inputs(2, Instances::List(vec![0, 10])), dead),
        (inputs(2, Instances::List(vec![0])), "a list is not one entry a row"),
        (inputs(2, Instances::run(0)).equals([0, 0]), "its values have the wrong length"),
        (inputs(2, Instances::run(0)).equals_each([0]), "its values have the wrong length"),
        (inputs(2, Instances::run(0)).equals_each([0x0f, 0x10]), "a value is too wide"),
    ] {
        // The first rule reaches the last port, the last instance and the widest value.
        let rules = vec![on(4, 3, Port::Input(8), stepped(1, 2)).equals([0x0f]), rule];
        let refusal = Relation::new(&circuit, 10, rules).unwrap_err();
        assert_eq!(refusal, Error::MalformedRule { rule: 1, reason });
    }
}

#[test]
fn counts_and_lengths_are_checked() {
    let circuit = circuit();
    assert_eq!(Relation::new(&circuit, 0, Vec::new()).unwrap_err(), Error::NoInstances);
    let too_many = Relation::new(&circuit, Relation::max_count(&circuit) + 1, Vec::new());
    assert!(matches!(too_many, Err(Error::Limit { what: "instances", .. })));
    assert!(Relation::new(&circuit, Relation::MAX_COUNT, Vec::new()).is_ok());
    assert_eq!(Relation::max_count(&Builder::new(1 << 12).build().unwrap()), 1 << 26);
    let relation = Relation::new(&circuit, 3, Vec::new()).unwrap();
    assert_eq!(relation.check(&[0; 5]), Err(Error::InputLength { expected: 6, found: 5 }));

    let mut other = Builder::new(5);
    other.output([Builder::new(6).input(5)]);
    assert_eq!(other.build().unwrap_err(), Error::ForeignWire);
}

#[test]
fn the_first_broken_row_is_named() {
    let circuit = circuit();
    // Bits 6 to 9 of an input, which straddle two bytes, equal the output of the instance before.
    let link = Rule::new(4, 2).term(Port::Output(0), Instances::run(0));
    let link = link.term(Port::Input(6), Instances::run(1));
    let relation = Relation::new(&circuit, 3, vec![link]).unwrap();
    let check = |inputs: [u16; 3]| relation.check(inputs.map(u16::to_le_bytes).as_flattened());
    assert_eq!(check([0xb, 0xb << 6 | 0x9, 0x9 << 6 | 0xc3f]), Ok(()));
    assert_eq!(check([0xb, 0xb << 6 | 0x9, 0x1 << 6]), Err(Error::BrokenRule { rule: 0, row: 1 }));
}

#[test]
fn records_are_whole_bytes() {
    let mut builder = Builder::new(17);
    builder.output(builder.inputs::<9>(0));
    let circuit = builder.build().unwrap();
    assert_eq!((circuit.input_bytes(), circuit.output_bytes()), (3, 2));
    // Two tiles and a part of a third.
    let inputs = Vec::from_iter((0..3 * 1100).map(|i| (i * i / 7) as u8));
    let outputs = Vec::from_iter(inputs.chunks(3).flat_map(|input| [input[0], input[1] & 1]));
    assert_eq!(circuit.evaluate_batch(1100, &inputs), outputs);
}

#[test]
fn circuits_are_equal_when_their_gates_are() {
    assert!(circuit() == circuit() && circuit() != Builder::new(12).build().unwrap());
}

#[test]
fn a_check_compares_just_the_bits_of_its_ranges() {
    let (circuit, mut rng) = (Builder::new(64).build().unwrap(), fastrand::Rng::with_seed(1));
    for _ in 0..2000 {
        let (inputs, width) = ([(); 3].map(|()| rng.u64(..)), rng.usize(1..=40));
        let ([x, y], mask) = ([(); 2].map(|()| rng.usize(..=64 - width)), (1 << width) - 1);
        let holds = |value: u64| {
            let value = &value.to_le_bytes()[..width.div_ceil(8)];
            let rule = Rule::new(width, 2).term(Port::Input(x), Instances::List(vec![1, 1]));
            let rule = rule.term(Port::Input(y), Instances::Run { start: 0, log_step: 1 });
            let values =
                [value, &((inputs[1] >> x ^ inputs[2] >> y) & mask).to_le_bytes()[..value.len()]];
            let relation = Relation::new(&circuit, 3, vec![rule.equals_each(values.concat())]);
            relation.unwrap().check(inputs.map(u64::to_le_bytes).as_flattened()).is_ok()
        };
        let value = (inputs[1] >> x ^ inputs[0] >> y) & mask;
        // The second error repeats in two bytes, where there are two.
        assert!(
            holds(value) && !holds(value ^ 1 << rng.usize(..width)) && !holds(value ^ 0x101 & mask)
        );
    }
}
