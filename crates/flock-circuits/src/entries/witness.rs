//! The witness of entries, which hashes each again from the public state before it.

use flock_gadgets::{Trace, native};
use flock_statement::{Cursor, count_records};

use super::Entries;
use crate::{Error, Hash, Statement, Witness};

pub(super) struct Hashes {
    statement: Entries,
    cursor: Cursor,
    /// The entry that is being hashed, how many of its plain steps are done, and the state after them.
    entry: usize,
    steps: u64,
    state: [u8; 32],
}

impl Hashes {
    pub(super) fn new(statement: Entries) -> Self {
        let (cursor, state) = (Cursor::new(statement.count()), statement.start);
        Self { statement, cursor, entry: 0, steps: 0, state }
    }

    /// Writes the record of `instance`, which is past all those written before.
    fn write(&mut self, instance: u64, record: &mut [u8]) -> std::io::Result<()> {
        if instance >= self.statement.firsts[self.entry + 1] {
            self.entry = self.statement.entry_at(instance);
            (self.steps, self.state) = (0, self.statement.state_before(self.entry));
        }
        let entry = self.statement.entries[self.entry];
        let offset = instance - self.statement.firsts[self.entry];
        while self.steps < offset.min(entry.plain_steps()) {
            (self.steps, self.state) = (self.steps + 1, Hash::Sha256.digest(&self.state));
        }
        let Some(mixin) = entry.mixin.filter(|_| offset >= entry.plain_steps()) else {
            record.copy_from_slice(Trace::new(Hash::Sha256, 32).next_record(&mut &self.state[..])?);
            (self.steps, self.state) = (self.steps + 1, native::sha256(record));
            return Ok(());
        };
        let (message, mut trace) = ([self.state, mixin], Trace::new(Hash::Sha256, 64));
        let mut message = message.as_flattened();
        for _ in entry.plain_steps()..=offset {
            record.copy_from_slice(trace.next_record(&mut message)?);
        }
        Ok(())
    }
}

impl Witness for Hashes {
    fn record_bytes(&self) -> usize {
        Hash::Sha256.record_bytes()
    }

    fn fill(&mut self, records: &mut [u8]) -> Result<(), Error> {
        let first = self.cursor.advance(count_records(records, self.record_bytes())?)?;
        let mut records = records.chunks_exact_mut(self.record_bytes()).zip(first..);
        records.try_for_each(|(record, at)| self.write(at, record)).map_err(Error::Read)
    }

    fn records_left(&self) -> Option<u64> {
        Some(self.cursor.left())
    }

    fn skip(&mut self, count: u64) -> Result<(), Error> {
        self.cursor.advance(count).map(drop)
    }
}
