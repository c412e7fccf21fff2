//! Finds the inputs that the prover can choose although nobody meant it to.

use std::fmt;
use std::ops::Range;

use flock_r1cs::{Port, PortRange};

use crate::propagate::Propagation;
use crate::{Compound, Error, Extent};

/// Inputs that no rule settles and no [`Secret`](crate::Secret) declares, in each of some instances.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unconstrained {
    /// It is named only if the statement has several.
    part: Option<usize>,
    instances: Range<u64>,
    ports: PortRange,
    named: String,
}

impl Unconstrained {
    /// The part.
    pub fn part(&self) -> usize {
        self.part.unwrap_or(0)
    }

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
        }?;
        self.part.map_or(Ok(()), |part| write!(f, " of part {part}"))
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
/// A bit in a flow's field is constrained if the other side of the bus has it constrained, or public,
/// in every tuple with that tag. Instances there that pass the bit on as they got it do not count. A
/// flow with an enable port constrains only where a disabled instance is idle: all flows of its part
/// have that port, and no row links the part to anything. An enable input is an input like any other.
///
/// It lists the whole statement, and refuses one of more than 2^32 ports over all its instances.
pub fn unconstrained_inputs(statement: &dyn Compound) -> Result<Vec<Unconstrained>, Error> {
    unconstrained_in(&Extent::whole(statement)?)
}

/// The same for a `whole` statement with given [sizes](Extent::read), as its
/// [local rules](Compound::local_rules) may need.
pub fn unconstrained_in(whole: &Extent) -> Result<Vec<Unconstrained>, Error> {
    if whole.items() != (0..whole.statement().items()) {
        return Err(Error::Malformed("inputs are followed only through a whole statement"));
    }
    let (parts, mut found) = (Propagation::run(whole, None)?.parts, Vec::new());
    for (index, state) in parts.iter().enumerate() {
        let (part, circuit, known) =
            ((parts.len() > 1).then_some(index), state.circuit, &state.known);
        let (count, mut start) = (state.count, 0);
        while start < count {
            let record = known.record(start);
            let end = (start..count).find(|&next| known.record(next) != record).unwrap_or(count);
            let is_known = |bit: &usize| record[bit / 8] >> (bit % 8) & 1 == 1;
            let mut bits = 0..circuit.input_bits();
            while let Some(first) = bits.find(|bit| !is_known(bit)) {
                let width = bits.find(is_known).unwrap_or(circuit.input_bits()) - first;
                let ports = PortRange::new(Port::Input(first), width);
                let named = circuit.describe(ports);
                found.push(Unconstrained { part, instances: start..end, ports, named });
            }
            start = end;
        }
    }
    Ok(found)
}

/// Refuses a statement that has [`unconstrained_inputs`].
pub(crate) fn deny(statement: &dyn Compound) -> Result<(), Error> {
    let found = unconstrained_inputs(statement)?;
    if found.is_empty() { Ok(()) } else { Err(Error::Unconstrained(found)) }
}
