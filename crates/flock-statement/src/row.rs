//! Single rows of rules, which is how segments tell them apart.

use std::cell::LazyCell;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

use flock_r1cs::{Circuit, Instances, Port, PortRange, Rule};

use crate::Statement;

/// One row of a rule. Its contents are its identity, however [`Statement::rules`] groups it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Row {
    terms: Vec<(u64, Port)>,
    width: usize,
    value: Vec<u8>,
}

impl Row {
    /// Row `row` of `rule`.
    ///
    /// # Panics
    /// If the rule has no such row.
    pub fn new(rule: &Rule, row: u64) -> Self {
        let mut terms: Vec<_> =
            rule.terms().iter().map(|term| (term.instances().at(row), term.port())).collect();
        terms.sort_unstable();
        Self { terms, width: rule.width(), value: rule.value(row).to_vec() }
    }

    /// Every row of `rules`, in order.
    ///
    /// # Panics
    /// If a rule is [malformed](Rule::validate), as do all functions here that take rules.
    pub fn all(rules: &[Rule]) -> impl Iterator<Item = Self> {
        rules.iter().flat_map(|rule| (0..rule.rows()).map(move |row| Self::new(rule, row)))
    }

    /// The rows that [cross](Self::crosses) `cut`, sorted and distinct, as the statement gives them
    /// for the instance after it.
    pub fn crossing(statement: &dyn Statement, cut: u64) -> Vec<Self> {
        Self::crossing_in(&statement.rules(cut..cut.saturating_add(1)), cut)
    }

    /// The rows of `rules` that [cross](Self::crosses) `cut`, sorted and distinct.
    pub fn crossing_in(rules: &[Rule], cut: u64) -> Vec<Self> {
        let mut rows = Vec::new();
        for rule in rules.iter().filter(|rule| rule.terms().len() > 1) {
            // Runs rise, so only rows from where the first reaches the cut to where the last does cross.
            let (mut start, mut end) = (rule.rows(), 0);
            for term in rule.terms() {
                let (from, to) = match *term.instances() {
                    Instances::Run { start, log_step } => {
                        let below = cut.saturating_sub(start).div_ceil(1 << log_step);
                        (below, below.min(rule.rows()))
                    }
                    _ => (0, rule.rows()),
                };
                (start, end) = (start.min(from), end.max(to));
            }
            let crosses = |&row: &u64| {
                let below = rule.terms().iter().filter(|term| term.instances().at(row) < cut);
                (1..rule.terms().len()).contains(&below.count())
            };
            rows.extend((start..end).filter(crosses).map(|row| Self::new(rule, row)));
        }
        rows.sort_unstable();
        rows.dedup();
        rows
    }

    /// The first row of `due` that `given` lacks. A rule that both have costs no pass over its runs.
    pub fn missing(due: &[Rule], given: &[Rule]) -> Option<Self> {
        if due == given {
            return None;
        }
        let first = |rule: &Rule| (rule.rows() > 0).then(|| Self::new(rule, 0));
        let by_first: HashMap<_, _> = given.iter().map(|rule| (first(rule), rule)).collect();
        let rows = LazyCell::new(|| Self::all(given).collect::<HashSet<_>>());
        let regrouped = due.iter().filter(|&rule| by_first.get(&first(rule)) != Some(&rule));
        regrouped
            .flat_map(|rule| Self::all(std::slice::from_ref(rule)))
            .find(|row| !rows.contains(row))
    }

    /// The instance and the first port of each term, sorted.
    pub fn terms(&self) -> &[(u64, Port)] {
        &self.terms
    }

    /// The number of bits in each term.
    pub fn width(&self) -> usize {
        self.width
    }

    /// What the XOR of the terms must be.
    pub fn value(&self) -> &[u8] {
        &self.value
    }

    /// The instances from the lowest that it names to the highest.
    pub fn span(&self) -> Range<u64> {
        let ends = self.terms.first().zip(self.terms.last());
        ends.map_or(0..0, |(first, last)| first.0..last.0.saturating_add(1))
    }

    /// Whether its span has one of `instances`.
    pub fn meets(&self, instances: &Range<u64>) -> bool {
        let span = self.span();
        span.start.max(instances.start) < span.end.min(instances.end)
    }

    /// Whether it names both an instance below `cut` and one from `cut` on.
    pub fn crosses(&self, cut: u64) -> bool {
        self.span().start < cut && cut < self.span().end
    }

    /// Its terms for a message, with the names that `circuit` gives their ports.
    pub fn describe(&self, circuit: &Circuit) -> String {
        let term = |&(instance, port): &(u64, Port)| {
            format!("{} of instance {instance}", circuit.describe(PortRange::new(port, self.width)))
        };
        Vec::from_iter(self.terms.iter().map(term)).join(" and ")
    }
}
