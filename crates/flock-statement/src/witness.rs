//! Witnesses: the inputs of a statement's instances, as a stream.

use std::borrow::Cow;

use flock_r1cs::Circuit;

use crate::Error;

/// The input records of a statement's instances, in order. After an error it is of no further use.
pub trait Witness {
    /// The length of one record, which is the circuit's [`input_bytes`](Circuit::input_bytes).
    fn record_bytes(&self) -> usize;

    /// Overwrites `records` with as many of the next records as it holds.
    fn fill(&mut self, records: &mut [u8]) -> Result<(), Error>;

    /// How many records are still unread, if that is known. The prover refuses a witness with more
    /// than its statement has instances. Of one that does not know, it reads what it needs.
    fn records_left(&self) -> Option<u64> {
        None
    }

    /// Passes over the next `count` records.
    fn skip(&mut self, count: u64) -> Result<(), Error> {
        let mut record = vec![0; self.record_bytes()];
        (0..count).try_for_each(|_| self.fill(&mut record))
    }

    /// The next `count` records, in a new buffer.
    fn next_records(&mut self, count: usize) -> Result<Vec<u8>, Error> {
        let len = self.record_bytes();
        Error::limit("records", count as u64, (isize::MAX as usize / len.max(1)) as u64)?;
        let mut records = vec![0; count * len];
        self.fill(&mut records)?;
        Ok(records)
    }
}

macro_rules! forward {
    ($($pointer:ty),*) => {$(
        impl<W: Witness + ?Sized> Witness for $pointer {
            fn record_bytes(&self) -> usize {
                (**self).record_bytes()
            }

            fn fill(&mut self, records: &mut [u8]) -> Result<(), Error> {
                (**self).fill(records)
            }

            fn records_left(&self) -> Option<u64> {
                (**self).records_left()
            }

            fn skip(&mut self, count: u64) -> Result<(), Error> {
                (**self).skip(count)
            }
        }
    )*};
}

forward!(&mut W, Box<W>);

/// A witness whose records are all in memory.
#[derive(Clone, Debug)]
pub struct Records<'a> {
    bytes: Cow<'a, [u8]>,
    record_bytes: usize,
    cursor: Cursor,
}

impl<'a> Records<'a> {
    /// The concatenated input records `bytes` of `circuit`.
    pub fn new(circuit: &Circuit, bytes: impl Into<Cow<'a, [u8]>>) -> Result<Self, Error> {
        let (bytes, record_bytes) = (bytes.into(), circuit.input_bytes());
        let count = count_records(&bytes, record_bytes)?;
        Ok(Self { bytes, record_bytes, cursor: Cursor::new(count) })
    }
}

impl Witness for Records<'_> {
    fn record_bytes(&self) -> usize {
        self.record_bytes
    }

    fn fill(&mut self, records: &mut [u8]) -> Result<(), Error> {
        let first = self.cursor.advance(count_records(records, self.record_bytes)?)? as usize;
        records.copy_from_slice(&self.bytes[first * self.record_bytes..][..records.len()]);
        Ok(())
    }

    fn records_left(&self) -> Option<u64> {
        Some(self.cursor.left())
    }

    fn skip(&mut self, count: u64) -> Result<(), Error> {
        self.cursor.advance(count).map(drop)
    }
}

/// How far a witness has been read.
#[derive(Clone, Debug)]
pub struct Cursor {
    next: u64,
    count: u64,
}

impl Cursor {
    /// The start of a witness of `count` records.
    pub fn new(count: u64) -> Self {
        Self { next: 0, count }
    }

    /// The number of records not yet passed.
    pub fn left(&self) -> u64 {
        self.count - self.next
    }

    /// Moves past `records` records, and returns the number of the first.
    pub fn advance(&mut self, records: u64) -> Result<u64, Error> {
        if records > self.left() {
            return Err(Error::Exhausted);
        }
        self.next += records;
        Ok(self.next - records)
    }
}

/// The number of records of `record` bytes that make up `bytes`.
pub fn count_records(bytes: &[u8], record: usize) -> Result<u64, Error> {
    if !bytes.len().is_multiple_of(record) {
        return Err(Error::PartialRecord { record, found: bytes.len() });
    }
    Ok((bytes.len() / record.max(1)) as u64)
}
