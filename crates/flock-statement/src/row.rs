//! Single rows of rules, which is how segments tell them apart.

use flock_r1cs::{Port, Rule};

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

    /// The rows that name both an instance below `cut` and one from `cut` on, sorted and distinct.
    ///
    /// The segments on both sides of the cut find all of them among their own rules.
    ///
    /// # Panics
    /// If one of the statement's rules lacks an instance or a value for one of its rows.
    pub fn crossing(statement: &dyn Statement, cut: u64) -> Vec<Self> {
        let mut rows = Vec::new();
        for rule in statement.rules(cut..cut.saturating_add(1)) {
            let crosses = |&row: &u64| {
                let below = rule.terms().iter().filter(|term| term.instances().at(row) < cut);
                (1..rule.terms().len()).contains(&below.count())
            };
            rows.extend((0..rule.rows()).filter(crosses).map(|row| Self::new(&rule, row)));
        }
        rows.sort_unstable();
        rows.dedup();
        rows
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
}
