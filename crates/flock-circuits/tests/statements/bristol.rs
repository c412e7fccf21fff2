//! Bristol files and the `circuit` statement.

use std::collections::BTreeSet;

use flock_circuits::{Bristol, Claim, Error, Evaluations, Statement};
use flock_r1cs::Port;

use crate::holds;

/// Inputs x, y of two bits and z of five. Outputs x & y, and five bits: !z0, z1 ^ z2, z3 & z4, 1, z0.
pub(crate) const EVERY_GATE: &str = "6 16 \r\n3 2 2 5\r\n2 2 5\r\n\r\n\
    4 2 0 1 2 3 9 10 MAND\n1 1 4 11 INV\n2 1 5 6 12 XOR\n2 1 7 8 13\tAND \n1 1 1 14 EQ\n1 1 4 15 EQW\n\n";

pub(crate) fn evaluations(public_inputs: &[usize]) -> (Bristol, Evaluations, Vec<u8>) {
    let bristol = Bristol::parse(EVERY_GATE).unwrap();
    let rows = [["3", "0x2", "1B"], ["1", "0001", "0X0"]];
    let records = rows.map(|row| bristol.record(&row).unwrap()).concat();
    let evaluations = Evaluations::compute(&bristol, &records, public_inputs).unwrap();
    (bristol, evaluations, records)
}

#[test]
fn every_gate_computes() {
    let bristol = Bristol::parse(EVERY_GATE).unwrap();
    for input in 0..512u16 {
        let (x, y, z) = (input & 3, input >> 2 & 3, input >> 4);
        let bit = |i: u16| z >> i & 1;
        let second =
            (bit(0) ^ 1) | (bit(1) ^ bit(2)) << 1 | (bit(3) & bit(4)) << 2 | 8 | bit(0) << 4;
        let record = bristol.record(&[x, y, z].map(|value| format!("{value:x}"))).unwrap();
        assert_eq!(bristol.circuit().evaluate(&record), [((x & y) | second << 2) as u8]);
    }
}

#[test]
fn the_old_format_is_the_same_circuit() {
    let parse = |header| Bristol::parse(&format!("1 3\n{header}\n\n2 1 0 1 2 AND\n")).unwrap();
    assert_eq!(parse("1 1   1"), parse("2 1 1\n1 1"));
    assert_eq!(parse("2 0 1"), parse("1 2\n1 1"));
}

#[test]
fn any_change_changes_the_digest() {
    let changes = [
        ("", ""),
        ("12 XOR", "12 AND"),
        ("5 6 12", "5 7 12"),
        ("5 6 12", "6 5 12"),
        ("1 14 EQ", "0 14 EQ"),
        ("4 15", "5 15"),
        ("9 10 MAND", "10 9 MAND"),
        ("3 2 2 5", "3 2 3 4"),
        ("3 2 2 5\r\n2 2 5", "2 4 5\r\n2 2 5"),
        ("\n2 2 5", "\n2 5 2"),
        ("\n2 2 5", "\n1 5"),
        ("1 1 4 11 INV\n2 1 5 6 12 XOR", "2 1 5 6 12 XOR\n1 1 4 11 INV"),
    ];
    let digest = |(from, to)| Bristol::parse(&EVERY_GATE.replacen(from, to, 1)).unwrap().digest();
    assert_eq!(BTreeSet::from(changes.map(digest)).len(), changes.len());
}

#[test]
fn errors_name_the_line_and_the_cause() {
    let cases = [
        ("6 16", "1000000000000 16", "line 1: 1000000000000 gates is past the limit"),
        ("6 16", "6 1000000000000", "line 1: 1000000000000 wires is past the limit"),
        ("6 16", "6 30000000", "line 1: the file is too short"),
        ("6 16", "6 8", "line 1: 8 wires are too few"),
        ("6 16", "6 17", "line 1: no gate sets output wire 16"),
        ("6 16", "7 16", "line 1: the header promises 7 gates, but 6 follow"),
        ("6 16", "5 16", "line 10: the header promises only 5"),
        ("6 16", "6", "line 1: expected the number of gates"),
        ("6 16", "six 16", "line 1: expected a number, found \"six\""),
        ("3 2 2 5", "3 2 2", "line 2: expected a count"),
        ("3 2 2 5", "2 0 0", "line 2: the circuit has no input bits"),
        ("3 2 2 5", "2 18446744073709551615 2", "line 2: 18446744073709551615 input bits is past"),
        ("\r\n2 2 5", "", "line 2: expected two input widths"),
        ("4 2 0 1", "4 2 1", "line 5: expected `2k k`"),
        ("4 2 0 1", "0 9223372036854775808 0 1", "line 5: expected `2k k`"),
        ("1 1 4 11", "1 1 12 11", "line 6: wire 12 is read before it is set"),
        ("1 1 4 11", "1 1 4 16", "line 6: wire 16 is past"),
        ("1 1 4 11", "2 1 4 4 11", "line 6: expected `1 1 IN OUT INV`"),
        ("2 1 5 6 12", "2 1 5 12", "line 7: expected `2 1 IN IN OUT XOR`"),
        ("XOR", "MUX", "line 7: unknown gate \"MUX\""),
        ("1 14 EQ", "2 14 EQ", "line 9: expected `1 1 BIT OUT EQ`"),
        (EVERY_GATE, "", "line 1: the header ends early"),
    ];
    for (from, to, expected) in cases {
        let error = Bristol::parse(&EVERY_GATE.replacen(from, to, 1)).unwrap_err().to_string();
        assert!(error.starts_with(expected), "{error}");
    }
    for end in 0..EVERY_GATE.trim_end().len() - 1 {
        assert!(matches!(Bristol::parse(&EVERY_GATE[..end]), Err(Error::Bristol { .. })));
    }
}

