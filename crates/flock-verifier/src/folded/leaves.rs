//! The system of each leaf: its segment's, padded to the one shape.

use std::collections::BTreeSet;
use std::fmt;
use std::ops::Range;

use flock_circuits::{Compound, Extent, Hash, PortRange, Rule};
use flock_fold::{Link, Shape, Tree};
use flock_r1cs::System;

use super::note::Note;
use super::pattern;
use crate::segments::{self, Crossing};
use crate::{Cut, Error, Fold, Header};

/// The leaves of one [arranged](super::Arranged) statement.
pub struct Leaves<'a> {
    statement: &'a dyn Compound,
    cut: Cut,
    hides: bool,
    /// The instances in each of the statement's parts, and then in that of the seals.
    counts: Vec<u64>,
    /// Sorted and apart, and never the first leaf or the last.
    regular: Vec<Range<u64>>,
    shape: Shape<'a>,
}

const NO_ROOM: Error = Error::Folding(flock_fold::Error::OtherShape);

impl<'a> Leaves<'a> {
    /// Those of a proof with this `header`, which has room for these `counts` and `tuples`.
    pub fn new(
        header: &Header,
        statement: &'a dyn Compound,
        (counts, tuples): (&[u64], [u64; 2]),
    ) -> Result<Self, Error> {
        let (cut, hides, parts) = (header.cut(), header.is_zero_knowledge(), statement.parts());
        if counts.len() != parts.len() + 1 || (!hides && counts[parts.len()] > 0) {
            return Err(NO_ROOM);
        }
        let mut system = System::new();
        let circuits = parts.iter().map(|part| part.circuit()).chain([Hash::Blake3.circuit()]);
        for (circuit, &count) in circuits.zip(counts).filter(|&(_, &count)| count > 0) {
            system.part(circuit, count)?;
        }
        for flow in statement.flows() {
            let part = flow.part();
            if counts[..parts.len()].get(part).is_some_and(|&count| count > 0) {
                system.flow(flow.with_part(place(counts, part)))?;
            }
        }
        system.reserve_tuples(tuples);
        let (mut shape, mut regular) = (Shape::new(&system), Vec::new());
        if system.tuple_room().map(|count| count as u64) != tuples {
            return Err(NO_ROOM);
        }

        // Statements of one kind must have one shape to be joined, so a foldable proof has no pattern.
        if header.fold() != Fold::Foldable && counts[0] > 0 {
            regular = normal(statement.regular(cut.segment_size()), cut.segments());
        }
        let first =
            regular.first().map(|first| pattern::of_segment(statement, (cut, hides), first.start));
        match first.transpose()?.flatten().and_then(|own| shape.clone().with_pattern(own)) {
            Some(patterned) => shape = patterned,
            None => regular.clear(),
        }
        Ok(Self { statement, cut, hides, counts: counts.into(), regular, shape })
    }

