//! The witness of a `hash` statement, made while its messages are read.

use std::io::{self, Read};

use flock_gadgets::Trace;
use flock_statement::{Cursor, count_records};

use super::Preimages;
use crate::{Error, Hash, Statement, Witness};

pub(super) struct Stream<R, F> {
    hash: Hash,
    /// The length of each message, and its digest if the message may have changed.
    expected: Vec<(u64, Option<[u8; 32]>)>,
    open: F,
    /// The message that the next record belongs to.
    message: usize,
    /// That message, if it has been opened.
    current: Option<(R, Trace)>,
    cursor: Cursor,
}

impl<R: Read, F: FnMut(usize) -> io::Result<R>> Stream<R, F> {
    /// For messages that are read a second time, and may have changed.
    pub(super) fn checking(statement: &Preimages, open: F) -> Self {
        let expected = statement.messages.iter().map(|m| (m.length, Some(m.digest))).collect();
        let cursor = Cursor::new(statement.count());
        Self { hash: statement.hash, expected, open, message: 0, current: None, cursor }
    }

    /// For the very bytes that the statement was computed from. It saves each last compression.
    pub(super) fn trusting(statement: &Preimages, open: F) -> Self {
        let mut stream = Self::checking(statement, open);
        stream.expected.iter_mut().for_each(|(_, digest)| *digest = None);
        stream
    }

    fn next(&mut self, record: &mut [u8]) -> Result<(), Error> {
        let message = self.message;
        let (length, digest) = self.expected[message];
        let failed = |source: io::Error| match source.kind() {
            io::ErrorKind::UnexpectedEof => Error::Changed { message },
            _ => Error::Reread { message, source },
        };
        let (reader, trace) = match &mut self.current {
            Some(current) => current,
            closed => closed
                .insert(((self.open)(message).map_err(failed)?, Trace::new(self.hash, length))),
        };
        record.copy_from_slice(trace.next_record(reader).map_err(failed)?);
        if trace.remaining() > 0 {
            return Ok(());
        }
        let changed = match (digest, reader.read_exact(&mut [0])) {
            (None, _) => Ok(false),
            (_, Ok(())) => Ok(true),
            (Some(digest), Err(end)) if end.kind() == io::ErrorKind::UnexpectedEof => {
                Ok(trace.digest() != digest)
            }
            (_, Err(source)) => Err(failed(source)),
        };
        (self.current, self.message) = (None, message + 1);
        if changed? { Err(Error::Changed { message }) } else { Ok(()) }
    }
}

impl<R: Read, F: FnMut(usize) -> io::Result<R>> Witness for Stream<R, F> {
    fn record_bytes(&self) -> usize {
        self.hash.record_bytes()
    }

    fn fill(&mut self, records: &mut [u8]) -> Result<(), Error> {
        let len = self.record_bytes();
        self.cursor.advance(count_records(records, len)?)?;
        let filled = records.chunks_exact_mut(len).try_for_each(|record| self.next(record));
        filled.inspect_err(|_| self.cursor = Cursor::new(0))
    }

    fn records_left(&self) -> Option<u64> {
        Some(self.cursor.left())
    }

    fn skip(&mut self, mut count: u64) -> Result<(), Error> {
        self.cursor.advance(count)?;
        let mut record = vec![0; self.record_bytes()];
        while count > 0 {
            let whole = self.hash.instances(self.expected[self.message].0);
            if self.current.is_none() && whole <= count {
                self.message += 1;
                count -= whole;
            } else {
                self.next(&mut record).inspect_err(|_| self.cursor = Cursor::new(0))?;
                count -= 1;
            }
        }
        Ok(())
    }
}
