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

    fn make_records(&mut self, node: u64) -> std::io::Result<()> {
        let (hash, prefix) = (self.scheme.hash(), self.scheme.prefix());
        let mut message = prefix.chain(self.children[node as usize].as_flattened());
        let mut trace = Trace::new(hash, prefix.len() as u64 + 64);
        self.records.clear();
        while trace.remaining() > 0 {
            self.records.extend_from_slice(trace.next_record(&mut message)?);
        }
        if self.scheme == Scheme::Bitcoin {
            self.records
                .extend_from_slice(Trace::new(hash, 32).next_record(&mut &trace.digest()[..])?);
        }
        self.current = Some(node);
        Ok(())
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
            if self.current != Some(instance / size) {
                self.make_records(instance / size).map_err(Error::Read)?;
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
