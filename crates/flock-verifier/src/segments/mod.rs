//! Cuts any statement into runs of consecutive instances, each with a relation of its own.
//!
//! A row that names instances on both sides of a cut has a public *crossing value* there: the XOR of
//! its terms before the cut. Each segment proves that its own terms lead from the value at its start
//! to the value at its end. These steps add up to the whole row, whatever values the prover chose.

mod crossing;
pub(crate) mod cut;
mod rules;

use std::collections::BTreeSet;

pub use crossing::Crossing;
use flock_circuits::Statement;
use flock_r1cs::{Instances, Relation, Rule};

use crate::Error;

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
    let near = rules::near(statement, range.clone())?;
    let mut rules: Vec<_> = near.into_iter().filter_map(|r| rules::within(r, &range)).collect();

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
            return Err(Error::Crossing);
        }
    }
    Ok(Relation::new(statement.circuit(), count, rules)?)
}
