//! The stated limits, on both sides.

use flock_circuits::{Claim, limits};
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
