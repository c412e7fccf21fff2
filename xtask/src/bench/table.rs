//! The benchmark's table for people, printed a row at a time.

use super::{Case, Phases, Record};
use crate::machine::Machine;
use crate::units;

/// The heading and the width of a column.
type Column = (&'static str, usize);

const OPTIONS: [Column; 10] = [
    ("hash", 8),
    ("count", 7),
    ("threads", 7),
    ("statement", 9),
    ("beside", 6),
    ("format", 6),
    ("profile", 7),
    ("pcs", 8),
    ("trees", 6),
    ("backend", 8),
];

const RESULTS: [Column; 7] = [
    ("rate", 7),
    ("prove", 7),
    ("/native", 7),
    ("first", 7),
    ("verify", 7),
    ("proof", 8),
    ("memory", 8),
];

/// An option has a column if the cases differ in it, and is otherwise named once in the heading.
pub(super) struct Table {
    has_column: [bool; OPTIONS.len()],
    first: [String; OPTIONS.len()],
}

impl Table {
    /// The table of `cases`, which must not be empty.
    pub(super) fn new(cases: &[Case]) -> Self {
        let first = options(&cases[0]);
        let varies = |i: usize| cases.iter().any(|case| options(case)[i] != first[i]);
        Self { has_column: std::array::from_fn(|i| i < 3 || varies(i)), first }
    }

    pub(super) fn heading(&self, machine: &Machine, runs: u32) -> String {
        let fixed = (0..OPTIONS.len()).filter(|&i| !self.has_column[i]);
        let fixed: String =
            fixed.map(|i| format!("{} {}, ", OPTIONS[i].0, self.first[i])).collect();
        let name = |(name, _): Column| name.to_owned();
        let columns = self.line(OPTIONS.map(name), RESULTS.map(name));
        let (Machine { cpu, commit, .. }, phases) = (machine, Phases::NAMES.join(", "));
        format!(
            "{cpu}, commit {commit}\n{fixed}best of {runs} after a warm-up\n\
             phases are {phases}\n\n{columns}  phases, %"
        )
    }

    pub(super) fn row(&self, record: &Record) -> String {
        let results = [
            units::rate(record.throughput()),
            units::seconds(record.prove_seconds),
            units::times(record.prove_seconds / record.native_seconds),
            units::seconds(record.first_prove_seconds),
            units::seconds(record.verify_seconds),
            units::bytes(record.proof_bytes),
            units::bytes(record.peak_rss_bytes),
        ];
        let phases = record.phases.percentages().map(|share| format!("{share:2.0}"));
        let row = format!("{}  {}", self.line(options(&record.case), results), phases.join(" "));
        let Some((bare, scheme)) = record.bare.zip(record.case.scheme.as_ref()) else { return row };
        let more = (record.verify_seconds - bare.bare_verify_seconds) / record.case.count as f64;
        format!(
            "{row}\n  {scheme}: {:.2} times a bare batch of {} hashes, and {:.1} µs more for each to verify, \
             in segments: {}",
            record.prove_seconds / bare.bare_seconds,
            bare.hashes,
            1e6 * more,
            bare.segments
        )
    }

    fn line(&self, options: [String; OPTIONS.len()], results: [String; RESULTS.len()]) -> String {
        let options = options.iter().zip(OPTIONS).zip(self.has_column).filter(|(_, shown)| *shown);
        let options = options.map(|((cell, (_, width)), _)| format!("{cell:width$}"));
        let results =
            results.iter().zip(RESULTS).map(|(cell, (_, width))| format!("{cell:>width$}"));
        options.chain(results).collect::<Vec<_>>().join("  ")
    }
}

fn options(case: &Case) -> [String; OPTIONS.len()] {
    let beside = Vec::from_iter(case.beside.iter().map(ToString::to_string));
    [
        case.hash.to_string(),
        units::count(case.count),
        case.threads.to_string(),
        case.statement.to_string(),
        if beside.is_empty() { "none".into() } else { beside.join("+") },
        case.format.to_string(),
        case.profile.to_string(),
        case.pcs.to_string(),
        case.commit_hash.to_string(),
        case.backend.clone(),
    ]
}
