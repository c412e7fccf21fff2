//! Inputs that are meant to be the prover's choice.

use std::ops::Range;

use flock_r1cs::PortRange;

use crate::{Error, Part};

/// Declares that the prover chooses some inputs in each of some instances.
///
/// It constrains nothing and hides nothing. It tells a deliberate choice from a forgotten rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Secret {
    part: usize,
    ports: PortRange,
    instances: Range<u64>,
}

impl Secret {
    /// The inputs `ports` in each of `instances`.
    pub fn new(ports: PortRange, instances: Range<u64>) -> Self {
        Self { part: 0, ports, instances }
    }

    /// The same in one `part` of a [`Compound`](crate::Compound) statement, in place of the first.
    #[must_use]
    pub fn in_part(self, part: usize) -> Self {
        Self { part, ..self }
    }

    /// The part.
    pub fn part(&self) -> usize {
        self.part
    }

    /// The inputs.
    pub fn ports(&self) -> PortRange {
        self.ports
    }

    /// The instances.
    pub fn instances(&self) -> Range<u64> {
        self.instances.clone()
    }

    /// Checks that it names only inputs and instances of one of `parts`.
    pub(crate) fn validate(&self, parts: &[Part]) -> Result<(), Error> {
        let part = parts.get(self.part).ok_or(Error::Malformed("a secret names no part"))?;
        let (circuit, count) = (part.circuit(), part.count());
        if !self.ports.is_input() || self.ports.bits().end > circuit.input_bits() {
            return Err(Error::Malformed("a secret is not a range of inputs"));
        }
        if self.instances.start > self.instances.end || self.instances.end > count {
            return Err(Error::Malformed("a secret is not in a range of instances"));
        }
        Ok(())
    }
}
