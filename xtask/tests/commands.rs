//! The measuring commands, end to end on tiny batches. Nothing here depends on a time.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

/// Whether the command succeeded, its output, and its errors.
fn xtask(folder: &Path, words: &str, last: &[&str]) -> (bool, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
    let output = command.current_dir(folder).args(words.split(' ')).args(last).output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|s| String::from_utf8(s).unwrap());
    assert!(!stderr.contains("panicked"), "{stderr}");
    (output.status.success(), stdout, stderr)
}

fn succeeds(folder: &Path, words: &str, last: &[&str]) -> (String, String) {
    let (success, stdout, stderr) = xtask(folder, words, last);
    assert!(success, "{words}: {stderr}");
    (stdout, stderr)
}

#[test]
fn bench_prints_every_combination_with_every_key() {
    let lists = "--statement batch,chain,digests --pcs ligerito,basefold";
    let words = format!("bench --hash blake3 --count 3 --runs 3 --json {lists}");
    let (stdout, _) = succeeds(Path::new("."), &words, &[]);
    let records: Vec<Value> = stdout.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(records.len(), 6);
    assert_eq!([&records[3]["statement"], &records[3]["pcs"]], ["chain", "basefold"]);

    let keys = "hash count threads statement profile pcs backend cpu commit prove_seconds \
                first_prove_seconds verify_seconds proof_bytes peak_rss_bytes native_seconds";
    for record in &records {
        keys.split_whitespace().for_each(|key| assert!(!record[key].is_null(), "{key}"));
        assert_eq!(record["prove_runs"].as_array().unwrap().len(), 3);
        let phases = ["witness", "commit", "glue", "zerocheck", "lincheck", "open"];
        let sum: f64 = phases.iter().map(|name| record["phases"][name].as_f64().unwrap()).sum();
        assert!((sum - record["prove_seconds"].as_f64().unwrap()).abs() < 1e-6);
        // The unit differs between systems, and a wrong one is off by 1024.
        assert!((1 << 20..1 << 30).contains(&record["peak_rss_bytes"].as_u64().unwrap()));
    }
}

#[test]
fn bench_measures_both_formats_a_bus_and_several_hashes() {
    let bench = |options: &str| -> Vec<Value> {
        let words = format!("bench --count 3 --runs 1 --json {options}");
        succeeds(Path::new("."), &words, &[]).0.lines().map(|line| line.parse().unwrap()).collect()
    };
    let bytes = |record: &Value| record["proof_bytes"].as_u64().unwrap();
    let bare = bench("--hash sha256 --format 1,2");
    assert_eq!([&bare[0]["format"], &bare[1]["format"]], [1, 2]);
    assert_ne!(bytes(&bare[0]), bytes(&bare[1]));
    let bus = bench("--statement bus");
    assert!(bus.len() == 3 && bus[0]["format"] == 2 && bytes(&bus[0]) > bytes(&bare[1]));
    let mixed = bench("--hash sha256 --beside blake3:2,keccak-f:1");
    assert_eq!(mixed[0]["beside"][1], json!({ "hash": "keccak-f", "count": 1 }));
    assert!(bytes(&mixed[0]) > bytes(&bare[1]));
}

#[test]
fn compare_gives_the_other_program_the_case() {
    let words = "compare --hash blake3 --count 7 --threads 1 --runs 1 --rounds 2 --json --against";
    let (stdout, _) = succeeds(Path::new("."), words, &["echo {hash}; echo {count}.{threads}"]);
    let summary: Value = stdout.parse().unwrap();
    assert_eq!(summary["theirs"], json!([7.1, 7.1]));
    let ours = [0, 1].map(|round| summary["ours"][round].as_f64().unwrap());
    let ratio = summary["ratio_of_bests"].as_f64().unwrap();
    assert!((ratio * ours[0].min(ours[1]) - 7.1).abs() < 1e-9);
}

#[test]
fn paper_skips_and_resumes_and_diff_finds_a_change() {
    let folder = TempDir::new().unwrap();
    let (folder, results) = (folder.path(), folder.path().join("results.json"));
    let paper = "paper --log-count 8,21 --profile-count 4 --runs 1 --max-memory-mib 999 -o .";
    let (tables, _) = succeeds(folder, paper, &[]);
    assert!(tables.contains("Skipped 2^21 blake3") && tables.contains("other hardware"));
    for plot in ["throughput.svg", "scaling.svg", "phases.svg"] {
        let svg = fs::read_to_string(folder.join(plot)).unwrap();
        assert!(svg.ends_with("</svg>\n") && !svg.contains("NaN"), "{plot}");
    }

    // An interrupted run lacks its last records. Only those are measured again.
    let mut report: Value = fs::read_to_string(&results).unwrap().parse().unwrap();
    fs::write(folder.join("old.json"), report.to_string()).unwrap();
    report["complete"] = json!(false);
    report["records"][0]["proof_bytes"] = json!(1024);
    report["records"].as_array_mut().unwrap().pop();
    fs::write(&results, report.to_string()).unwrap();
    let (_, progress) = succeeds(folder, paper, &[]);
    assert_eq!(progress.lines().filter(|line| line.ends_with("/s")).count(), 1, "{progress}");

    let (changes, _) = succeeds(folder, "diff old.json results.json", &[]);
    let change = changes.lines().find(|line| line.contains("1.00 KiB"));
    assert!(change.is_some_and(|line| line.ends_with("better")), "{changes}");
    assert!(!changes.contains("Only in"), "{changes}");
}

#[test]
fn bad_arguments_are_explained() {
    for (words, reason) in [
        ("bench --count 0", "--count"),
        ("bench --log-count 64", "--log-count"),
        ("bench --log-count 28 --hash keccak-f", "one proof holds at most"),
        ("bench --count 1 --log-count 1", "cannot be used with"),
        ("bench --format 3", "expected 1 or 2"),
        ("bench --format 1 --statement bus", "need format 2"),
        ("bench --beside sha256", "a hash and a count"),
        ("bench --threads 0", "--threads"),
        ("bench --backend mmx", "unknown back end"),
        ("compare --count 1 --against true", "it printed nothing"),
        ("compare --count 1 --against false", "exit status: 1"),
        ("diff Cargo.toml Cargo.toml", "expected the results of"),
        ("diff absent.json absent.json", "cannot read absent.json"),
        ("paper -o Cargo.toml", "cannot create Cargo.toml"),
        ("vectors Cargo.toml", "is not a folder"),
    ] {
        let (success, _, stderr) = xtask(Path::new("."), words, &[]);
        assert!(!success && stderr.contains(reason), "{words}: {stderr}");
    }
}
