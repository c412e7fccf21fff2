//! A cut is refused exactly when it would lose a row.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use fastrand::Rng;
use flock_circuits::{Circuit, Instances, Port, Row, Rule, Statement, blake3, conformance};
use flock_segments::{Cut, Error};

/// A statement whose rules are any function of the range.
struct Custom<F> {
    count: u64,
    is_ranged: bool,
    rules: F,
}

impl<F: Fn(Range<u64>) -> Vec<Rule> + Sync> Statement for Custom<F> {
    fn circuit(&self) -> &Circuit {
        blake3::circuit()
    }

    fn count(&self) -> u64 {
        self.count
    }

    fn rules(&self, instances: Range<u64>) -> Vec<Rule> {
        (self.rules)(instances)
    }

    fn has_ranged_rules(&self) -> bool {
        self.is_ranged
    }

    fn to_bytes(&self) -> Vec<u8> {
        b"custom".into()
    }
}

fn is_dropped(statement: &dyn Statement, size: u64) -> bool {
    match Cut::new(statement.count(), size).check_rules(statement) {
        Ok(()) => false,
        Err(Error::Statement(flock_circuits::Error::DroppedRow { .. })) => true,
        Err(other) => panic!("{other}"),
    }
}

fn random_rule(rng: &mut Rng, count: u64) -> Rule {
    let rows = rng.u64(..=count / 2);
    let rule = (0..rng.usize(1..=3)).fold(Rule::new(8, rows), |rule, _| {
        let instances = match rng.u32(..3) {
            2 => Instances::List((0..rows).map(|_| rng.u64(..count)).collect()),
            log_step => {
                let start = rng.u64(..count - (rows.saturating_sub(1) << log_step));
                Instances::Run { start, log_step }
            }
        };
        rule.term([Port::Input, Port::Output][rng.usize(..2)](rng.usize(..2)), instances)
    });
    if rng.bool() { rule } else { rule.equals_each(Vec::from_iter((0..rows).map(|_| rng.u8(..2)))) }
}

fn rule_of(row: Row) -> Rule {
    let rule = Rule::new(row.width(), 1).equals(row.value());
    row.terms().iter().fold(rule, |rule, &(_, at, port)| rule.term(port, Instances::run(at)))
}

/// The plain twin: every row is looked for wherever the relations of the segments take it from.
fn loses_a_row(statement: &dyn Statement, size: u64) -> bool {
    let (count, cut) = (statement.count(), Cut::new(statement.count(), size));
    let lacks = |row: &Row, range| !Row::all(&statement.rules(range)).any(|other| other == *row);
    Row::all(&statement.rules(0..count)).any(|row| {
        let instances = || row.terms().iter().map(|&(_, instance, _)| instance);
        let (first, last) = (instances().min().unwrap() / size, instances().max().unwrap() / size);
        let mut cuts = (first + 1..=last).map(|segment| cut.start(segment));
        first == last && lacks(&row, cut.start(first)..cut.start(first + 1))
            || cuts.any(|at| lacks(&row, at..at + 1))
    })
}

#[test]
fn random_omissions_are_found_under_every_cut_exactly_as_a_plain_search_does() {
    let mut verdicts = [0; 2];
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let count = rng.u64(2..20);
        let whole = Vec::from_iter((0..rng.usize(1..4)).map(|_| random_rule(rng, count)));
        let rules = |range: Range<u64>| {
            let mut rng = Rng::with_seed(seed << 16 | range.start << 8 | range.end);
            if range == (0..count) || rng.bool() {
                return whole.clone();
            }
            let mut near = Vec::from_iter(BTreeSet::from_iter(
                Row::all(&whole).filter(|row| row.meets(std::slice::from_ref(&range))),
            ));
            if !near.is_empty() && rng.u32(..3) == 0 {
                near.remove(rng.usize(..near.len()));
            }
            near.into_iter().map(rule_of).collect()
        };
        let (statement, mut is_ever_lost) = (Custom { count, is_ranged: false, rules }, false);
        for size in 1..=count {
            let is_lost = loses_a_row(&statement, size);
            assert_eq!(is_dropped(&statement, size), is_lost, "seed {seed}, size {size}");
            verdicts[usize::from(is_lost)] += 1;
            is_ever_lost |= is_lost;
        }
        assert!(
            !is_ever_lost || conformance::check_ranged_rules(&statement).is_err(),
            "seed {seed}"
        );
    }
    assert!(verdicts.iter().all(|&cases| cases > 200), "{verdicts:?}");
}

/// The links from each of `from` to the next instance.
fn links(from: Range<u64>) -> Vec<Rule> {
    let ports = |name| blake3::circuit().ports(name);
    vec![Rule::link((ports("next"), from.clone()), (ports("state"), from.start + 1))]
}

#[test]
fn only_a_large_statement_that_says_so_is_taken_on_trust() {
    let rules = |range: Range<u64>| links(range.start..range.end - 1);
    for (count, is_ranged, is_refused) in
        [(256, true, true), (257, true, false), (257, false, true)]
    {
        let statement = Custom { count, is_ranged, rules };
        let wrapped: Box<dyn Statement> = Box::new(&statement);
        assert_eq!([is_dropped(&statement, 100), is_dropped(&wrapped, 100)], [is_refused; 2]);
        let verdict = conformance::check_ranged_rules(&wrapped);
        assert!(matches!(verdict, Err(flock_circuits::Error::DroppedRow { .. })));
    }
}

#[test]
fn a_range_may_not_bring_rows_of_its_own() {
    let iv =
        |first| Rule::pin(blake3::circuit().ports("state"), first..first + 1).equals(blake3::IV);
    let rules = |range: Range<u64>| [links(0..9), vec![iv(0), iv(range.start)]].concat();
    let verdict = conformance::check_ranged_rules(&Custom { count: 10, is_ranged: true, rules });
    assert!(matches!(verdict, Err(flock_circuits::Error::ForeignRow { .. })));
}

/// A pass over these rows would take hours.
#[test]
fn runs_are_compared_without_a_pass_over_their_rows_and_listed_whole_once() {
    const COUNT: u64 = 1 << 44;
    let wholes = AtomicU64::new(0);
    let rules = |range: Range<u64>| {
        wholes.fetch_add(u64::from(range == (0..COUNT)), Ordering::Relaxed);
        links(range.start.saturating_sub(1)..range.end.min(COUNT - 1))
    };
    assert!(!is_dropped(&Custom { count: COUNT, is_ranged: false, rules }, COUNT / 100));
    assert_eq!(wholes.into_inner(), 1);
    let rules = |_| links(0..COUNT - 1);
    assert!(!is_dropped(&Custom { count: COUNT, is_ranged: false, rules }, COUNT / 100));
}
