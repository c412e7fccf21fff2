//! `prove signatures` and `verify --signatures`.

use serde_json::{Value, json};

use crate::Desk;

/// The rows of the README's list: LMS, HSS, XMSS, XMSS^MT, SLH-DSA and leanXMSS.
fn rows() -> Vec<Value> {
    let list = include_str!("../../../flock-signatures/examples/signatures.jsonl");
    list.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn lines<'a>(rows: impl IntoIterator<Item = &'a Value>) -> String {
    rows.into_iter().map(|row| format!("{row}\n")).collect()
}

fn without(row: &Value, keys: &[&str]) -> Value {
    let mut row = row.clone();
    row.as_object_mut().unwrap().retain(|key, _| !keys.contains(&key.as_str()));
    row
}

#[test]
fn a_mixed_list_proves_and_is_required_in_any_order() {
    let (desk, rows) = (Desk::new(), rows());
    desk.write("list", lines(&rows));
    let report = desk.json("prove signatures list -o p");
    let public = Vec::from_iter(rows.iter().map(|row| without(row, &["signature", "signer"])));
    assert_eq!(report["statement"], json!({"kind": "signatures", "signatures": public}));
    assert_eq!(report["format"], 2);
    desk.write("report", report.to_string());
    desk.write("public", json!(Vec::from_iter(public.iter().rev())).to_string());
    assert!(desk.ok("verify p --signatures public --statement report").contains("(a draft)"));
    assert!(desk.ok("inspect p").contains("Knowledge of 6 signatures"));

    let mut other = public.clone();
    other[4]["context"] = json!("00");
    let lists = [
        (lines(&other), "does not prove row 5 of other: it has another context there"),
        (lines(&public[1..]), "its signature 1, under the key 00000005"),
        (lines(public.iter().chain(&public[..1])), "row 7 of other: it has that signature fewer"),
    ];
    for (list, message) in lists {
        desk.write("other", list);
        desk.fails("verify p --signatures other", 1, message);
    }
}

#[test]
fn shards_of_a_list_merge_into_the_proof_of_all_of_it() {
    let (desk, rows) = (Desk::new(), rows());
    let list = lines([&rows[0], &rows[5], &rows[0]]);
    let prove = "prove signatures - --segment-size 2 --no-fold";
    for options in ["-o whole", "--shard 0/2 -o 0", "--shard 1/2 -o 1"] {
        desk.run(&format!("{prove} {options}"), list.as_bytes(), 0);
    }
    desk.ok("merge 1 0 -o merged");
    assert!(desk.read("merged") == desk.read("whole"));
    assert_eq!(desk.json("verify merged")["segments"], 2);
}

#[test]
fn files_are_found_beside_the_list_and_never_overwritten() {
    let (desk, row) = (Desk::new(), &rows()[0]);
    std::fs::create_dir(desk.0.path().join("in")).unwrap();
    desk.write("in/key", row["public_key"].as_str().unwrap());
    desk.write("in/message", "firmware 1.0");
    desk.write("in/signature", hex::decode(row["signature"].as_str().unwrap()).unwrap());
    let files =
        json!({"public_key_file": "key", "message_file": "message", "signature_file": "signature"});
    desk.write("in/list", files.to_string());
    desk.fails("prove signatures in/list -o p", 2, "row 1: it has no `scheme`");
    desk.fails("prove signatures in/list --scheme lms -o in/signature", 2, "in/signature");
    desk.fails("prove signatures in/list --scheme lms --format 1 -o p", 2, "format 2");
    desk.ok("prove signatures in/list --scheme lms -o p");
    desk.ok("verify p --signatures in/list --scheme lms");
}

#[test]
fn an_invalid_signature_is_named_before_any_proving() {
    let (desk, mut rows) = (Desk::new(), rows());
    rows[2]["message"] = json!("00");
    desk.write("list", lines(&rows));
    let message = "list: line 3: row 3: the signature leads to another root than the key's";
    desk.fails("prove signatures list -o p", 1, message);
    assert_eq!(desk.files(), ["list"]);
}

#[test]
fn signatures_can_be_hidden() {
    let (desk, rows) = (Desk::new(), rows());
    desk.write("list", lines([&rows[0], &rows[1], &rows[5]]));
    desk.ok("prove signatures list --zk -o p");
    desk.ok("verify p --require-zk --signatures list");
}
