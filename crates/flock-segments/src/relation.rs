//! What one segment proves: the rows inside it, its share of those that cross its ends, and its bus.

use std::borrow::Cow;
use std::collections::BTreeSet;

use flock_r1cs::{Instances, Relation, Rule, System};
use flock_statement::{Extent, Statement};

use crate::seal::Seals;
use crate::{Crossing, Error, rules};

/// The system of `extent`, which lies between two crossings. It has the parts that are
/// [present](Extent::present), with their instances numbered from 0, and then the one that hashes
/// the [seals](Crossing::sealed), if there are any.
///
/// # Panics
/// If the crossings are not at the ends of `extent`, or rows cross both and only one is sealed.
pub fn system<'a>(
    extent: &Extent<'a>,
    before: &Crossing,
    after: &Crossing,
) -> Result<System<'a>, Error> {
    assert_eq!(before.position()..after.position(), extent.items(), "crossings at both ends");
    let hides = |end: &Crossing| end.rows().next().map(|_| end.seal().is_some());
    assert!(
        hides(before).zip(hides(after)).is_none_or(|(x, y)| x == y),
        "seals at both ends or at none"
    );
    // The parts come first, so that their limits are checked before any rule is listed.
    let (mut system, ranges) = (extent.system()?, extent.instances());
    let local =
        Vec::from_iter((0..ranges.len()).map(|part| (extent.place(part), ranges[part].start)));
    let inner = |rule| rules::within(Cow::Owned(rule), ranges, |part| local[part]);
    extent.rules()?.into_iter().filter_map(inner).try_for_each(|rule| system.rule(rule))?;
    let own = extent.local_instances();
    let placed = |rule| rules::within(Cow::Owned(rule), &own, |part| (local[part].0, 0));
    extent.local_rules()?.into_iter().filter_map(placed).try_for_each(|rule| system.rule(rule))?;

    let seals = Seals::add(&mut system, [before, after])?;
    for row in before.rows().chain(after.rows()).collect::<BTreeSet<_>>() {
        let term = |&(part, instance, port): &(usize, u64, _)| {
            (local[part].0, port, instance - local[part].1)
        };
        let terms = Vec::from_iter(row.terms_in(ranges).map(term));
        if let Some(seals) = &seals {
            seals.rules(row, &terms).into_iter().try_for_each(|rule| system.rule(rule))?;
            continue;
        }
        // A row's terms sum to zero before its first, and to its value after its last.
        let mut step = after.value(row).unwrap_or(row.value()).to_vec();
        step.iter_mut().zip(before.value(row).unwrap_or_default()).for_each(|(to, by)| *to ^= by);
        let mut rule = Rule::new(row.width(), 1);
        for (part, port, instance) in terms {
            rule = rule.term_in(part, port, Instances::run(instance));
        }
        if !rule.terms().is_empty() {
            system.rule(rule.equals(step))?;
        } else if step.iter().any(|&byte| byte != 0) {
            return Err(Error::Changed);
        }
    }
    Ok(system)
}

/// The same for a statement of one circuit, as format 1 takes it.
pub fn relation<'a>(
    statement: &'a dyn Statement,
    before: &Crossing,
    after: &Crossing,
) -> Result<Relation<'a>, Error> {
    let extent = Extent::new(statement, before.position()..after.position())?;
    Ok(system(&extent, before, after)?.into_relation().expect("one part and no bus"))
}
