//! The witness of both Merkle statements: the children of each node.

use std::io::Read;

use flock_gadgets::Trace;
use flock_statement::{Cursor, count_records};

use super::{Scheme, Value};
use crate::{Error, Witness};

pub(super) struct Nodes {
    scheme: Scheme,
    children: Vec<[Value; 2]>,
    /// The node whose records were made last, and those records.
    current: Option<u64>,
    records: Vec<u8>,
    cursor: Cursor,
}

impl Nodes {
    pub(super) fn new(scheme: Scheme, children: Vec<[Value; 2]>) -> Self {
        let cursor = Cursor::new(children.len() as u64 * scheme.node_size());
        Self { scheme, children, current: None, records: Vec::new(), cursor }
    }
}

impl Scheme {
    /// The input records of the node with these `children`.
    pub(super) fn node_records(self, children: &[Value; 2]) -> Vec<u8> {
        const WHOLE: &str = "a message of its own length";
        let (hash, prefix) = (self.hash(), self.prefix());
        let mut message = prefix.chain(children.as_flattened());
        let mut trace = Trace::new(hash, prefix.len() as u64 + 64);
        let mut records = Vec::with_capacity(self.node_size() as usize * hash.record_bytes());
        while trace.remaining() > 0 {
            records.extend(trace.next_record(&mut message).expect(WHOLE));
        }
        if self == Self::Bitcoin {
            records
                .extend(Trace::new(hash, 32).next_record(&mut &trace.digest()[..]).expect(WHOLE));
        }
        records
    }
}

impl Witness for Nodes {
    fn record_bytes(&self) -> usize {
        self.scheme.hash().record_bytes()
    }

    fn fill(&mut self, records: &mut [u8]) -> Result<(), Error> {
        let (len, size) = (self.record_bytes(), self.scheme.node_size());
        let first = self.cursor.advance(count_records(records, len)?)?;
        for (record, instance) in records.chunks_exact_mut(len).zip(first..) {
            if self.current.replace(instance / size) != Some(instance / size) {
                self.records = self.scheme.node_records(&self.children[(instance / size) as usize]);
            }
            record.copy_from_slice(&self.records[(instance % size) as usize * len..][..len]);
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
