//! Solana entries.

use flock_circuits::Entries;
use flock_input::Error;
use flock_input::ErrorKind::{FalseClaim, Limit, Malformed};
use serde_json::{Value, json};

use crate::{digest, file, refused, text};

const START: &str = "c5301b05a9e18988cda56108d2f32a7bbedbe75f0524b576648a2910d91ae989";
const END: &str = "dc2db469b4c44e7bb96f4cfa7b56b82af211dc9d7edc305280e3314bccc0dbd5";

fn read(file: &str) -> Result<Entries, Error> {
    Ok(flock_input::entries(text(file), Some(digest(START)))?.0)
}

#[test]
fn every_form_gives_the_same_history() {
    let clean = read(&file("entries.json")).unwrap();
    assert_eq!(clean.end(), digest(END));
    let mixin = clean.entries()[1].mixin().unwrap();
    let base58 = bs58::encode(mixin).into_string();
    let list = json!([{"numHashes": "9", "numTransactions": 0}, {"num_hashes": 4, "mixin": mixin},
        {"num_hashes": 7, "transactions": [], "hash": bs58::encode(clean.end()).into_string()}]);
    let lines = Vec::from_iter(list.as_array().unwrap().iter().map(Value::to_string)).join("\n");
    let table = format!("Slot 5\nhash;id;Num hashes;mixin\n;0;9\n;1;4;{base58}\n{END};2;7;\n");
    let slot = json!({"start_hash": START, "entries": list, "blockhash": END}).to_string();
    for form in [&list.to_string(), &lines, &table, &slot] {
        assert_eq!(read(form).unwrap(), clean, "{form}");
    }
    assert_eq!(flock_input::entries(text(&slot), None).unwrap().0, clean);
    refused(flock_input::entries(text(&lines), None).map(|read| read.0), Malformed, "--start");
    refused(read(&slot.replace(START, END)), FalseClaim, "which --start is not");
    refused(read(&slot.replace(END, START)), FalseClaim, "its end is false");
}

#[test]
fn a_false_or_incomplete_entry_is_named() {
    refused(read(&file("entries.json").replace(": 4,", ": 5,")), FalseClaim, "entry 1 is false");
    refused(read(r#"[{"num_hashes": 1, "transactions": [{}]}]"#), Malformed, "lacks its `mixin`");
    refused(read("[\n{\"mixin\": null}]"), Malformed, "line 2: the entry has no `num_hashes`");
    refused(read(&format!("9 {END}")), Malformed, "a header with `num_hashes`");
    refused(read(r#"[{"num_hashes": 1e15}]"#), Limit, "past the limit");
}