#[test]
fn bad_inputs_are_named() {
    let (bristol, _, records) = evaluations(&[]);
    let error = |row: &[&str]| bristol.record(row).unwrap_err().to_string();
    assert_eq!(error(&["0", "0"]), "expected 3 inputs, found 2");
    assert_eq!(error(&["0", "4", "0"]), "input 1 does not fit in 2 bits");
    assert_eq!(error(&["0", "0", "0x"]), "input 2 has no digits");
    assert_eq!(error(&["é", "0", "0"]), "input 0 has 'é', which is not hex");
    assert!(matches!(Evaluations::compute(&bristol, &records, &[3]), Err(Error::Value { .. })));
    assert!(matches!(Evaluations::compute(&bristol, &[], &[]), Err(Error::Empty("row"))));
}

#[test]
fn the_rules_pin_all_outputs_and_just_the_public_inputs() {
    let ports = [0..2, 2..4, 4..9];
    for public in [&[][..], &[1], &[0, 2], &[2, 1], &[0, 1, 2]] {
        let (bristol, evaluations, records) = evaluations(public);
        let statement = evaluations.on(&bristol).unwrap();
        assert!(holds(&statement, &records));
        let mut pinned = BTreeSet::new();
        for rule in statement.rules(0..2) {
            let [term] = rule.terms() else { panic!("a rule with several terms") };
            assert!((0..rule.rows()).map(|row| term.instances().at(row)).eq(0..2));
            pinned.extend((0..rule.width()).map(|i| match term.port() {
                Port::Input(at) => Port::Input(at + i),
                Port::Output(at) => Port::Output(at + i),
            }));
        }
        let inputs = public.iter().flat_map(|&i| ports[i].clone()).map(Port::Input);
        assert_eq!(pinned, inputs.chain((0..7).map(Port::Output)).collect());
    }
}

#[test]
fn a_claim_needs_its_own_circuit_and_values_that_fit_it() {
    let (bristol, evaluations, records) = evaluations(&[2]);
    let claim = Claim::from(evaluations);
    let other = Bristol::parse(&EVERY_GATE.replace("XOR", "AND")).unwrap();
    assert!(matches!(claim.statement(None), Err(Error::CircuitMissing)));
    assert!(matches!(claim.statement(Some(&other)), Err(Error::CircuitMismatch)));
    assert_eq!(claim.statement(Some(&bristol)).unwrap().to_bytes(), claim.to_bytes());

    let json = serde_json::to_string(&claim).unwrap();
    let edit = |from, to| serde_json::from_str::<Claim>(&json.replace(from, to)).unwrap();
    for (from, to) in [("\"1b\"", "\"1a\""), ("\"1b\"", "\"0b\""), ("\"09\"", "\"19\"")] {
        assert!(!holds(&*edit(from, to).statement(Some(&bristol)).unwrap(), &records));
    }
    for (from, to) in [("\"1b\"", "\"3b\""), ("\"1b\"", "\"01b\""), ("[null,", "[")] {
        assert!(edit(from, to).statement(Some(&bristol)).is_err());
    }
    assert_eq!(edit("\"1b\"", "\"0x0001B\""), claim);
}

#[test]
fn a_multiple_and_has_any_number_of_gates_but_none() {
    let parse = |gate| Bristol::parse(&format!("1 9\n1 6\n1 3\n{gate}"));
    let circuit = parse("6 3 0 1 2 3 4 5 6 7 8 MAND").unwrap();
    assert_eq!(circuit.circuit().evaluate(&[0b110_011]), [0b010]);
    assert!(parse("0 0 MAND").unwrap_err().to_string().starts_with("line 4: expected `2k k`"));
}
