//! The relation of one segment: the rows inside it, and its share of those that cross its ends.

use std::borrow::Cow;
use std::collections::BTreeSet;

use flock_r1cs::{Instances, Relation, Rule};
use flock_statement::{Statement, checked_rules};

use crate::{Crossing, Error, rules};

/// The relation of the instances between two crossings of `statement`, numbered from 0.
///
/// # Panics
/// If `after` comes before `before`.
pub fn relation<'a>(
    statement: &'a dyn Statement,
    before: &Crossing,
    after: &Crossing,
) -> Result<Relation<'a>, Error> {
    let range = before.position()..after.position();
    let count = range.end.checked_sub(range.start).expect("crossings in order");
    let near = checked_rules(statement, range.clone())?;
    let inner = |rule| rules::within(Cow::Owned(rule), &range, range.start);
    let mut rules: Vec<_> = near.into_iter().filter_map(inner).collect();

    for row in before.rows().chain(after.rows()).collect::<BTreeSet<_>>() {
        // A row's terms sum to zero before its first, and to its value after its last.
        let mut step = after.value(row).unwrap_or(row.value()).to_vec();
        step.iter_mut().zip(before.value(row).unwrap_or_default()).for_each(|(to, by)| *to ^= by);
        let mut rule = Rule::new(row.width(), 1);
        for &(instance, port) in row.terms().iter().filter(|(at, _)| range.contains(at)) {
            rule = rule.term(port, Instances::run(instance - range.start));
        }
        if !rule.terms().is_empty() {
            rules.push(rule.equals(step));
        } else if step.iter().any(|&byte| byte != 0) {
            return Err(Error::Changed);
        }
    }
    Ok(Relation::new(statement.circuit(), count, rules)?)
}
