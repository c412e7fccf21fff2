//! The ledger, against the derivation in `docs/security.md`.

use flock_pcs::Parameters;
use flock_pcs_basefold::BaseFold;
use flock_pcs_ligerito::Ligerito;
use flock_r1cs::{Builder, Circuit, Flow, Instances, Port, Relation, Rule, System};
use flock_ringswitch::{BooleanScheme, RingSwitch};
use flock_verifier::{Config, Format, Pcs, Profile, protocol, system};

/// Its outputs are its first `outputs` inputs.
fn wires(inputs: usize, outputs: usize) -> Circuit {
    let mut builder = Builder::new(inputs);
    builder.output(Vec::from_iter((0..outputs).map(|i| builder.input(i))));
    builder.build().unwrap()
}

#[test]
fn every_row_before_the_opening_has_its_derived_error() {
    // Five variables index a word, twelve a port and eleven an instance.
    let (circuit, scheme) =
        (wires(3000, 40), RingSwitch::new(Ligerito::new(Parameters::default())));
    let rule = |width, rows| Rule::new(width, rows).term(Port::Input(0), Instances::run(0));
    for rules in [vec![], vec![rule(100, 3), rule(9, 17), rule(1, 1)]] {
        let shared = if rules.is_empty() { 2 } else { 4 };
        let glue = [("glue weights", 1, 5 + 7 + 2), ("glue port round", 12, 2)];
        let rest = [
            ("zerocheck point", 1, 11 + 5 - 6),
            ("zerocheck skip", 1, 127),
            ("zerocheck round", 3, 2),
            ("zerocheck round", 11, shared),
            ("zerocheck round", 3, 2),
            ("lincheck batching", 1, 1),
            ("lincheck round", 5, 2),
            ("ring switch", 1, 8),
        ];
        let rows = glue.into_iter().filter(|_| !rules.is_empty()).chain(rest);
        let rows = Vec::from_iter(rows.flat_map(|(name, times, bad)| vec![(name, bad); times]));

        let relation = Relation::new(&circuit, 1500, rules).unwrap();
        let (ledger, list) =
            (protocol::ledger(&scheme, &relation), scheme.list_size(relation.cube()));
        assert!(list > 1.0 && ledger.rounds()[rows.len()].name().starts_with("Ligerito"));
        for (round, (name, bad)) in ledger.rounds().iter().zip(rows) {
            let error = f64::from(bad) * list / 2f64.powi(128);
            assert_eq!((round.name(), round.error()), (name, error));
        }
        assert_eq!(Config::default().ledger(&relation), ledger);
    }
}

#[test]
fn every_profile_reaches_its_bits_at_the_limits_of_a_relation() {
    // The glue's weights have the most variables with the widest rule, the longest and the most.
    let circuit = wires(Circuit::MAX_PORTS, Circuit::MAX_PORTS);
    let rule = |width, rows| Rule::new(width, rows).term(Port::Output(0), Instances::run(0));
    for count in [1, Relation::max_count(&circuit)] {
        let relation = Relation::new(&circuit, count, vec![rule(Circuit::MAX_PORTS, 1)]).unwrap();
        let most = (Circuit::MAX_PORTS as u64).ilog2()
            + Relation::MAX_COUNT.ilog2()
            + Relation::MAX_RULES.ilog2();
        for (&profile, &pcs) in
            Profile::ALL.iter().flat_map(|p| Pcs::ALL.iter().map(move |s| (p, s)))
        {
            let ledger = Config::default().with_profile(profile).with_pcs(pcs).ledger(&relation);
            let target = f64::from(profile.parameters().bits());
            let growth = f64::from(most) / f64::from(Circuit::MAX_PORTS.ilog2());
            assert!(ledger.security_bits() >= target, "{profile}, {pcs}, {count}");
            assert!(
                ledger.rounds()[0].bits() - growth.log2() >= target,
                "{profile}, {pcs}, {count}"
            );
        }
    }
}

#[test]
fn secure_has_128_bits_in_format_2_at_every_size_with_a_bus() {
    let parameters = Profile::Secure.parameters_in(Format::Two);
    // The narrow circuit reaches the most instances and tuples, and the wide one the most cells.
    for circuit in [wires(128, 1), wires(1 << 15, 1)] {
        let most = Relation::max_count(&circuit);
        let counts = (0..=most.ilog2()).flat_map(|log| [1 << log, most.min((1 << log) + 1)]);
        for (count, parts) in counts.flat_map(|count| [(count, 1), (count, count.min(16))]) {
            let mut system = System::new();
            for part in 0..parts as usize {
                system.part(&circuit, count / parts).unwrap();
                let flow = Flow::send(part, 1).field(Port::Input(0), circuit.input_bits());
                system.flow(flow).unwrap();
            }
            let pin = Rule::new(circuit.input_bits(), count / parts);
            system.rule(pin.term(Port::Input(0), Instances::run(0))).unwrap();
            for ledger in [
                system::ledger(&Ligerito::new(parameters), &system),
                system::ledger(&BaseFold::new(parameters), &system),
            ] {
                assert!(ledger.rounds()[0].name().contains("bus"));
                assert_eq!(ledger.require(128), Ok(()), "{count} instances in {parts} parts");
            }
        }
    }
}
