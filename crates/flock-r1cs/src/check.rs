//! Checks a witness directly, row by row and tuple by tuple, to say what is wrong with it.

use std::collections::HashMap;
use std::fmt;

use flock_bus::Side;

use crate::relation::xor_bits;
use crate::{Error, Flow, Port, Relation, Rule, System, Tuple};

/// The input records and the output records of one part, each with its stride.
#[derive(Clone, Copy)]
pub(crate) struct PortBytes<'a>(pub(crate) [(&'a [u8], usize); 2]);

impl PortBytes<'_> {
    /// XORs `width` ports of `instance` into `sum`, which has just the bytes for them.
    fn add_to(self, sum: &mut [u8], instance: usize, port: Port, width: usize) {
        let ((records, stride), offset) = match port {
            Port::Input(offset) => (self.0[0], offset),
            Port::Output(offset) => (self.0[1], offset),
        };
        xor_bits(sum, &records[instance * stride..][..stride], offset, width);
    }

    fn field(self, instance: usize, (port, width): (Port, usize)) -> u128 {
        let mut bytes = [0; 16];
        self.add_to(&mut bytes[..width.div_ceil(8)], instance, port, width);
        u128::from_le_bytes(bytes)
    }

    pub(crate) fn is_enabled(self, flow: &Flow, instance: usize) -> bool {
        flow.enable().is_none_or(|port| self.field(instance, (port, 1)) == 1)
    }

    /// The fields that `instance` puts on the bus, if it is enabled.
    fn tuple(self, flow: &Flow, instance: usize) -> Option<Vec<u128>> {
        self.is_enabled(flow, instance)
            .then(|| flow.fields().iter().map(|&field| self.field(instance, field)).collect())
    }
}

/// A tuple that is on one side of the bus more often than on the other.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unmatched {
    /// The side that has it too often.
    pub side: Side,
    /// Its tag.
    pub tag: u64,
    /// Its fields, which may be secret. There are none where secrets are to be kept.
    pub fields: Vec<u128>,
    /// The part and the instance that it comes from, unless it is a public tuple.
    pub source: Option<(usize, u64)>,
}

impl From<&Tuple> for Unmatched {
    fn from(tuple: &Tuple) -> Self {
        Self { side: tuple.side(), tag: tuple.tag(), fields: tuple.fields().to_vec(), source: None }
    }
}

impl fmt::Display for Unmatched {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.source {
            Some((part, instance)) => write!(f, "instance {instance} of part {part}")?,
            None => write!(f, "the statement")?,
        }
        let [does, partner] = match self.side {
            Side::Send => ["sends", "receives"],
            Side::Receive => ["receives", "sends"],
        };
        write!(f, " {does} a tuple with tag {}", self.tag)?;
        if !self.fields.is_empty() {
            let fields: Vec<_> = self.fields.iter().map(|field| format!("{field:#x}")).collect();
            write!(f, " and fields ({})", fields.join(", "))?;
        }
        write!(f, " that nothing {partner}")
    }
}

impl Relation<'_> {
    /// Checks every rule against `inputs`, evaluating the circuit one gate at a time.
    pub fn check(&self, inputs: &[u8]) -> Result<(), Error> {
        self.check_length(inputs)?;
        let len = self.circuit().input_bytes();
        let record = |i: usize| &inputs[i * len..][..len];
        let outputs: Vec<u8> =
            (0..self.count()).flat_map(|i| self.circuit().evaluate(record(i))).collect();
        check_rules(
            self.rules(),
            &[PortBytes([(inputs, len), (&outputs, self.circuit().output_bytes())])],
        )
    }
}

impl System<'_> {
    /// Checks every rule, and the bus, against each part's `inputs`.
    pub fn check(&self, inputs: &[&[u8]]) -> Result<(), Error> {
        self.check_lengths(inputs)?;
        let parts = || self.parts().iter().zip(inputs);
        let outputs: Vec<_> = parts()
            .map(|(part, inputs)| part.circuit().evaluate_batch(part.count(), inputs))
            .collect();
        let ports = parts().zip(&outputs).map(|((part, inputs), outputs)| {
            PortBytes([
                (inputs, part.circuit().input_bytes()),
                (outputs, part.circuit().output_bytes()),
            ])
        });
        let ports: Vec<_> = ports.collect();
        check_rules(self.rules(), &ports)?;
        self.check_bus(&ports)
    }

    /// Checks that there is a part, and one record for each instance of each.
    pub(crate) fn check_lengths(&self, inputs: &[&[u8]]) -> Result<(), Error> {
        if self.parts().is_empty() {
            return Err(Error::NoInstances);
        } else if inputs.len() != self.parts().len() {
            return Err(Error::InputParts { expected: self.parts().len(), found: inputs.len() });
        }
        self.parts().iter().zip(inputs).try_for_each(|(part, inputs)| part.check_length(inputs))
    }

    /// Names the first tuple that its side has too often.
    pub(crate) fn check_bus(&self, ports: &[PortBytes]) -> Result<(), Error> {
        let traffic = || {
            let of_flows = self.flows().iter().flat_map(|flow| {
                let (part, side, tag) = (flow.part(), flow.side(), flow.tag());
                (0..self.parts()[part].count()).filter_map(move |instance| {
                    let fields = ports[part].tuple(flow, instance)?;
                    Some(Unmatched { side, tag, fields, source: Some((part, instance as u64)) })
                })
            });
            of_flows.chain(self.tuples().iter().map(Unmatched::from))
        };
        let mut counts = HashMap::<_, [u64; 2]>::new();
        for tuple in traffic() {
            counts.entry((tuple.tag, tuple.fields)).or_default()[tuple.side as usize] += 1;
        }
        let is_surplus = |tuple: &Unmatched| {
            let counts = counts[&(tuple.tag, tuple.fields.clone())];
            counts[tuple.side as usize] > counts[1 - tuple.side as usize]
        };
        traffic().find(is_surplus).map_or(Ok(()), |tuple| Err(Error::Unmatched(Box::new(tuple))))
    }
}

/// Names the first broken row.
pub(crate) fn check_rules(rules: &[Rule], ports: &[PortBytes]) -> Result<(), Error> {
    let mut sum = Vec::new();
    for (index, rule) in rules.iter().enumerate() {
        for row in 0..rule.rows() {
            rule.value(row).clone_into(&mut sum);
            for term in rule.terms() {
                let instance = term.instances().at(row) as usize;
                ports[term.part()].add_to(&mut sum, instance, term.port(), rule.width());
            }
            if sum.iter().fold(0, |any, byte| any | byte) != 0 {
                return Err(Error::BrokenRule { rule: index, row });
            }
        }
    }
    Ok(())
}
