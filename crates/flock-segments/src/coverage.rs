//! Checks that the segments of a cut have, between them, every row of the whole statement.
//!
//! The prover chooses the cut, and each segment takes its rules from `Compound::rules_near` on a range.
//! A row of the whole statement is enforced exactly if
//!
//! - it lies in one segment, and the rules of that segment's range have it, or
//! - it crosses some cuts, and the rules of the item after each of them have it.
//!
//! A transcript binds the rules as the statement groups them for each range, so they are compared
//! with the whole and never replaced by it. The whole is listed once and then halved again and
//! again, which visits a listed row once for each of `log(segments)` levels, and a run twice for each
//! segment that it reaches.

use std::borrow::Cow;
use std::ops::Range;

use flock_r1cs::Rule;
use flock_statement::{Compound, Extent, Row};

use crate::crossing::starts;
use crate::{Cut, Error, rules};

/// A statement of this few instances costs next to nothing to list whole, so its promise is not taken
/// on trust.
const ALWAYS_LISTED: u64 = 256;

impl Cut {
    /// Checks that these segments enforce every row of the whole `statement`, and that
    /// [`Statement::relation`](flock_statement::Statement::relation) asks for no more.
    ///
    /// It lists the whole statement, unless that [has ranged rules](Compound::is_ranged). So a
    /// verifier calls it last, when the file has a valid proof for every instance.
    pub fn check_rules(self, statement: &dyn Compound) -> Result<(), Error> {
        let whole = Extent::whole(statement)?;
        if statement.is_ranged() && whole.total() > ALWAYS_LISTED {
            return Ok(());
        }
        statement.check_plain_relation()?;
        if self.segments() < 2 {
            return Ok(());
        }
        Coverage { statement, cut: self }.check(0..self.segments(), whole.rules()?, Vec::new())
    }
}

/// The rows of `rules` that lie in `extent`, numbered as before.
fn within(rules: &[Rule], extent: &Extent) -> Vec<Rule> {
    let inner = |rule| rules::within(Cow::Borrowed(rule), extent.instances(), |part| (part, 0));
    rules.iter().filter_map(inner).collect()
}

struct Coverage<'a> {
    statement: &'a dyn Compound,
    cut: Cut,
}

impl Coverage<'_> {
    fn extent(&self, segments: &Range<u64>) -> Result<Extent<'_>, Error> {
        let items = self.cut.start(segments.start)..self.cut.start(segments.end);
        Ok(Extent::new(self.statement, items)?)
    }

    /// `inner` has the rows that lie within `segments`, and `outer` those that reach in from outside.
    fn check(
        &self,
        segments: Range<u64>,
        inner: Vec<Rule>,
        mut outer: Vec<Row>,
    ) -> Result<(), Error> {
        if segments.end - segments.start == 1 {
            let asked = self.extent(&segments)?;
            return refuse(&asked, Row::missing(&inner, &within(&asked.rules()?, &asked)).as_ref());
        }
        let middle = segments.start.midpoint(segments.end);
        let position = self.cut.start(middle);
        let next = Extent::new(self.statement, position..position + 1)?;
        let cut = starts(&next);
        outer.extend(Row::crossing_in(&inner, &cut));
        let given = Row::crossing_in(&next.rules()?, &cut);
        let mut due = outer.iter().filter(|row| row.crosses(&cut));
        refuse(&next, due.find(|row| given.binary_search(row).is_err()))?;
        drop(given);

        for half in [segments.start..middle, middle..segments.end] {
            let extent = self.extent(&half)?;
            let outer = outer.iter().filter(|row| row.meets(extent.instances())).cloned().collect();
            self.check(half, within(&inner, &extent), outer)?;
        }
        Ok(())
    }
}

fn refuse(asked: &Extent, dropped: Option<&Row>) -> Result<(), Error> {
    let Some(row) = dropped else { return Ok(()) };
    let (asked, row) = (asked.items(), row.describe(asked.parts()));
    Err(flock_statement::Error::DroppedRow { asked, row }.into())
}
