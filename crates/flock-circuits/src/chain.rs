//! The `chain` statement: one hash, applied over and over.

use std::ops::Range;

use flock_r1cs::{Circuit, Rule};

use crate::encoding::{Reader, Writer};
use crate::hashes::Trace;
use crate::names::named;
use crate::rules::{Rules, Stride, input, output};
use crate::witness::{Cursor, count_records};
use crate::{Error, Hash, Statement, Witness, keccak, limits, native};

/// One step of a [`Chain`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ChainHash {
    /// SHA-256 of 32 bytes.
    Sha256,
    /// BLAKE3 of 32 bytes.
    Blake3,
    /// Keccak-256 of 32 bytes.
    Keccak256,
    /// SHA3-256 of 32 bytes.
    Sha3_256,
    /// The bare permutation Keccak-f\[1600\] on 200 bytes.
    KeccakF,
}

named!(ChainHash, "hash", {
    Sha256 => "sha256",
    Blake3 => "blake3",
    Keccak256 => "keccak256",
    Sha3_256 => "sha3-256",
    KeccakF => "keccak-f",
});

impl ChainHash {
    /// The circuit of one step.
    pub fn circuit(self) -> &'static Circuit {
        self.standard().map_or_else(keccak::circuit, Hash::circuit)
    }

    /// The length of the chain's values.
    pub fn value_bytes(self) -> usize {
        if self == Self::KeccakF { 200 } else { 32 }
    }

    fn standard(self) -> Option<Hash> {
        match self {
            Self::Sha256 => Some(Hash::Sha256),
            Self::Blake3 => Some(Hash::Blake3),
            Self::Keccak256 => Some(Hash::Keccak256),
            Self::Sha3_256 => Some(Hash::Sha3_256),
            Self::KeccakF => None,
        }
    }

    /// The bytes of an input record that hold the value. All others are the same in every step.
    fn value_range(self) -> Range<usize> {
        let start = self.standard().map_or(0, Hash::message_offset);
        start..start + self.value_bytes()
    }

    /// Turns the input record of one step into that of the next.
    fn step(self, record: &mut [u8]) {
        let value = match self {
            Self::Sha256 => &native::sha256(record)[..],
            Self::Blake3 => &native::blake3(record),
            Self::Keccak256 | Self::Sha3_256 => &native::keccak(record)[..32],
            Self::KeccakF => &native::keccak(record),
        };
        record[self.value_range()].copy_from_slice(value);
    }
}

/// "Applying `hash` `steps` times to `start` gives `end`." Instance `i` is step `i`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chain {
    hash: ChainHash,
    start: Vec<u8>,
    steps: u64,
    end: Vec<u8>,
}

impl Chain {
    pub(crate) const KIND: &str = "chain";

    /// The statement with these public values, true or not.
    pub fn new(hash: ChainHash, start: &[u8], steps: u64, end: &[u8]) -> Result<Self, Error> {
        Error::size("bytes in the start", hash.value_bytes() as u64, start.len())?;
        Error::size("bytes in the end", hash.value_bytes() as u64, end.len())?;
        Error::limit("steps", steps, limits::INSTANCES)?;
        Ok(Self { hash, start: start.to_vec(), steps, end: end.to_vec() })
    }

    /// Runs the chain, and returns the true statement and its witness.
    pub fn compute(
        hash: ChainHash,
        start: &[u8],
        steps: u64,
    ) -> Result<(Self, impl Witness + Send + use<>), Error> {
        let mut chain = Self::new(hash, start, steps, start)?;
        let first = match hash.standard() {
            Some(hash) => Trace::new(hash, 32).next(&mut &*start).map_err(Error::Read)?.to_vec(),
            None => start.to_vec(),
        };
        let interval =
            (steps * start.len() as u64).div_ceil(limits::CHECKPOINT_BYTES).next_power_of_two();
        let mut checkpoints = Vec::with_capacity(steps.div_ceil(interval) as usize * start.len());
        let mut record = first.clone();
        for step in 0..steps {
            if step & (interval - 1) == 0 {
                checkpoints.extend_from_slice(&record[hash.value_range()]);
            }
            hash.step(&mut record);
        }
        chain.end.copy_from_slice(&record[hash.value_range()]);
        let cursor = Cursor::new(steps);
        Ok((chain, Steps { hash, interval, checkpoints, record: first, at: 0, cursor }))
    }

    /// The function of one step.
    pub fn hash(&self) -> ChainHash {
        self.hash
    }

    /// The first value.
    pub fn start(&self) -> &[u8] {
        &self.start
    }

    /// The number of steps.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The last value.
    pub fn end(&self) -> &[u8] {
        &self.end
    }

    pub(crate) fn decode(reader: &mut Reader) -> Result<Self, Error> {
        Self::new(reader.text()?.parse()?, reader.bytes()?, reader.number()?, reader.bytes()?)
    }
}

impl Statement for Chain {
    fn circuit(&self) -> &Circuit {
        self.hash.circuit()
    }

    fn count(&self) -> u64 {
        self.steps
    }

    fn rules(&self, instances: Range<u64>) -> Vec<Rule> {
        let Some(last) = self.steps.checked_sub(1) else { return Vec::new() };
        let mut rules = Rules::new(instances, self.steps);
        if let Some(hash) = self.hash.standard() {
            hash.constrain(&mut rules, Stride::consecutive(0, self.steps), 32);
        }
        let value = input(self.hash.value_range().start);
        rules.pin(Stride::one(0), value, &self.start);
        rules.link((Stride::consecutive(0, last), output(0)), (1, value), self.start.len());
        rules.pin(Stride::one(last), output(0), &self.end);
        rules.finish()
    }

    fn to_bytes(&self) -> Vec<u8> {
        let mut writer = Writer::new(Self::KIND);
        writer.bytes(self.hash.name().as_bytes());
        writer.bytes(&self.start).number(self.steps).bytes(&self.end).finish()
    }

    fn check(&self) -> Result<(), Error> {
        if self.steps == 0 && self.start != self.end {
            return Err(Error::False("a chain of no steps ends where it starts"));
        }
        Ok(())
    }
}

/// The witness of a chain.
struct Steps {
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

    fn skip(&mut self, count: u64) -> Result<(), Error> {
        self.cursor.advance(count).map(drop)
    }
}
