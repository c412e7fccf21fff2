//! The mutants that change nothing, each under its reason in `equivalent-mutants.md`.

use std::collections::BTreeSet;

use anyhow::Result;

use crate::files;

/// The labels that the page lists, each on a line of its own as ``- `label` ``.
pub(super) fn listed() -> Result<BTreeSet<String>> {
    let page = files::read(&files::workspace().join("xtask/equivalent-mutants.md"))?;
    let labels = page.lines().filter_map(|line| line.strip_prefix("- `")?.strip_suffix('`'));
    Ok(labels.map(String::from).collect())
}

/// Labels for one file's mutants that outlast edits elsewhere: each name without its line and
/// column, and with its number among any namesakes.
pub(super) fn labels(names: &[String]) -> Vec<String> {
    let bare = |name: &String| {
        let (place, change) = name.split_once(": ").unwrap_or(("", name));
        let file = place.split(':').next().unwrap_or_default();
        format!("{}: {change}", file.trim_start_matches("crates/"))
    };
    let bare: Vec<_> = names.iter().map(bare).collect();
    let count =
        |among: &[String], name: &String| among.iter().filter(|&other| other == name).count();
    let label = |(i, name): (usize, &String)| match count(&bare, name) {
        1 => name.clone(),
        _ => format!("{name} ({})", count(&bare[..=i], name)),
    };
    bare.iter().enumerate().map(label).collect()
}

#[test]
fn namesakes_are_numbered() {
    let names =
        ["1:2: replace + with - in f", "1:2: replace + with * in f", "9:4: replace + with - in f"];
    let expected =
        ["replace + with - in f (1)", "replace + with * in f", "replace + with - in f (2)"];
    let found = labels(&names.map(|name| format!("crates/a/b.rs:{name}")));
    assert_eq!(found, expected.map(|label| format!("a/b.rs: {label}")));
}
