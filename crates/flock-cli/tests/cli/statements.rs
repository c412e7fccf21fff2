//! Each statement is proved, verified and compared with what is expected.

use flock_circuits::Hash;
use serde_json::json;

use crate::{ADDER, Desk, ZERO};

const ABC: &str = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";

#[test]
fn a_chain_verifies_with_its_own_end_only() {
    let desk = Desk::new();
    let end = (0..20).fold([0; 32], |value, _| Hash::Sha256.digest(&value));
    let mut proved =
        desk.json(&format!("prove chain --hash sha256 --start 0x{ZERO} --steps 20 -o p"));
    assert_eq!(proved["statement"]["end"], hex::encode(end));
    assert_eq!(proved["proof_bytes"], desk.read("p").len());
    assert!(proved.as_object_mut().unwrap().remove("backend").is_some());
    desk.write("whole", proved.to_string());
    assert_eq!(desk.json("verify p --statement whole --min-security 100"), proved);
    assert!(desk.run("verify -", &desk.read("p"), 0).0.contains(&hex::encode(end)));
    desk.fails("verify p --min-security 110", 1, "110 are required");

    let inspected = desk.json("inspect p");
    let parts = inspected["parts"].as_object().unwrap();
    assert_eq!(proved["proof_bytes"], parts.values().map(|n| n.as_u64().unwrap()).sum::<u64>());
    assert!(parts.contains_key("lincheck") && desk.ok("inspect p").contains("Nothing was checked"));
    let ledger = desk.json("security --hash sha256 --count 20");
    assert_eq!(ledger["security_bits"], proved["security_bits"]);

    proved["statement"]["end"] = ABC.into();
    desk.write("other", proved["statement"].to_string());
    desk.fails("verify p --statement other", 1, "differs from other at `end`");
    desk.write("cut", &desk.read("p")[..5000]);
    desk.fails("verify cut", 1, "cut: the file ends early");
    desk.fails("verify other", 1, "not a Flock proof");
    desk.fails("verify absent", 2, "absent: ");
}

#[test]
fn options_reach_the_file_and_back_ends_agree() {
    let desk = Desk::new();
    let prove = format!("prove chain --hash blake3 --start {ZERO} --steps 3");
    desk.ok(&format!("{prove} -o p --profile secure --pcs basefold --commit-hash sha256"));
    let verified = desk.json("verify p --min-security 120");
    let config = ["profile", "pcs", "commit_hash"].map(|key| verified[key].as_str().unwrap());
    assert_eq!(config, ["secure", "basefold", "sha256"]);
    desk.ok(&format!("{prove} -o p --threads 3"));
    desk.ok(&format!("{prove} -o q --threads 1 --backend portable"));
    assert!(desk.read("p") == desk.read("q"));
    assert!(desk.ok("completions bash").contains("merkle-paths"));
}

#[test]
fn files_are_checked_against_checksums_of_every_form() {
    let desk = Desk::new();
    let (odd, empty) = ("x\\y\n\u{1b}[2J\u{202e}", hex::encode(Hash::Sha256.digest(b"")));
    desk.write("abc", "abc");
    desk.write(odd, "");
    let sums = desk.ok(&format!("prove hash --hash sha256 abc {odd} -o p"));
    let escaped = "x\\\\y\\n\u{1b}[2J\u{202e}";
    assert_eq!(sums, format!("{ABC}  abc\n\\{empty}  {escaped}\n"));
    let mixed = format!("\u{feff}\\SHA256 ({escaped}) = {empty}\r\n\r\n{ABC} *./abc \r\n");
    for (form, flag) in [(&sums, ""), (&mixed, " --json")] {
        desk.write("sums", form);
        let printed = desk.ok(&format!("verify p --checksums sums{flag}"));
        assert!(printed.contains(ABC) && !printed.contains(['\u{1b}', '\u{202e}']));
    }
    let wrong = [
        (format!("{ABC}  abc"), 1, "does not list"),
        (format!("{sums}{ZERO}  more"), 1, "line 3 of sums"),
        (sums.replace("  abc", "  abd"), 1, "it is named \"abc\""),
        (format!("BLAKE3 (abc) = {ABC}"), 1, "under blake3"),
        (format!("{sums}nonsense"), 2, "sums: line 3"),
        (String::new(), 2, "no checksums"),
    ];
    for (text, status, message) in wrong {
        desk.write("sums", text);
        desk.fails("verify p --checksums sums", status, message);
    }
    assert_eq!(desk.run("prove hash --hash sha256 - -o p", b"abc", 0).0, format!("{ABC}  -\n"));
    let lines = desk.run("prove hash --hash sha256 --hex-lines - -o p", b"0x\n\n616263", 0).0;
    assert_eq!(lines, format!("{empty}  -\n{ABC}  -\n"));
    desk.run("verify p --checksums -", lines.as_bytes(), 0);
}

