//! Reads a witness one segment at a time.

use flock_segments::{self as segments, Crossing};
use flock_statement::{Compound, Extent, ItemWitness};
use zeroize::Zeroize;

use crate::{Error, Header, JobKey, crossing, mismatch};

/// A witness, at the start of some segment.
pub(crate) struct Feed<'a, 'w> {
    header: &'a Header,
    statement: &'a dyn Compound,
    witness: &'w mut dyn ItemWitness,
    /// What seals the cuts, if the proof hides.
    key: Option<&'w JobKey>,
    before: Crossing,
    /// Those of each part in one segment, and then of the seals. They are wiped if the proof hides.
    records: Vec<Vec<u8>>,
}

/// One segment, ready to be proved.
pub(crate) struct Fed<'a, 'f> {
    pub(crate) extent: &'f Extent<'a>,
    pub(crate) ends: [&'f Crossing; 2],
    pub(crate) context: &'f [u8],
    /// The records of each part that has an instance.
    pub(crate) inputs: &'f [&'f [u8]],
}

/// Why a segment has no proof.
pub(crate) enum Failure {
    /// What the protocol says, which is too terse for a user.
    Terse(flock_zk::Error),
    Other(Error),
}

impl<E: Into<Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::Other(error.into())
    }
}

impl<'a, 'w> Feed<'a, 'w> {
    /// Moves the unread `witness` to the start of `segment`.
    pub(crate) fn new(
        (header, statement): (&'a Header, &'a dyn Compound),
        (witness, key): (&'w mut dyn ItemWitness, Option<&'w JobKey>),
        segment: u64,
    ) -> Result<Self, Error> {
        let before = crossing::seek(statement, witness, header.cut().start(segment))?;
        let mut feed = Self { header, statement, witness, key, before, records: Vec::new() };
        feed.before = feed.seal(feed.before.clone());
        Ok(feed)
    }

    /// The crossing values at the start of the next segment.
    pub(crate) fn crossing(&self) -> &Crossing {
        &self.before
    }

    fn seal(&self, cut: Crossing) -> Crossing {
        let salt = self.key.map(|key| key.salt(self.header, cut.position()));
        salt.iter().fold(cut, |cut, salt| cut.sealed(salt))
    }

    /// Reads the next segment, which is `index`, and gives it to `prove`. With `room`, each part is first
    /// padded with zeros to that many instances.
    pub(crate) fn next<T>(
        &mut self,
        index: u64,
        room: Option<&[u64]>,
        prove: impl FnOnce(Fed<'a, '_>) -> Result<T, Failure>,
    ) -> Result<T, Error> {
        let extent = Extent::new(self.statement, self.header.cut().range(index))?;
        let circuits = extent.parts().iter().map(|part| part.circuit());
        let lens =
            circuits.chain([flock_circuits::Hash::Blake3.circuit()]).map(|c| c.input_bytes());
        let padded =
            Vec::from_iter(lens.zip(room.unwrap_or_default()).map(|(len, &n)| len * n as usize));
        if self.records.is_empty() {
            // A buffer that grew would leave a copy of secrets behind.
            self.records.extend(padded.iter().map(|&len| Vec::with_capacity(len)));
        }
        self.records.iter_mut().skip(extent.parts().len()).for_each(Zeroize::zeroize);
        let extent = extent.read(self.witness, &mut self.records)?;
        if self.key.is_some() {
            extent.check_worst_case()?;
        }
        let after = self.seal(crossing::advance(&self.before, &extent, &self.records)?);
        let ends = [&self.before, &after];
        let seals = segments::seal_records(ends);
        let mut own = Vec::with_capacity(seals.len().max(padded.last().copied().unwrap_or(0)));
        own.extend_from_slice(&seals);
        self.records.push(own);

        let lens = Vec::from_iter(self.records.iter().map(Vec::len));
        for (records, &len) in self.records.iter_mut().zip(&padded) {
            records.resize(len.max(records.len()), 0);
        }
        let has_instance = |&part: &usize| match room {
            Some(room) => room[part] > 0,
            None if part < extent.parts().len() => extent.count(part) > 0,
            None => !seals.is_empty(),
        };
        let inputs = (0..lens.len()).filter(has_instance).map(|part| &self.records[part][..]);
        let context = &self.header.context_of(index, ends, &extent.sizes());
        match prove(Fed { extent: &extent, ends, context, inputs: &Vec::from_iter(inputs) }) {
            Ok(proof) => {
                self.before = after;
                Ok(proof)
            }
            Err(Failure::Other(error)) => Err(error),
            Err(Failure::Terse(terse)) => {
                self.records.iter_mut().zip(lens).for_each(|(records, len)| records.truncate(len));
                let (place, records) = ((index, self.key.is_some()), &self.records);
                let present = (0..records.len()).filter(has_instance).collect();
                Err(mismatch::explain(place, terse, &self.before, (&extent, present), records))
            }
        }
    }

    /// A streamed witness learns only at a message's end that the message has changed.
    pub(crate) fn finish(self) -> Result<(), Error> {
        let rest = self.before.position()..self.header.cut().instances();
        Ok(self.witness.skip_items(self.statement, rest)?)
    }
}

impl Drop for Feed<'_, '_> {
    fn drop(&mut self) {
        if self.key.is_some() {
            self.records.zeroize();
        }
    }
}
