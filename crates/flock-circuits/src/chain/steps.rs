//! The witness of a chain, which keeps some of its values and hashes again from those.

use flock_gadgets::Trace;
use flock_statement::{Cursor, count_records};

use super::ChainHash;
use crate::{Error, Witness, limits};

pub(super) struct Steps {
    hash: ChainHash,
    /// The distance between checkpoints, a power of two.
    interval: u64,
    checkpoints: Vec<u8>,
    /// The record of step `at`.
    record: Vec<u8>,
    at: u64,
    cursor: Cursor,
}

impl Steps {
    /// Takes `value` from the chain's start to its end.
    pub(super) fn run(
        hash: ChainHash,
        value: &mut [u8],
        steps: u64,
        observer: &dyn Fn(),
    ) -> Result<Self, Error> {
        let first = match hash.standard() {
            Some(hash) => {
                Trace::new(hash, 32).next_record(&mut &*value).map_err(Error::Read)?.to_vec()
            }
            None => value.to_vec(),
        };
        let interval =
            (steps * value.len() as u64).div_ceil(limits::CHECKPOINT_BYTES).next_power_of_two();
        let mut checkpoints = Vec::with_capacity(steps.div_ceil(interval) as usize * value.len());
        let mut record = first.clone();
        for step in 0..steps {
            if step & (interval - 1) == 0 {
                checkpoints.extend_from_slice(&record[hash.value_range()]);
            }
            hash.step(&mut record);
            if step as u16 == u16::MAX {
                observer();
            }
        }
        value.copy_from_slice(&record[hash.value_range()]);
        Ok(Self { hash, interval, checkpoints, record: first, at: 0, cursor: Cursor::new(steps) })
    }

    /// Moves on to the record of `step`, from the last checkpoint if that is nearer.
    fn seek(&mut self, step: u64) {
        let len = self.hash.value_bytes();
        let value = &mut self.record[self.hash.value_range()];
        let checkpoint = step >> self.interval.ilog2();
        if checkpoint * self.interval > self.at {
            value.copy_from_slice(&self.checkpoints[checkpoint as usize * len..][..len]);
            self.at = checkpoint * self.interval;
        }
        (self.at..step).for_each(|_| self.hash.step(&mut self.record));
        self.at = step;
    }
}

impl Witness for Steps {
    fn record_bytes(&self) -> usize {
        self.record.len()
    }

    fn fill(&mut self, records: &mut [u8]) -> Result<(), Error> {
        let first = self.cursor.advance(count_records(records, self.record.len())?)?;
        for (record, step) in records.chunks_exact_mut(self.record.len()).zip(first..) {
            self.seek(step);
            record.copy_from_slice(&self.record);
        }
        Ok(())
    }

    fn records_left(&self) -> Option<u64> {
        Some(self.cursor.left())
    }

    fn skip(&mut self, count: u64) -> Result<(), Error> {
        self.cursor.advance(count).map(drop)
    }
}
