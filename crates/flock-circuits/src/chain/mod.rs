//! The `chain` statement: one hash, applied over and over.

mod hash;
mod steps;

use std::ops::Range;

use flock_r1cs::{Circuit, Rule};
use flock_statement::encoding::{Reader, Writer};
use flock_statement::sealed::{BuiltIn, Token};
use flock_statement::{Rules, Stride, input, output};
pub use hash::ChainHash;
use steps::Steps;

use crate::{Error, Statement, Witness, limits, regular};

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
        Self::compute_observed(hash, start, steps, &|| ())
    }

    /// The same, with a call of `observer` after every 2^16 steps.
    #[doc(hidden)]
    pub fn compute_observed(
        hash: ChainHash,
        start: &[u8],
        steps: u64,
        observer: &dyn Fn(),
    ) -> Result<(Self, impl Witness + Send + use<>), Error> {
        let mut chain = Self::new(hash, start, steps, start)?;
        let witness = Steps::run(hash, &mut chain.end, steps, observer)?;
        Ok((chain, witness))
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

    fn has_ranged_rules(&self) -> bool {
        true
    }

    fn regular_segments(&self, segment_size: u64) -> Vec<Range<u64>> {
        Vec::from_iter(regular::inside(0..self.steps, segment_size))
    }

    fn built_in(&self, _: Token) -> Option<&dyn BuiltIn> {
        Some(self)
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

impl BuiltIn for Chain {}
