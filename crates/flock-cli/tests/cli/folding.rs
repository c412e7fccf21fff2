//! Folded proofs, `fold`, and what is said when segments stay apart.

use serde_json::json;

use crate::{ADDER, Desk, ZERO};

fn chain(options: &str) -> String {
    format!("prove chain --hash blake3 --start {ZERO} --steps 4 --segment-size 2 {options}")
}

#[test]
fn segments_fold_unless_a_note_says_why_not() {
    let desk = Desk::new();
    let (_, notes) = desk.run(&chain("--format 2 -o p"), &[], 0);
    assert_eq!((&*notes, &desk.json("verify p")["folded"]), ("", &json!(true)));
    assert!(desk.json("inspect p")["parts"]["tickets"].as_u64() > Some(0));
    let ledger = desk.json("security p");
    assert_eq!((&ledger["folded"], &ledger["security_bits"]), (&json!(true), &json!(100.0)));
    desk.fails("fold p p -o q", 2, "p: it cannot be folded: it was not made with --foldable");

    for (options, note) in [
        ("--format 2 --no-fold", ""),
        ("--format 1", "folding needs format 2"),
        ("--format 2 --pcs basefold", "folding needs the built-in ligerito with blake3 trees"),
        ("--format 2 --max-memory 100MiB", "folding needs --max-memory"),
    ] {
        let (_, notes) = desk.run(&chain(&format!("{options} -o p")), &[], 0);
        assert!(notes.contains(note) && notes.is_empty() == note.is_empty(), "{notes}");
        assert_eq!(desk.json("verify p")["folded"], false);
    }
    desk.fails(&chain("--foldable --format 1 -o q"), 2, "--foldable needs --format 2");
    desk.fails(&chain("--foldable --commit-hash sha256 -o q"), 2, "with blake3 trees");
    desk.fails(&chain("--foldable --max-memory 100MiB -o q"), 2, "that needs --max-memory");
    desk.fails(&chain("--foldable --no-fold -o q"), 2, "cannot be used with");
}

/// A part has its circuit, so the command is the one that merges any other.
#[test]
fn the_parts_of_a_circuit_merge_with_no_circuit() {
    let desk = Desk::new();
    desk.write("adder", ADDER);
    desk.write("rows", "1 2\n3 3\n0 1\n");
    for shard in 0..2 {
        desk.ok(&format!(
            "prove circuit adder rows --format 2 --segment-size 2 --shard {shard}/2 -o {shard}"
        ));
    }
    desk.fails("merge 0 1 --no-fold -o p", 2, "0: its segments are folded already");
    desk.fails("merge 1 --partial 1 -o p", 1, "is repeated");
    assert_eq!(desk.json("merge 1 --partial -o p")["shard"], "1/2");
    desk.ok("merge p 0 --threads 1 -o whole");
    assert_eq!(desk.json("verify whole --circuit adder")["folded"], true);
    desk.fails("security whole", 2, "for a circuit --circuit");
}

#[test]
fn batches_of_signatures_join_and_are_checked_against_one_list() {
    let (desk, mut signer, mut all) = (Desk::new(), flock_signer::Signer::new(1), String::new());
    // The trees differ in height, and the messages in length.
    for (name, height, message) in [("a", 5, &b"short"[..]), ("b", 6, &[7; 900])] {
        let signed = signer.lms((height, 2), message);
        let [key, message, signature] =
            [signed.key, signed.message, signed.signature].map(hex::encode);
        let row =
            json!({"scheme": "lms", "public_key": key, "message": message, "signature": signature});
        desk.write("list", format!("{row}\n"));
        desk.ok(&format!("prove signatures list --foldable --segment-size 2 -o {name}"));
        all = format!("{row}\n{all}");
    }
    let folded = desk.json("fold a b -o p");
    assert_eq!((&folded["statement"]["kind"], &folded["foldable"]), (&json!("all"), &json!(false)));
    assert_eq!(folded["statement"]["statements"][1], desk.json("verify b")["statement"]);
    desk.write("all", all);
    desk.write("statement", folded.to_string());
    assert!(
        desk.ok("verify p --signatures all --statement statement")
            .starts_with("All of 2 statements")
    );
    desk.fails("verify p --signatures list", 1, "is not in list");
    desk.fails("verify p --require-zk", 1, "not zero-knowledge");
    desk.ok(&chain("--foldable -o c"));
    desk.fails(
        "fold a c -o p",
        2,
        "c: it cannot be folded with a, which has another kind, hash or scheme",
    );
    desk.fails("fold a b -o b", 2, "would replace an input");
}
