//! Witnesses made from their secrets, and what is said of false ones.

use flock_statement::{Error, Records, Rule, Witness, check_witness};

use crate::{CIRCUIT, Plain, ports};

const KEY: [u8; 13] = [3, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 0x0c];

fn records() -> Vec<u8> {
    [7, 10, 13, 16, 19].map(|x| [&[x], &KEY[..12], &[0x9c]].concat()).concat()
}

fn check(records: Vec<u8>) -> Result<(), Error> {
    check_witness(&Plain::sums(), Records::new(&CIRCUIT, records).unwrap())
}

#[test]
fn the_rules_make_the_witness_from_its_secrets() {
    let mut solved = Records::solve(&Plain::sums(), &KEY).unwrap();
    assert_eq!((solved.records_left(), solved.next_records(5).unwrap()), (Some(5), records()));
    check(records()).unwrap();
}

#[test]
fn secrets_that_do_not_fit_or_do_not_suffice_are_refused() {
    let refusal =
        |statement: &Plain, key: &[u8]| Records::solve(statement, key).unwrap_err().to_string();
    let mut statement = Plain::sums();
    assert_eq!(refusal(&statement, &KEY[1..]), "expected 13 bytes of secrets, found 12");
    assert!(refusal(&statement, &[0x10; 13]).contains("wider than its ports"));
    statement.rules[0] = Rule::link((ports("y"), 4..5), (ports("x"), 0));
    assert!(refusal(&statement, &KEY).contains("depend on its outputs"));
    statement.rules.remove(0);
    assert!(refusal(&statement, &KEY).contains("(`x`) of instance 0"));
}

#[test]
fn a_false_witness_is_reported_with_its_instance_rule_port_and_both_values() {
    for (byte, report) in [
        (0, "inputs 0..8 (`x`) of instance 0 are 17, but row 0 of rule 0 needs 07"),
        (
            3 * 14,
            "inputs 0..8 (`x`) of instance 3 are 00, but row 2 of rule 1 needs 10, from outputs 0..8 \
             (`y`) of instance 2",
        ),
        (2 * 14 + 13, "inputs 108..112 of instance 2 are 08, but row 2 of rule 3 needs 09"),
    ] {
        let mut records = records();
        records[byte] ^= 0x10;
        let error = check(records).unwrap_err();
        assert!(error.is_false_claim());
        assert_eq!(error.to_string(), report);
    }
}

#[test]
fn a_witness_has_just_one_record_for_each_instance() {
    let surplus = check(records().repeat(2)).unwrap_err();
    assert_eq!(
        surplus.to_string(),
        "the witness has 10 records, but the statement has only 5 instances"
    );
    assert!(matches!(check(records()[14..].into()), Err(Error::Exhausted)));
}
