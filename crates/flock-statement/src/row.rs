//! Single rows of rules, which is how segments tell them apart.

use std::cell::LazyCell;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

use flock_r1cs::{Instances, Port, PortRange, Rule};

use crate::{Part, Statement};

/// One row of a rule. Its contents are its identity, however [`Statement::rules`] groups it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Row {
    terms: Vec<(usize, u64, Port)>,
    width: usize,
    value: Vec<u8>,
}

impl Row {
    /// Row `row` of `rule`.
    ///
    /// # Panics
    /// If the rule has no such row.
    pub fn new(rule: &Rule, row: u64) -> Self {
        let mut terms: Vec<_> = rule
            .terms()
            .iter()
            .map(|term| (term.part(), term.instances().at(row), term.port()))
            .collect();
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
        Self::crossing_in(&statement.rules(cut..cut.saturating_add(1)), &[cut])
    }

    /// The rows of `rules` that [cross](Self::crosses) `cut`, sorted and distinct.
    pub fn crossing_in(rules: &[Rule], cut: &[u64]) -> Vec<Self> {
        let mut rows = Vec::new();
        for rule in rules.iter().filter(|rule| rule.terms().len() > 1) {
            // Runs rise, so only rows from where the first reaches the cut to where the last does cross.
            let (mut start, mut end) = (rule.rows(), 0);
            for term in rule.terms() {
                let (from, to) = match *term.instances() {
                    Instances::Run { start, log_step } => {
                        let below = cut[term.part()].saturating_sub(start).div_ceil(1 << log_step);
                        (below, below.min(rule.rows()))
                    }
                    _ => (0, rule.rows()),
                };
                (start, end) = (start.min(from), end.max(to));
            }
            let crosses = |&row: &u64| {
                let below =
                    rule.terms().iter().filter(|term| term.instances().at(row) < cut[term.part()]);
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

    /// The part, the instance and the first port of each term, sorted.
    pub fn terms(&self) -> &[(usize, u64, Port)] {
        &self.terms
    }

    /// Its terms among `instances`, which has a range for each part.
    pub fn terms_in(&self, instances: &[Range<u64>]) -> impl Iterator<Item = &(usize, u64, Port)> {
        self.terms.iter().filter(|(part, instance, _)| instances[*part].contains(instance))
    }

    /// The number of bits in each term.
    pub fn width(&self) -> usize {
        self.width
    }

    /// What the XOR of the terms must be.
    pub fn value(&self) -> &[u8] {
        &self.value
    }

    /// Whether its span meets the items that have `instances`, which is a range for each part.
    pub fn meets(&self, instances: &[Range<u64>]) -> bool {
        instances.iter().any(|range| !range.is_empty())
            && self.terms.iter().any(|&(part, at, _)| at >= instances[part].start)
            && self.terms.iter().any(|&(part, at, _)| at < instances[part].end)
    }

    /// Whether it names instances on both sides of `cut`, which has each part's first instance after it.
    pub fn crosses(&self, cut: &[u64]) -> bool {
        let below = self.terms.iter().filter(|&&(part, instance, _)| instance < cut[part]);
        (1..self.terms.len()).contains(&below.count())
    }

    /// Its terms for a message, with the names that the circuits of `parts` give their ports.
    pub fn describe(&self, parts: &[Part]) -> String {
        let term = |&(part, instance, port): &(usize, u64, Port)| {
            let ports = parts[part].circuit().describe(PortRange::new(port, self.width));
            match parts.len() {
                1 => format!("{ports} of instance {instance}"),
                _ => format!("{ports} of instance {instance} of part {part}"),
            }
        };
        Vec::from_iter(self.terms.iter().map(term)).join(" and ")
    }
}
