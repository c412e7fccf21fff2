//! `--statement` and `--checksums` say where a proof differs, at no cost beyond their own files'.

use flock_circuits::Claim;
use flock_verifier::{Config, Cut, Header};
use serde_json::{Value, json};

use crate::{Desk, ZERO};

impl Desk {
    /// Writes the file `p`, which states `claim` and has no segment.
    fn claim(&self, claim: &[u8]) {
        let mut file = Vec::new();
        Header::new(Some(Config::default()), Cut::new(0, 1), claim).write(None, &mut file).unwrap();
        self.write("p", file);
    }

    fn claim_json(&self, claim: &Value) {
        self.claim(&serde_json::from_value::<Claim>(claim.clone()).unwrap().to_bytes());
    }
}

fn messages(names: &[&str]) -> Value {
    let message = |name| json!({ "length": 1, "digest": ZERO, "name": name });
    json!({ "kind": "hash", "hash": "sha256", "messages": Vec::from_iter(names.iter().map(message)) })
}

#[test]
fn the_first_difference_is_named() {
    let paths = |count| {
        let paths = vec![json!({ "leaf": ZERO, "index": 0, "depth": count }); count];
        json!({ "kind": "merkle-paths", "scheme": "sha256", "root": ZERO, "paths": paths })
    };
    let rows = |rows, inputs, outputs| {
        let row = json!({ "inputs": vec![(); inputs], "outputs": vec!["1"; outputs] });
        json!({ "kind": "circuit", "circuit": ZERO, "rows": vec![row; rows] })
    };
    let desk = Desk::new();
    for (proved, expected, place) in [
        (messages(&["a"]), paths(1), "kind"),
        (messages(&["a", "b"]), messages(&["b"]), "messages"),
        (messages(&["a", "b"]), messages(&["a", "c"]), "messages[1].name"),
        (paths(1), paths(2), "paths"),
        (rows(2, 3, 1), rows(1, 1, 1), "rows"),
        (rows(1, 2, 1), rows(1, 1, 1), "rows[0].inputs"),
        (rows(1, 1, 2), rows(1, 1, 1), "rows[0].outputs"),
    ] {
        desk.claim_json(&proved);
        desk.write("s", expected.to_string());
        desk.fails("verify p --statement s", 1, &format!("differs from s at `{place}`"));
    }
}

#[test]
fn a_short_claim_with_a_huge_table_is_not_written_out() {
    // 2^16 secret inputs in 2^16 rows of one digit, which would be 20 GB of JSON.
    let number = |number: u64| number.to_le_bytes().to_vec();
    let (many, zeros) = (number(1 << 16), vec![0; 1 << 16]);
    let start = [number(7), b"circuit".into(), vec![0; 32], many.clone(), zeros.clone()];
    let desk = Desk::new();
    desk.claim(&[start.concat(), number(1), number(1), many, zeros].concat());
    desk.write("s", messages(&["a"]).to_string());
    desk.fails("verify p --statement s", 1, "differs from s at `kind`");
    desk.fails("inspect p --json", 2, "too long to show");
}

#[test]
fn each_mismatch_of_checksums_is_named() {
    let desk = Desk::new();
    desk.claim_json(&messages(&["a", "b", "b"]));
    let lines =
        |names: &[&str]| String::from_iter(names.iter().map(|name| format!("{ZERO}  {name}\n")));
    for (sums, reason) in [
        (lines(&["b", "./a", "b"]), "the proof is of another statement"),
        (lines(&["a", "b"]), "it also has the message \"b\""),
        (lines(&["a", "a"]), "line 2 of sums, \"a\": the line is repeated"),
        (lines(&["c"]), "it is named \"a\""),
        (format!("{}  a", "1".repeat(64)), "no message has that digest"),
        (format!("BLAKE3 (a) = {ZERO}"), "it is under sha256, and line 1 of sums under blake3"),
    ] {
        desk.write("sums", sums);
        desk.fails("verify p --checksums sums", 1, reason);
    }
}

#[test]
fn the_required_bits_may_be_met_exactly() {
    let desk = Desk::new();
    desk.claim_json(
        &json!({ "kind": "merkle-tree", "scheme": "sha256", "leaves": 1, "root": ZERO }),
    );
    desk.ok("verify p --min-security 128");
    desk.fails("verify p --min-security 128.5", 1, "it has 128 bits of security");
}
