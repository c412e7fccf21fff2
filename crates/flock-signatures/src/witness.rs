//! The witness: signatures, which become records one segment at a time.

use std::cell::OnceCell;
use std::ops::Range;
use std::{fmt, io};

use flock_statement::{Compound, Error, ItemWitness};

use crate::Signatures;
use crate::entry::Profile;
use crate::segment::{self, Segment};
use crate::wiring::{Recorder, Row, Run, Unit};

type Source<'a> = Box<dyn Iterator<Item = io::Result<Vec<u8>>> + Send + 'a>;

/// The witness of [`Signatures`].
///
/// Under zero knowledge it pads the chains' steps to the most that they can be, which nearly doubles the
/// work. Then the counts in a file show nothing of a signature but the types of HSS's lower levels.
pub struct SignatureWitness<'a> {
    statement: Signatures,
    profiles: Vec<Profile>,
    signatures: Source<'a>,
    is_padded: bool,
    /// Without padding and with it: for each signature, the instances before it in each part.
    before: [OnceCell<Vec<u64>>; 2],
}

impl<'a> SignatureWitness<'a> {
    pub(crate) fn new(
        statement: Signatures,
        profiles: Vec<Profile>,
        signatures: Source<'a>,
    ) -> Self {
        Self { statement, profiles, signatures, is_padded: false, before: Default::default() }
    }

    /// Each hash circuit that the signatures need, and how many instances, without padding.
    pub fn hashes(&self) -> Vec<(&'static flock_r1cs::Circuit, u64)> {
        let hashes = (self.statement.units().iter())
            .zip(self.counts(0..self.profiles.len(), false))
            .filter(|(unit, _)| !matches!(unit, Unit::Link(_) | Unit::Fork(_)));
        hashes.map(|(unit, count)| (unit.circuit(), count)).collect()
    }

    /// The instances that these signatures have in each part.
    fn counts(&self, signatures: Range<usize>, is_padded: bool) -> Vec<u64> {
        let parts = self.statement.units().len();
        let before = self.before[usize::from(is_padded)].get_or_init(|| {
            let mut before = vec![0; parts];
            for (index, entry) in self.statement.entries().iter().enumerate() {
                before.extend_from_within(index * parts..);
                let own = &mut before[(index + 1) * parts..];
                let count = &mut |unit, count| own[self.statement.part(unit)] += count;
                entry.set.tally(self.profile(index, is_padded), entry.text_bytes(), count);
            }
            before
        });
        let count =
            |part| before[signatures.end * parts + part] - before[signatures.start * parts + part];
        (0..parts).map(count).collect()
    }

    fn profile(&self, index: usize, is_padded: bool) -> Profile {
        let (set, profile) = (self.statement.entries()[index].set, self.profiles[index]);
        let steps = if is_padded { set.routine(profile.shape).most_steps } else { profile.steps };
        Profile { steps, ..profile }
    }

    fn next(&mut self, index: usize) -> Result<Vec<u8>, Error> {
        let signature = self.signatures.next().ok_or(Error::Exhausted)?;
        signature.map_err(|source| Error::Reread { message: index, source })
    }
}

impl ItemWitness for SignatureWitness<'_> {
    fn hints(&mut self, _: &dyn Compound, items: Range<u64>) -> Result<Vec<u64>, Error> {
        let entries = self.statement.slice(items.clone())?;
        Ok(segment::hints(entries, items.map(|index| self.profile(index as usize, self.is_padded))))
    }

    fn counts_ahead(&self, _: &dyn Compound, items: Range<u64>) -> Option<Vec<u64>> {
        self.statement.slice(items.clone()).ok()?;
        Some(self.counts(items.start as usize..items.end as usize, self.is_padded))
    }

    fn read_items(
        &mut self,
        other: &dyn Compound,
        items: Range<u64>,
        records: &mut [Vec<u8>],
    ) -> Result<(), Error> {
        let (statement, hints) = (self.statement.clone(), self.hints(other, items.clone())?);
        let mut segment = statement.segment(items.clone(), &hints)?;
        Error::size("parts", statement.units().len() as u64, records.len())?;
        segment.allocate(statement.units(), records);
        for (number, index) in (items.start as usize..items.end as usize).enumerate() {
            let (entry, signature) = (&statement.entries()[index], self.next(index)?);
            let Profile { shape, steps } = self.profiles[index];
            let is_same = entry.set.shape(&signature) == Ok(shape)
                && signature.len() == segment.layout.routine(segment.rows[number]).signature_bytes
                && segment.record(number, entry.set.family(), Run::new(&signature), records)
                    == (steps, true);
            if !is_same {
                let reason = "it has changed since it was verified".into();
                return Err(Error::FalseSignature { index, reason });
            }
        }
        segment.pad(records);
        Ok(())
    }

    fn pad(&mut self) {
        self.is_padded = true;
    }

    fn skip_items(&mut self, _: &dyn Compound, items: Range<u64>) -> Result<(), Error> {
        // After the last segment of a shard, nothing more will be read.
        if items.end >= self.statement.items() {
            return Ok(());
        }
        items.into_iter().try_for_each(|index| self.next(index as usize).map(drop))
    }
}

impl Segment<'_> {
    pub(crate) fn allocate(&self, units: &[Unit], records: &mut [Vec<u8>]) {
        for ((records, unit), &count) in records.iter_mut().zip(units).zip(self.layout.counts()) {
            records.resize(count as usize * unit.ports().0, 0);
        }
    }

    /// Writes the records of one signature. Returns its steps, and whether it is valid.
    pub(crate) fn record(
        &mut self,
        number: usize,
        family: crate::parts::Family,
        run: Run,
        records: &mut [Vec<u8>],
    ) -> (u64, bool) {
        let (layout, row) = (&self.layout, self.rows[number]);
        let (table, free) = self.steps.get_mut(&family).expect("steps for every family");
        let mut run = run.with_recorder(Recorder { layout, records, steps: (*table, free) });
        run.start(layout.routine(row), Some(layout.publics(row)), row);
        (run.steps, run.faults.is_empty())
    }

    /// Fills the rows that no chain took with steps that are off the bus.
    pub(crate) fn pad(self, records: &mut [Vec<u8>]) {
        let (layout, none) = (&self.layout, &mut (0..0));
        let mut run = Run::new(&[]).with_recorder(Recorder { layout, records, steps: (0, none) });
        for (table, free) in self.steps.into_values() {
            free.map(|row| Row { table, row })
                .for_each(|row| run.start(layout.routine(row), None, row));
        }
    }
}

impl fmt::Debug for SignatureWitness<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SignatureWitness")
            .field("is_padded", &self.is_padded)
            .finish_non_exhaustive()
    }
}
