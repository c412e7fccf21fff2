//! The layering of the crates, checked against what Cargo sees.

use std::collections::BTreeSet;
use std::process::Command;

use serde_json::Value;

/// A crate and the crates of the workspace that it depends on, all without `flock-`.
type Crate = (&'static str, &'static str);

/// The design, from the bottom layer up. Dev-dependencies are free.
const ROWS: &[&[Crate]] = &[
    &[("field", "")],
    &[("hash", "field")],
    &[("transcript", "field hash")],
    &[("sumcheck", "field transcript")],
    &[("pcs", "field hash sumcheck transcript"), ("bus", "field sumcheck transcript")],
    &[
        ("pcs-ligerito", "field hash pcs sumcheck transcript"),
        ("pcs-basefold", "field hash pcs sumcheck transcript"),
        ("ringswitch", "field pcs sumcheck transcript"),
        ("r1cs", "bus field sumcheck transcript"),
    ],
    &[("statement", "r1cs"), ("zk", "field pcs pcs-ligerito r1cs ringswitch sumcheck transcript")],
    &[("gadgets", "r1cs statement"), ("bristol", "r1cs statement")],
    &[
        ("signatures", "gadgets r1cs statement"),
        ("segments", "gadgets r1cs statement"),
        (
            "fold",
            "bus field gadgets hash pcs pcs-ligerito r1cs ringswitch statement sumcheck transcript zk",
        ),
    ],
    &[("circuits", "bristol gadgets r1cs signatures statement")],
    &[(
        "verifier",
        "circuits fold hash pcs pcs-basefold pcs-ligerito r1cs ringswitch segments statement sumcheck transcript zk",
    )],
    &[(
        "prover",
        "circuits field fold pcs pcs-basefold pcs-ligerito r1cs ringswitch segments statement sumcheck transcript verifier zk",
    )],
    &[("input", "circuits signatures"), ("machine", "")],
    &[("report", "circuits input signatures verifier")],
    &[("task", "circuits input machine prover report signatures verifier")],
    &[
        ("cli", "circuits input prover report signatures task verifier"),
        ("python", "circuits input prover report signatures task"),
        ("wasm", "circuits report"),
    ],
];

/// The crates that may name a concrete commitment scheme.
const CHOOSERS: [&str; 5] = ["zk", "fold", "verifier", "prover", "cli"];

fn cargo(arguments: &str) -> String {
    let output = Command::new(env!("CARGO")).args(arguments.split(' ')).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn short_name(package: &Value) -> &str {
    let name = package["name"].as_str().unwrap();
    name.strip_prefix("flock-").unwrap_or(name)
}

/// A line for each crate, and one for each of its edges.
fn lines<'a>(name: &str, dependencies: impl Iterator<Item = &'a str>) -> Vec<String> {
    dependencies.map(|to| format!("{name} -> {to}")).chain([name.to_owned()]).collect()
}

#[test]
fn the_workspace_has_exactly_the_designed_edges() {
    let metadata = cargo("metadata --no-deps --format-version 1");
    let metadata: Value = serde_json::from_str(&metadata).unwrap();
    let packages = metadata["packages"].as_array().unwrap().iter();
    // Unpublished members are tools and examples, which may use anything.
    let published = packages.filter(|package| package["publish"].is_null());
    let actual: BTreeSet<_> = published
        .flat_map(|package| {
            let all = package["dependencies"].as_array().unwrap().iter();
            let edges = all.filter(|edge| edge["path"].is_string() && edge["kind"] != "dev");
            lines(short_name(package), edges.map(short_name))
        })
        .collect();
    let crates = ROWS.iter().copied().flatten();
    let designed = crates.flat_map(|(name, edges)| lines(name, edges.split_whitespace())).collect();

    let added: Vec<_> = actual.difference(&designed).collect();
    let gone: Vec<_> = designed.difference(&actual).collect();
    assert!(added.is_empty() && gone.is_empty(), "not designed: {added:?}\nnot present: {gone:?}");
}

#[test]
fn every_edge_points_to_an_earlier_row() {
    for (index, row) in ROWS.iter().enumerate() {
        let earlier = ROWS[..index].concat();
        for (name, edges) in *row {
            for to in edges.split_whitespace() {
                assert!(earlier.iter().any(|other| other.0 == to), "{name} depends on {to}");
                assert!(!to.starts_with("pcs-") || CHOOSERS.contains(name), "{name} names {to}");
            }
        }
    }
}

/// The packages in a crate's tree that are rayon or the prover, or have a `prover` feature on.
fn proving_parts(package: &str) -> BTreeSet<String> {
    let options = "--all-features --edges normal --prefix none --format {p}|{f}|";
    let tree = cargo(&format!("tree --package {package} {options}"));
    let proving = tree.lines().filter_map(|line| {
        let (name, features) = (line.split(' ').next()?, line.rsplit('|').nth(1)?);
        let has_feature = features.split(',').any(|feature| feature == "prover");
        (has_feature || name.starts_with("rayon") || name == "flock-prover").then(|| name.into())
    });
    proving.collect()
}

#[test]
fn the_verifier_has_no_threads_and_no_prover_code() {
    for package in ["flock-verifier", "flock-report", "flock-wasm"] {
        assert_eq!(proving_parts(package), BTreeSet::new(), "{package}");
    }

    // The same search finds each kind of part where it is present.
    let in_prover = proving_parts("flock-prover");
    assert!(["rayon", "flock-prover", "flock-pcs"].iter().all(|part| in_prover.contains(*part)));
}
