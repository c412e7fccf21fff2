//! Inputs that are meant to be the prover's choice.

use std::ops::Range;

use flock_r1cs::{Circuit, PortRange};

use crate::Error;

/// Declares that the prover chooses some inputs in each of some instances.
///
/// It constrains nothing and hides nothing. It tells a deliberate choice from a forgotten rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Secret {
    ports: PortRange,
    instances: Range<u64>,
}

impl Secret {
    /// The inputs `ports` in each of `instances`.
    pub fn new(ports: PortRange, instances: Range<u64>) -> Self {
        Self { ports, instances }
    }

    /// The inputs.
    pub fn ports(&self) -> PortRange {
        self.ports
    }

    /// The instances.
    pub fn instances(&self) -> Range<u64> {
        self.instances.clone()
    }

    /// Checks that it names only inputs of `circuit`, and instances below `count`.
    pub(crate) fn validate(&self, circuit: &Circuit, count: u64) -> Result<(), Error> {
        if !self.ports.is_input() || self.ports.bits().end > circuit.input_bits() {
            return Err(Error::Malformed("a secret is not a range of inputs"));
        }
        if self.instances.start > self.instances.end || self.instances.end > count {
            return Err(Error::Malformed("a secret is not in a range of instances"));
        }
        Ok(())
    }
}
