//! The signatures of one segment, and the hints that their instances depend on.
//!
//! The hints are the shape of each signature that can have several, and then the steps of each family.
//! No hints at all stand for the largest of each. Any hints within those bounds give rules that only
//! valid signatures satisfy, so the prover may choose them.

use std::collections::BTreeMap;
use std::ops::Range;

use flock_statement::Error;

use crate::Entry;
use crate::entry::Profile;
use crate::parts::Family;
use crate::wiring::{Layout, Row, Unit};

pub(crate) struct Segment<'a> {
    pub(crate) layout: Layout<'a>,
    /// Each signature's row.
    pub(crate) rows: Vec<Row>,
    /// For each family, the table of its steps and their rows.
    pub(crate) steps: BTreeMap<Family, (usize, Range<u64>)>,
    /// Whether each family has the most steps that its signatures can take.
    pub(crate) is_padded: bool,
}

/// The hints for signatures with these `profiles`.
pub(crate) fn hints(entries: &[Entry], profiles: impl Iterator<Item = Profile>) -> Vec<u64> {
    let (mut shapes, mut steps) = (Vec::new(), BTreeMap::<_, u64>::new());
    for (entry, profile) in entries.iter().zip(profiles) {
        shapes.extend((entry.set.largest_shape() > 0).then_some(profile.shape));
        *steps.entry(entry.set.family()).or_default() += profile.steps;
    }
    shapes.into_iter().chain(steps.into_values()).collect()
}

impl<'a> Segment<'a> {
    /// Lays out `entries` in parts of these `units`, under untrusted `hints`.
    pub(crate) fn new(
        units: &'a [Unit],
        entries: &'a [Entry],
        hints: &[u64],
    ) -> Result<Self, Error> {
        let unfit = || Error::Malformed("a segment's hints do not fit its signatures");
        let mut unread = hints.iter().copied();
        let mut hint = |most: u64| match hints {
            [] => Ok(most),
            _ => unread.next().filter(|&hint| hint <= most).ok_or_else(unfit),
        };
        let (mut roots, mut groups) = (Vec::new(), BTreeMap::new());
        let (mut places, mut most_steps) = (Vec::new(), BTreeMap::<_, u64>::new());
        for (entry, number) in entries.iter().zip(0..) {
            let shape =
                if entry.set.largest_shape() > 0 { hint(entry.set.largest_shape())? } else { 0 };
            let root = *groups.entry((entry.set, shape)).or_insert_with(|| {
                roots.push((entry.set.routine(shape), 0, Vec::new()));
                roots.len() - 1
            });
            let (routine, rows, publics) = &mut roots[root];
            places.push((routine.clone(), std::mem::replace(rows, *rows + 1)));
            publics.push(entry.publics(routine, number));
            *most_steps.entry(entry.set.family()).or_default() += routine.most_steps;
        }
        let steps = most_steps.iter().map(|(&family, &most)| Ok((family, hint(most)?)));
        let steps = steps.collect::<Result<Vec<_>, Error>>()?;
        if unread.next().is_some() {
            return Err(unfit());
        }
        let is_padded = steps.iter().all(|(family, rows)| *rows == most_steps[family]);
        roots.extend(steps.iter().map(|&(family, rows)| (family.step(), rows, Vec::new())));

        let layout = Layout::new(units, roots);
        let rows =
            places.iter().map(|&(ref routine, row)| Row { table: layout.table(routine), row });
        let steps = steps
            .into_iter()
            .map(|(family, rows)| (family, (layout.table(&family.step()), 0..rows)));
        Ok(Self { rows: rows.collect(), steps: steps.collect(), layout, is_padded })
    }
}