#[test]
fn trees_and_paths_agree_and_a_false_path_is_named() {
    let desk = Desk::new();
    let root = hex::encode(Hash::Keccak256.digest(&hex::decode(format!("{ZERO}{ABC}")).unwrap()));
    desk.write("leaves", format!("{ZERO}\n{ABC}\n"));
    desk.ok("prove merkle-tree --scheme keccak256 leaves -o p");
    assert_eq!(desk.json("verify p")["statement"]["root"], root);

    let path =
        |leaf, index, sibling| json!({ "leaf": leaf, "index": index, "siblings": [sibling] });
    desk.write("good", json!({ "root": root, "paths": [path(ABC, "1", ZERO)] }).to_string());
    for scheme in ["keccak256", "openzeppelin"] {
        desk.ok(&format!("prove merkle-paths --scheme {scheme} good -o p"));
        let paths = &desk.json("verify p")["statement"]["paths"];
        assert_eq!(*paths, json!([{ "leaf": ABC, "index": 1, "depth": 1 }]));
    }
    let paths = [path(ABC, "1", ZERO), path(ABC, "0", ZERO)];
    desk.write("bad", json!({ "root": root, "paths": paths }).to_string());
    desk.fails("prove merkle-paths --scheme keccak256 bad -o q", 1, "bad: path 1 is false");

    desk.write("one", ABC);
    desk.ok("prove merkle-tree --scheme bitcoin one -o p");
    assert_eq!(desk.json("verify p")["segments"], 0);
    assert_eq!(desk.files(), ["bad", "good", "leaves", "one", "p"]);
}

#[test]
fn a_circuit_statement_needs_its_circuit() {
    let desk = Desk::new();
    desk.write("adder", ADDER);
    desk.write("other", ADDER.replace("4 AND", "4 XOR"));
    desk.write("rows", "1 1\n3 2\n");
    desk.ok("prove circuit adder rows --public-input 1 -o p");
    let row = |input, output| json!({ "inputs": [null, input], "outputs": [output] });
    let verified = desk.json("verify p --circuit adder");
    assert_eq!(verified["statement"]["rows"], json!([row("1", "2"), row("2", "1")]));
    assert_eq!(desk.json("inspect p")["statement"], verified["statement"]);
    desk.fails("verify p", 2, "--circuit");
    desk.fails("verify p --circuit other", 1, "another circuit");
    desk.fails("prove circuit adder rows --public-input 2 -o p", 2, "input 2 does not exist");
    desk.ok("prove hash --hash blake3 rows -o p");
    desk.fails("verify p --circuit adder", 1, "not a circuit");
}

#[test]
fn every_kind_of_statement_proves_in_segments_of_format_2() {
    let desk = Desk::new();
    let root = hex::encode(Hash::Sha256.digest(&[0; 64]));
    let path = json!({ "leaf": ZERO, "index": 1, "siblings": [ZERO] });
    desk.write("message", [7; 2100]);
    desk.write("leaves", format!("{ZERO}\n{ABC}\n").repeat(2));
    desk.write("paths", json!({ "root": root, "paths": [path] }).to_string());
    desk.write("adder", ADDER);
    desk.write("rows", "1 2\n3 3\n0 1\n");
    for (statement, size, more) in [
        ("hash --hash blake3 message", 16, ""),
        ("hash --hash keccak256 message", 9, ""),
        ("merkle-tree --scheme sha256 leaves", 2, ""),
        ("merkle-paths --scheme sha256 paths", 1, ""),
        ("circuit adder rows", 2, " --circuit adder"),
    ] {
        let proved = desk
            .json(&format!("prove {statement} --segment-size {size} --format 2 --no-fold -o p"));
        let verified = desk.json(&format!("verify p{more}"));
        assert!(verified["format"] == 2 && verified["segments"].as_u64() > Some(1), "{statement}");
        assert_eq!(verified["statement"], proved["statement"]);
    }
}
