//! The stated limits, on both sides.

use flock_circuits::{Bristol, Claim, limits};
use serde_json::json;

#[test]
fn the_limits_are_those_of_the_manual() {
    let stated = [
        (limits::INSTANCES, 40),
        (limits::LISTED_SEGMENT, 21),
        (limits::MESSAGES, 24),
        (limits::MESSAGE_BYTES, 44),
        (limits::NAME_BYTES, 12),
        (limits::LEAVES, 32),
        (limits::PATHS, 24),
        (limits::WIRES, 25),
        (limits::PUBLIC_BYTES, 30),
        (limits::OMITTED_BYTES, 24),
        (limits::CHECKPOINT_BYTES, 25),
    ];
    assert!(stated.iter().all(|&(limit, log)| limit == 1 << log), "{stated:?}");
}

#[test]
fn one_long_value_cannot_pad_many_short_ones_without_end() {
    let with_short_rows = |count| {
        let row = |value: &str| json!({ "inputs": [value], "outputs": [value] });
        let rows = [vec![row(&"f".repeat(2 + (1 << 17)))], vec![row("0x1"); count]].concat();
        let claim = json!({ "kind": "circuit", "circuit": "00".repeat(32), "rows": rows });
        serde_json::from_value::<Claim>(claim).map(drop).map_err(|error| error.to_string())
    };
    assert_eq!(with_short_rows(128), Ok(()));
    let refusal = "16908288 bytes of leading zeros left out is past the limit of 16777216";
    assert_eq!(with_short_rows(129), Err(refusal.into()));
}

/// A `circuit` statement with no inputs and one output, from its bytes.
fn one_output(digits: u64, values: &[u8]) -> Result<Claim, String> {
    let number = |number: u64| number.to_le_bytes().to_vec();
    let start = [number(7), b"circuit".into(), vec![0; 32], number(0), number(1), number(digits)];
    let bytes = [start.concat(), number(values.len() as u64), values.into()].concat();
    Claim::from_bytes(&bytes).map_err(|error| error.to_string())
}

#[test]
fn values_fill_their_digits_and_no_more() {
    assert!(one_output(3, &[0xff, 0x0f, 0, 0]).is_ok());
    for values in [&[0xff, 0x10][..], &[0, 0x80], &[0xff, 0x0f, 0]] {
        assert!(one_output(3, values).unwrap_err().contains("its number of digits"), "{values:?}");
    }
    assert!(one_output(1 << 18, &vec![0xff; 1 << 17]).is_ok());
    assert!(one_output((1 << 18) + 1, &[]).unwrap_err().contains("hex digits is past the limit"));
}

#[test]
fn a_circuit_has_wires_for_its_ports_and_bytes_for_its_wires() {
    let identity = Bristol::parse("0 1000\n2 999 1\n1 1000").unwrap();
    assert_eq!((identity.input_widths(), identity.output_widths()), (&[999, 1][..], &[1000][..]));
    // Each of these texts has 13 bytes.
    let reason =
        |wires: u32| Bristol::parse(&format!("0 {wires}\n1 20\n1 1")).unwrap_err().to_string();
    assert_eq!(reason(33), "line 1: no gate sets output wire 32");
    assert_eq!(reason(34), "line 1: the file is too short to define 34 wires");
}
