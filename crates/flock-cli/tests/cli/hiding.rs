//! `--zk`, `--job-key`, `--require-zk` and `prove excerpt`.

use serde_json::json;

use crate::{ADDER, Desk, ZERO};

const LETTER: &str =
    "Dear Ada, the code is 4711, and the key is under the third flowerpot. Yours, B.";

#[test]
fn every_kind_of_statement_hides_on_request_and_says_when_it_does_not() {
    let desk = Desk::new();
    desk.write("letter", LETTER);
    desk.write("leaves", format!("{ZERO}\n{ZERO}\n"));
    desk.write("adder", ADDER);
    desk.write("rows", "1 2\n");
    let chain = format!("chain --hash blake3 --start {ZERO} --steps 2");
    for (statement, has_secrets) in [
        ("hash --hash sha256 letter", true),
        ("merkle-tree --scheme blake3 leaves", true),
        ("circuit adder rows", true),
        ("circuit adder rows --public-input 0 --public-input 1", false),
        (&chain, false),
    ] {
        let verify = format!(
            "verify p{}",
            if statement.contains("adder") { " --circuit adder" } else { "" }
        );
        let notes = |flag| desk.run(&format!("prove {statement} -o p{flag}"), &[], 0).1;
        assert_eq!(notes("").contains("not hidden"), has_secrets, "{statement}");
        assert_eq!(desk.json(&verify)["zero_knowledge"], false);
        desk.fails(&format!("{verify} --require-zk"), 1, "not zero-knowledge");

        assert!(!notes(" --zk").contains("not hidden"));
        let report = desk.json(&format!("{verify} --require-zk"));
        assert_eq!([&report["zero_knowledge"], &report["format"]], [&json!(true), &json!(2)]);
    }
    assert!(desk.ok("verify p").contains("zero knowledge"));
    assert!(desk.ok("inspect p").contains("columns"));
    assert!(desk.ok("security --hash sha256 --count 9 --zk").contains("mask fold"));
}

#[test]
fn options_that_cannot_hide_are_refused() {
    let desk = Desk::new();
    desk.write("letter", LETTER);
    desk.write("short", [1; 31]);
    for (options, reason) in [
        ("--zk --pcs basefold", "needs the built-in ligerito"),
        ("--zk --commit-hash sha256", "blake3 trees"),
        ("--zk --format 1", "format 1 cannot hide"),
        ("--zk --shard 0/2", "needs --job-key"),
        ("--zk --job-key short", "at least 32 random bytes"),
        ("--job-key letter", "needs --zk"),
    ] {
        desk.fails(&format!("prove hash --hash sha256 letter -o p {options}"), 2, reason);
    }
    desk.fails(
        "prove excerpt --hash sha256 letter --range 0..1 -o p --pcs basefold",
        2,
        "ligerito",
    );
    assert_eq!(desk.files(), ["letter", "short"]);
}

#[test]
fn shards_merge_only_under_one_job_key() {
    let desk = Desk::new();
    desk.write("letter", LETTER);
    desk.write("key", [1; 32]);
    let prove = "prove hash --hash sha256 letter --zk --segment-size 1 --no-fold";
    desk.ok(&format!("{prove} --job-key key --shard 0/2 -o a"));
    desk.run(&format!("{prove} --job-key - --shard 1/2 -o b"), &[1; 32], 0);
    desk.run(&format!("{prove} --job-key - --shard 1/2 -o c"), &[2; 32], 0);
    desk.fails("merge a c -o p", 1, "another job key");
    desk.ok("merge b a -o p");
    assert_eq!(desk.json("verify p --require-zk")["segments"], 2);
}

#[test]
fn an_excerpt_shows_its_ranges_and_nothing_else() {
    let desk = Desk::new();
    let prove = "prove excerpt --hash sha256 - --range 0..8 --range 70..79 -o p";
    let (shown, _) = desk.run(prove, LETTER.as_bytes(), 0);
    assert!(shown.contains("0..8  \"Dear Ada\"") && !shown.contains("4711"), "{shown}");
    assert!(desk.read("p").windows(9).all(|window| window != b"flowerpot"));

    let mut statement = desk.json("verify p --require-zk")["statement"].take();
    let ranges = json!([
        { "offset": 0, "bytes": hex::encode("Dear Ada") },
        { "offset": 70, "bytes": hex::encode("Yours, B.") },
    ]);
    let digest = hex::encode(flock_circuits::Hash::Sha256.digest(LETTER.as_bytes()));
    let expected = json!({ "kind": "excerpt", "hash": "sha256", "length": 79, "digest": digest, "ranges": ranges });
    assert_eq!(statement, expected);
    desk.write("expected", statement.to_string());
    desk.ok("verify p --statement expected");
    statement["ranges"][1]["offset"] = json!(69);
    desk.write("expected", statement.to_string());
    desk.fails("verify p --statement expected", 1, "ranges[1].offset");

    desk.write("letter", LETTER);
    desk.fails("prove excerpt --hash blake3 letter --range 70..80 -o p", 2, "which has 79 bytes");
    desk.fails("prove excerpt --hash blake3 letter --range 9..8 -o p", 2, "A at most B");
}

#[test]
fn under_zero_knowledge_no_error_quotes_the_input() {
    let desk = Desk::new();
    desk.write("leaves", format!("{ZERO}\n{}\n", "5ec2e7".repeat(10) + "abc"));
    let error =
        |flag| desk.run(&format!("prove merkle-tree --scheme sha256 leaves -o p{flag}"), &[], 2).1;
    let [plain, hiding] = ["", " --zk"].map(error);
    assert!(plain.contains("5ec2e7"), "{plain}");
    assert!(hiding.contains("line 2") && !hiding.contains("5ec2e7"), "{hiding}");
}
