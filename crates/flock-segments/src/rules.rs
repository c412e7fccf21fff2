//! The rows of a statement's rules that lie wholly in one segment.

use std::borrow::Cow;
use std::ops::Range;

use flock_r1cs::{Instances, Rule, Values};

/// How many rows of an endless run name an instance below `bound`.
fn rows_below(start: u64, log_step: u32, bound: u64) -> u64 {
    bound.saturating_sub(start).div_ceil(1 << log_step)
}

/// The rows of `rule` that name only instances in each part's range, if any. `renumber` gives a part's
/// new number, and the instance that becomes its first.
pub(crate) fn within(
    rule: Cow<'_, Rule>,
    ranges: &[Range<u64>],
    renumber: impl Fn(usize) -> (usize, u64),
) -> Option<Rule> {
    // Runs leave an interval of rows, which takes no pass over them to find.
    let (mut rows, mut lists) = (0..rule.rows(), Vec::new());
    for term in rule.terms() {
        let range = &ranges[term.part()];
        if let Instances::Run { start, log_step } = *term.instances() {
            rows.start = rows.start.max(rows_below(start, log_step, range.start));
            rows.end = rows.end.min(rows_below(start, log_step, range.end));
        } else {
            lists.push((term.instances(), range));
        }
    }
    let is_inside = |&row: &u64| lists.iter().all(|(list, range)| range.contains(&list.at(row)));
    let rows = rows.clone().find(is_inside)?..rows.rev().find(is_inside)? + 1;
    let count = match lists[..] {
        [] => rows.end - rows.start,
        _ => rows.clone().filter(is_inside).count() as u64,
    };
    if count == rule.rows() && rule.terms().iter().all(|t| renumber(t.part()) == (t.part(), 0)) {
        return Some(rule.into_owned());
    }

    let kept = || rows.clone().filter(is_inside);
    let mut inner = Rule::new(rule.width(), count);
    for term in rule.terms() {
        let (part, origin) = renumber(term.part());
        let local = |row| term.instances().at(row) - origin;
        let instances = match *term.instances() {
            Instances::Run { log_step, .. } if count == rows.end - rows.start => {
                Instances::Run { start: local(rows.start), log_step }
            }
            _ => Instances::List(kept().map(local).collect()),
        };
        inner = inner.term_in(part, term.port(), instances);
    }
    if let Values::Same(value) = rule.values() {
        return Some(inner.equals(&value[..]));
    }
    let mut values = Vec::with_capacity(count as usize * rule.width().div_ceil(8));
    kept().for_each(|row| values.extend_from_slice(rule.value(row)));
    Some(inner.equals_each(values))
}
