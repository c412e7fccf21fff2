//! Consecutive items of a statement, as the instances that they have in each part.

use std::ops::Range;

use crate::{Compound, Error, ItemWitness, Part};

/// Consecutive items of a statement, with their instances: what one segment is about.
#[derive(Clone)]
pub struct Extent<'a> {
    statement: &'a dyn Compound,
    parts: Vec<Part<'a>>,
    items: Range<u64>,
    instances: Vec<Range<u64>>,
    hints: Vec<u64>,
}

impl<'a> Extent<'a> {
    /// The `items` of `statement`, with as many instances in each elastic part as it may have, and
    /// no hints.
    ///
    /// The first item starts at instance 0 and the last ends at the part's count, whatever the
    /// statement says. So the extents of a cut have every instance exactly once.
    pub fn new(statement: &'a dyn Compound, items: Range<u64>) -> Result<Self, Error> {
        let (parts, last) = (statement.parts(), statement.items());
        let range = |(index, part): (usize, &Part)| {
            let [start, end] = [items.start, items.end].map(|item| match item {
                0 => 0,
                _ if item >= last => part.count(),
                _ => statement.first_instance(index, item),
            });
            let fits = start <= end && end <= part.count();
            fits.then_some(start..end)
                .ok_or(Error::Malformed("`first_instance` falls, or passes the part's count"))
        };
        let instances = parts.iter().enumerate().map(range).collect::<Result<Vec<_>, _>>()?;
        let extent = Self { statement, parts, items, instances, hints: Vec::new() };
        if extent.total() < extent.items.end.saturating_sub(extent.items.start) {
            return Err(Error::Malformed("an item has no instance"));
        }
        Ok(extent)
    }

    /// All of `statement`.
    pub fn whole(statement: &'a dyn Compound) -> Result<Self, Error> {
        Self::new(statement, 0..statement.items())
    }

    /// The same with these untrusted [`sizes`](Self::sizes). An elastic part's instances are then
    /// numbered from 0.
    pub fn with_sizes(mut self, sizes: &[u64]) -> Result<Self, Error> {
        let elastic = Vec::from_iter(self.elastic_parts());
        let (counts, hints) = sizes.split_at(elastic.len().min(sizes.len()));
        Error::size("counts of elastic parts", elastic.len() as u64, counts.len())?;
        self.hints = hints.to_vec();
        for (part, &count) in elastic.into_iter().zip(counts) {
            Error::limit("instances of an elastic part", count, self.count(part))?;
            self.instances[part] = 0..count;
        }
        Ok(self)
    }

    /// The same with the sizes of `witness`, whose next items these must be. It leaves each part's
    /// inputs in `records`.
    pub fn read(
        self,
        witness: &mut (impl ItemWitness + ?Sized),
        records: &mut Vec<Vec<u8>>,
    ) -> Result<Self, Error> {
        records.resize(self.parts.len(), Vec::new());
        records.iter_mut().for_each(Vec::clear);
        let hints = witness.hints(self.statement, self.items())?;
        witness.read_items(self.statement, self.items(), records)?;
        let len = |part: usize| self.parts[part].circuit().input_bytes();
        let counts =
            self.elastic_parts().map(|part| crate::count_records(&records[part], len(part)));
        let counts = counts.collect::<Result<Vec<_>, _>>()?;
        let extent = self.with_sizes(&[counts, hints].concat())?;
        for (index, (part, records)) in extent.parts.iter().zip(records).enumerate() {
            let expected = extent.count(index).saturating_mul(part.circuit().input_bytes() as u64);
            Error::size("bytes in a part's records", expected, records.len())?;
        }
        Ok(extent)
    }

    /// Checks that its sizes are [padded](Compound::is_padded), as zero knowledge needs.
    pub fn check_worst_case(&self) -> Result<(), Error> {
        if self.statement.is_padded(self) { Ok(()) } else { Err(Error::NotPadded) }
    }

    /// The statement.
    pub fn statement(&self) -> &'a dyn Compound {
        self.statement
    }

    /// All the statement's parts, with their whole counts.
    pub fn parts(&self) -> &[Part<'a>] {
        &self.parts
    }

    /// The items.
    pub fn items(&self) -> Range<u64> {
        self.items.clone()
    }

    /// Their instances in each part.
    pub fn instances(&self) -> &[Range<u64>] {
        &self.instances
    }

    /// The number of their instances in `part`.
    ///
    /// # Panics
    /// If there is no such part.
    pub fn count(&self, part: usize) -> u64 {
        self.instances[part].end - self.instances[part].start
    }

    /// The number of their instances in all parts.
    pub fn total(&self) -> u64 {
        (0..self.parts.len()).fold(0, |sum, part| sum.saturating_add(self.count(part)))
    }

    /// The witness's [hints](ItemWitness::hints).
    pub fn hints(&self) -> &[u64] {
        &self.hints
    }

    /// What a file says of it: the count of each elastic part, and then the hints.
    pub fn sizes(&self) -> Vec<u64> {
        self.elastic_parts().map(|part| self.count(part)).chain(self.hints.clone()).collect()
    }

    /// Each part's instances, numbered from 0.
    pub fn local_instances(&self) -> Vec<Range<u64>> {
        (0..self.parts.len()).map(|part| 0..self.count(part)).collect()
    }

    fn elastic_parts(&self) -> impl Iterator<Item = usize> {
        (0..self.parts.len()).filter(|&part| self.parts[part].is_elastic())
    }

    /// The parts that have an instance here, which are those of the [`system`](Self::system).
    pub fn present(&self) -> impl Iterator<Item = usize> {
        (0..self.parts.len()).filter(|&part| self.count(part) > 0)
    }

    /// The number that a [present](Self::present) `part` has in the system.
    pub fn place(&self, part: usize) -> usize {
        self.present().take_while(|&other| other < part).count()
    }
}

impl std::fmt::Debug for Extent<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut extent = f.debug_struct("Extent");
        extent.field("items", &self.items).field("instances", &self.instances).finish()
    }
}
