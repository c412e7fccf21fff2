//! Checks that the segments of a cut have, between them, every row of the whole statement.
//!
//! The prover chooses the cut, and each segment takes its rules from `Statement::rules` on a range.
//! A row of `rules(0..count)` is enforced exactly if
//!
//! - it lies in one segment, and the rules of that segment's range have it, or
//! - it crosses some cuts, and the rules of the instance after each of them have it.
//!
//! A transcript binds the rules as the statement groups them for each range, so they are compared
//! with the whole and never replaced by it. The whole is listed once and then halved again and
//! again, which visits a listed row once for each of `log(segments)` levels, and a run twice for each
//! segment that it reaches.

use std::borrow::Cow;
use std::ops::Range;

use flock_r1cs::Rule;
use flock_statement::{Row, Statement, checked_rules, conformance};

use crate::{Cut, Error, rules};

/// A statement this small costs next to nothing to list whole, so its promise is not taken on trust.
const ALWAYS_LISTED: u64 = 256;

impl Cut {
    /// Checks that these segments enforce every row of `statement.rules(0..count)`, and that
    /// [`Statement::relation`] asks for no more.
    ///
    /// It lists the whole statement, unless that [has ranged rules](Statement::has_ranged_rules). So a
    /// verifier calls it last, when the file has a valid proof for every instance.
    pub fn check_rules(self, statement: &dyn Statement) -> Result<(), Error> {
        if statement.has_ranged_rules() && self.instances() > ALWAYS_LISTED {
            return Ok(());
        }
        conformance::check_relation(statement)?;
        if self.segments() < 2 {
            return Ok(());
        }
        let whole = checked_rules(statement, 0..self.instances())?;
        Coverage { statement, cut: self }.check(0..self.segments(), whole, Vec::new())
    }
}

/// The rows of `rules` that lie in `range`, numbered as before.
fn within(rules: &[Rule], range: &Range<u64>) -> Vec<Rule> {
    rules.iter().filter_map(|rule| rules::within(Cow::Borrowed(rule), range, 0)).collect()
}

struct Coverage<'a> {
    statement: &'a dyn Statement,
    cut: Cut,
}

impl Coverage<'_> {
    fn instances(&self, segments: &Range<u64>) -> Range<u64> {
        self.cut.start(segments.start)..self.cut.start(segments.end)
    }

    /// `inner` has the rows that lie within `segments`, and `outer` those that reach in from outside.
    fn check(
        &self,
        segments: Range<u64>,
        inner: Vec<Rule>,
        mut outer: Vec<Row>,
    ) -> Result<(), Error> {
        if segments.end - segments.start == 1 {
            return self.check_segment(self.instances(&segments), &inner);
        }
        let middle = segments.start.midpoint(segments.end);
        let position = self.cut.start(middle);
        outer.extend(Row::crossing_in(&inner, position));
        self.check_cut(position, &outer)?;

        for half in [segments.start..middle, middle..segments.end] {
            let range = self.instances(&half);
            let inner = within(&inner, &range);
            let outer = outer.iter().filter(|row| row.meets(&range)).cloned().collect();
            self.check(half, inner, outer)?;
        }
        Ok(())
    }

    fn check_cut(&self, position: u64, rows: &[Row]) -> Result<(), Error> {
        let asked = position..position + 1;
        let given = Row::crossing_in(&checked_rules(self.statement, asked.clone())?, position);
        let mut due = rows.iter().filter(|row| row.crosses(position));
        self.refuse(asked, due.find(|row| given.binary_search(row).is_err()))
    }

    fn check_segment(&self, asked: Range<u64>, due: &[Rule]) -> Result<(), Error> {
        let given = within(&checked_rules(self.statement, asked.clone())?, &asked);
        self.refuse(asked, Row::missing(due, &given).as_ref())
    }

    fn refuse(&self, asked: Range<u64>, dropped: Option<&Row>) -> Result<(), Error> {
        let Some(row) = dropped else { return Ok(()) };
        let row = row.describe(self.statement.circuit());
        Err(flock_statement::Error::DroppedRow { asked, row }.into())
    }
}
