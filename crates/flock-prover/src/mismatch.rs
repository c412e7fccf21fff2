//! Says how a segment's witness is false, in the statement's own numbering.

use flock_r1cs::{Error, Mismatch};
use flock_segments::Crossing;
use flock_statement::{Row, Statement, checked_rules};

/// The first broken row that ends in the segment from `before` up to `end`, which has these `inputs`.
pub(crate) fn explain(
    statement: &dyn Statement,
    before: &Crossing,
    end: u64,
    inputs: &[u8],
) -> Option<Error> {
    let segment = before.position()..end;
    let listed = if statement.has_ranged_rules() { segment.clone() } else { 0..statement.count() };
    let rules = checked_rules(statement, listed).ok()?;
    let earlier = |rule: &_, row| before.value(&Row::new(rule, row));
    let mismatch = Mismatch::find(statement.circuit(), &rules, segment, inputs, earlier)?;
    Some(Error::Mismatch(Box::new(mismatch)))
}
