//! The witness of a crowned tree, made while that of the original is read once.

use std::ops::Range;

use super::Crowned;
use crate::merkle::Value;
use crate::{Compound, Error, ItemWitness, Statement};

pub(super) struct Permuted<'w> {
    layout: &'w Crowned<'w>,
    original: &'w mut dyn ItemWitness,
    /// The original's first unread instance, and its records that were read last.
    position: u64,
    read: [Vec<u8>; 1],
    /// The subtrees passed, the digest of their roots, and the segment of the last that was not skipped.
    passed: u64,
    digest: Value,
    segment: Vec<u8>,
    /// The records of the crown so far.
    crown: Vec<u8>,
}

impl<'w> Permuted<'w> {
    pub(super) fn new(layout: &'w Crowned<'w>, original: &'w mut dyn ItemWitness) -> Self {
        let (read, segment, crown) = Default::default();
        Self { layout, original, position: 0, read, passed: 0, digest: [0; 32], segment, crown }
    }

    /// Moves on to `instances` of the original, and reads them.
    fn read(&mut self, instances: Range<u64>) -> Result<(), Error> {
        let (statement, len) = (self.layout.original, self.layout.circuit().input_bytes() as u64);
        let skipped = std::mem::replace(&mut self.position, instances.end)..instances.start;
        self.original.skip_items(statement, skipped)?;
        self.read[0].clear();
        self.original.read_items(statement, instances.clone(), &mut self.read)?;
        Error::size("bytes of records", (instances.end - instances.start) * len, self.read[0].len())
    }

    /// Adds the original's `instances` to the crown.
    fn keep(&mut self, instances: Range<u64>) -> Result<(), Error> {
        self.read(instances).map(|()| self.crown.extend(&self.read[0]))
    }

    /// Passes the next subtree. Unless it `is_wanted`, only its root is read.
    fn pass(&mut self, is_wanted: bool) -> Result<(), Error> {
        let (Crowned { subtree, .. }, circuit) = (self.layout, self.layout.circuit());
        let (gap, len) = (self.layout.gap(self.passed), circuit.input_bytes());
        let root = subtree.original_root();
        let wanted = if is_wanted { 0..subtree.original_len() } else { root..root + 1 };
        self.keep(gap.clone())?;
        self.read(gap.end + wanted.start..gap.end + wanted.end)?;

        let value = |record: &[u8]| *circuit.evaluate(record).first_chunk().expect("a hash");
        let root = value(&self.read[0][(root - wanted.start) as usize * len..][..len]);
        let absorber = subtree.absorber().records([root, self.digest]);
        (self.digest, self.passed) = (value(&absorber[absorber.len() - len..]), self.passed + 1);
        self.crown.extend(&absorber);
        if is_wanted {
            self.segment.resize(subtree.len() as usize * len, 0);
            let absorber = absorber.chunks(len).zip((0..).map(|k| subtree.instance(0, k)));
            for (record, place) in self.read[0].chunks(len).zip(subtree.places()).chain(absorber) {
                self.segment[place as usize * len..][..len].copy_from_slice(record);
            }
        }
        Ok(())
    }
}

impl ItemWitness for Permuted<'_> {
    fn read_items(
        &mut self,
        _: &dyn Compound,
        mut items: Range<u64>,
        records: &mut [Vec<u8>],
    ) -> Result<(), Error> {
        let (layout, size) = (self.layout, self.layout.subtree.len());
        let len = layout.circuit().input_bytes();
        while !items.is_empty() {
            let subtree = layout.subtrees.min(items.start / size);
            while self.passed < layout.subtrees.min(subtree + 1) {
                self.pass(self.passed == subtree)?;
            }
            let first = subtree * size;
            let (from, end) = if subtree < layout.subtrees {
                (&self.segment, items.end.min(first + size))
            } else {
                let missing = (items.end - first).saturating_sub((self.crown.len() / len) as u64);
                let start = self.position.max(layout.gap(subtree).start);
                self.keep(start..start + missing)?;
                (&self.crown, items.end)
            };
            let [from_byte, to_byte] = [items.start, end].map(|at| (at - first) as usize * len);
            records[0].extend(&from[from_byte..to_byte]);
            items.start = end;
        }
        Ok(())
    }

    /// The next read catches up. At the end there is none, and the original may still have to find
    /// that its message has changed.
    fn skip_items(&mut self, _: &dyn Compound, items: Range<u64>) -> Result<(), Error> {
        let end = self.layout.original.count();
        if items.end == self.layout.count() { self.read(end..end) } else { Ok(()) }
    }
}