    /// What they have in common, but for whether they hide.
    pub fn shape(&self) -> &Shape<'a> {
        &self.shape
    }

    /// Whether leaf `index` has the pattern, and so leaves nothing in the file.
    pub fn is_regular(&self, index: u64) -> bool {
        let next = self.regular.partition_point(|range| range.end <= index);
        self.regular.get(next).is_some_and(|range| range.contains(&index))
    }

    /// All others, in order.
    pub fn listed(&self) -> impl Iterator<Item = u64> {
        let ends = self.regular.iter().map(|range| range.start).chain([self.cut.segments().max(1)]);
        let starts = std::iter::once(0).chain(self.regular.iter().map(|range| range.end));
        starts.zip(ends).flat_map(|(start, end)| start..end)
    }

    /// Checks that the regular leaves have the pattern's rules. The prover chose their size, so no test
    /// can vouch for a statement of a user's own, and each is compared. Of a built-in one, a few are.
    pub fn check_regular(&self) -> Result<(), Error> {
        let is_built_in = self.statement.as_built_in().is_some();
        for range in &self.regular {
            let step = if is_built_in { range.end - range.start - 1 } else { 1 };
            for index in range.clone().step_by(step.try_into().unwrap_or(usize::MAX).max(1)) {
                let own = pattern::of_segment(self.statement, (self.cut, self.hides), index)?;
                if own.as_ref() != self.shape.pattern() {
                    return Err(Error::Irregular(index));
                }
            }
        }
        Ok(())
    }

    /// The link before leaf `index`, which has this `crossing`.
    fn link(&self, index: u64, crossing: &Crossing) -> Link {
        let is_touched = self.is_regular(index) || self.follows_regular(index);
        if is_touched { Link::new(index, crossing.to_bytes()) } else { Link::default() }
    }

    pub(super) fn follows_regular(&self, index: u64) -> bool {
        index.checked_sub(1).is_some_and(|before| self.is_regular(before))
    }

    /// Whether `tree`, which ends just before leaf `index`, ends in this `crossing`.
    pub fn is_end_of(&self, tree: &Tree, index: u64, crossing: &Crossing) -> bool {
        let noted = || Some(Note::decode(tree.notes().last()?).ok()?.after == crossing.to_bytes());
        self.shape.ends_in(tree, &self.link(index, crossing))
            && (self.follows_regular(index) || noted() == Some(true))
    }

    /// The system of leaf `index`, which has this `extent` between these `ends`, and what the file notes
    /// of it if it is listed.
    ///
    /// A part is padded with instances that no rule names. Those must stay off the bus, so each of the
    /// part's flows needs an enable port, which is pinned to 0 there.
    pub fn system(
        &self,
        (index, extent): (u64, &Extent<'a>),
        ends: [&Crossing; 2],
    ) -> Result<(System<'a>, Vec<u8>), Error> {
        let links = [&self.link(index, ends[0]), &self.link(index + 1, ends[1])];
        if self.is_regular(index) {
            return Ok((self.shape.regular(links)?, Vec::new()));
        }
        let is_empty = extent.items().is_empty();
        if is_empty && !extent.hints().is_empty() {
            return Err(Error::Malformed("a leaf with no items has hints"));
        }
        let own =
            if is_empty { System::new() } else { segments::system(extent, ends[0], ends[1])? };
        let parts = Vec::from_iter(extent.present().chain([extent.parts().len()]));
        if own.parts().iter().zip(&parts).any(|(own, &part)| own.count() as u64 > self.counts[part])
        {
            return Err(NO_ROOM);
        }
        let mut idle = BTreeSet::new();
        for flow in self.statement.flows() {
            if extent.count(flow.part()) < self.counts[flow.part()] {
                idle.insert((flow.part(), flow.enable().ok_or(NO_ROOM)?));
            }
        }
        let idle = idle.into_iter().map(|(part, enable)| {
            let padding = extent.count(part)..self.counts[part];
            Rule::pin(PortRange::new(enable, 1), padding).in_part(place(&self.counts, part))
        });
        let (rules, tuples) = own.into_contents();
        let rules =
            rules.into_iter().map(|rule| rule.with_parts(|own| place(&self.counts, parts[own])));
        let system = self.shape.listed(rules.chain(idle), tuples, links)?;

        let before = if self.follows_regular(index) { ends[0].to_bytes() } else { Vec::new() };
        let note = Note { before: &before, after: &ends[1].to_bytes(), sizes: extent.sizes() };
        let note = note.encode(system.rules(), extent.total());
        Ok((system, note))
    }
}

/// The number that `part` has among those with any instance.
fn place(counts: &[u64], part: usize) -> usize {
    counts[..part].iter().filter(|&&count| count > 0).count()
}

/// The same leaves as sorted ranges that do not touch, less the first and the last of so many `segments`.
fn normal(mut ranges: Vec<Range<u64>>, segments: u64) -> Vec<Range<u64>> {
    ranges
        .iter_mut()
        .for_each(|own| *own = own.start.max(1)..own.end.min(segments.saturating_sub(1)));
    ranges.retain(|range| !range.is_empty());
    ranges.sort_by_key(|range| range.start);
    ranges.dedup_by(|later, earlier| {
        let touches = later.start <= earlier.end;
        earlier.end = if touches { earlier.end.max(later.end) } else { earlier.end };
        touches
    });
    ranges
}

impl fmt::Debug for Leaves<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut leaves = f.debug_struct("Leaves");
        leaves.field("cut", &self.cut).field("regular", &self.regular).finish_non_exhaustive()
    }
}
