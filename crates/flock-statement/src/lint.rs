//! Finds the inputs that the prover can choose although nobody meant it to.

use std::fmt;
use std::ops::Range;

use flock_r1cs::{Port, PortRange};

use crate::flow::Flow;
use crate::{Error, Statement};

/// Inputs that no rule settles and no [`Secret`](crate::Secret) declares, in each of some instances.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unconstrained {
    instances: Range<u64>,
    ports: PortRange,
    named: String,
}

impl Unconstrained {
    /// The instances.
    pub fn instances(&self) -> Range<u64> {
        self.instances.clone()
    }

    /// The inputs.
    pub fn ports(&self) -> PortRange {
        self.ports
    }
}

impl fmt::Display for Unconstrained {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.instances {
            Range { start, end } if end - start == 1 => {
                write!(f, "{} of instance {start}", self.named)
            }
            _ => write!(f, "{} of instances {:?}", self.named, self.instances),
        }
    }
}

/// Lists every input bit of `statement` that is neither constrained nor declared secret. Test that
/// there are none.
///
/// A bit is constrained if some row gives it from a public value, outputs, and inputs that are
/// themselves constrained or declared. So two IVs that are only tied to each other are both listed.
/// Rows are taken one at a time and gates are not looked at, so a bit that only several rows
/// together or the circuit itself would fix is listed too.
///
/// It lists the whole statement, and refuses one of more than 2^32 ports over all its instances.
pub fn unconstrained_inputs(statement: &dyn Statement) -> Result<Vec<Unconstrained>, Error> {
    let (circuit, count) = (statement.circuit(), statement.count());
    let (known, mut found, mut start) = (Flow::run(statement, None)?.known, Vec::new(), 0);
    while start < count {
        let record = known.record(start);
        let end = (start..count).find(|&next| known.record(next) != record).unwrap_or(count);
        let is_known = |bit: &usize| record[bit / 8] >> (bit % 8) & 1 == 1;
        let mut bits = 0..circuit.input_bits();
        while let Some(first) = bits.find(|bit| !is_known(bit)) {
            let width = bits.find(is_known).unwrap_or(circuit.input_bits()) - first;
            let ports = PortRange::new(Port::Input(first), width);
            found.push(Unconstrained {
                instances: start..end,
                ports,
                named: circuit.describe(ports),
            });
        }
        start = end;
    }
    Ok(found)
}

/// Refuses a statement that has [`unconstrained_inputs`].
pub(crate) fn deny(statement: &dyn Statement) -> Result<(), Error> {
    let found = unconstrained_inputs(statement)?;
    if found.is_empty() { Ok(()) } else { Err(Error::Unconstrained(found)) }
}
