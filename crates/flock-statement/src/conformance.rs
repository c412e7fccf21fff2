//! Checks of what a [`Statement`] or a [`Compound`] promises, for its tests.

use std::collections::HashSet;
use std::ops::Range;

use crate::statement::compile;
use crate::{Compound, Error, Extent, Row, Statement};

/// The most items that [`check_ranged_rules`] takes.
pub const MAX_INSTANCES: u64 = 1 << 16;

/// Checks the promise of [`Statement::has_ranged_rules`] or [`Compound::is_ranged`], on a statement
/// small enough to list whole.
///
/// The rules of a range must have every row of `rules(0..count)` whose span meets it, and no row that
/// is not there. The ranges tried are the segments of every size up to 256, and of every power of
/// two and its neighbours. Run it on each shape that your statement can have.
pub fn check_ranged_rules(statement: &dyn Compound) -> Result<(), Error> {
    let count = statement.items();
    Error::limit("items to check", count, MAX_INSTANCES)?;
    statement.check_plain_relation()?;
    statement.validate()?;
    if count == 0 {
        return Ok(());
    }
    (0..count).try_for_each(|item| Extent::new(statement, item..item + 1).map(drop))?;
    let (whole, parts) = (Extent::whole(statement)?.rules()?, &statement.parts());
    let rows = Vec::from_iter(Row::all(&whole));
    let spans = Vec::from_iter(rows.iter().map(|row| {
        let items = row.terms().iter().map(|&(part, at, _)| statement.item_of(part, at));
        items.fold((u64::MAX, 0), |(first, last), item| (first.min(item), last.max(item)))
    }));
    let is_known: HashSet<_> = rows.iter().collect();
    let check = |asked: Range<u64>, due: Vec<&Row>| {
        let rules = Extent::new(statement, asked.clone())?.rules()?;
        if rules == whole {
            return Ok(());
        }
        if let Some(row) = Row::all(&rules).find(|row| !is_known.contains(row)) {
            return Err(Error::ForeignRow { asked, row: row.describe(parts) });
        }
        let given: HashSet<_> = Row::all(&rules).collect();
        let dropped = due.into_iter().find(|row| !given.contains(row));
        dropped.map_or(Ok(()), |row| Err(Error::DroppedRow { asked, row: row.describe(parts) }))
    };

    let is_tried = |&size: &u64| size <= 256 || (size - 1..=size + 1).any(u64::is_power_of_two);
    for size in (1..count).filter(is_tried) {
        let mut due = vec![Vec::new(); count.div_ceil(size) as usize];
        for (row, (first, last)) in rows.iter().zip(&spans) {
            (first / size..=last / size).for_each(|segment| due[segment as usize].push(row));
        }
        for (start, due) in (0..count).step_by(size as usize).zip(due) {
            check(start..count.min(start + size), due)?;
        }
    }
    Ok(())
}

/// Checks that [`Statement::relation`] asks for nothing beyond what a proof enforces: the statement's
/// circuit, count and rules. A refusal of its own is returned as it is.
pub fn check_relation<S: Statement + ?Sized>(statement: &S) -> Result<(), Error> {
    let (circuit, count) = (statement.circuit(), statement.count());
    let relation = match statement.relation() {
        Ok(Some(relation)) => relation,
        Ok(None) => return Ok(()),
        // A statement too large for one proof has no relation, and its segments have their own.
        Err(error @ (Error::Limit { .. } | Error::Relation(flock_r1cs::Error::Limit { .. })))
            if compile(statement).is_err_and(|own| own.to_string() == error.to_string()) =>
        {
            return Ok(());
        }
        Err(error) => return Err(error),
    };
    let difference = if relation.circuit() != circuit {
        Some("another circuit".into())
    } else if relation.count() as u64 != count {
        Some(format!("{} instances", relation.count()))
    } else {
        let rules = statement.rules(0..count);
        rules.iter().enumerate().try_for_each(|(i, rule)| rule.validate(i, circuit, count))?;
        let row = Row::missing(relation.rules(), &rules);
        row.map(|row| format!("a row on {}", row.describe(&statement.parts())))
    };
    difference.map_or(Ok(()), |difference| Err(Error::OtherRelation(difference)))
}
