//! Independent instances of any circuit, with chosen ports public.

use std::ops::Range;

use flock_r1cs::{Circuit, Instances, Port, PortRange, Rule};
use flock_statement::encoding::Writer;
use flock_statement::{bits, count_records};

use crate::{Error, Secret, Statement, evaluate, limits};

/// "The prover knows inputs for `count` instances of `circuit` with these values at these ports."
///
/// With no port public it says nothing, and serves to measure the proof system. Its witness is the
/// inputs, as [`Records`](crate::Records).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Batch<'a> {
    circuit: &'a Circuit,
    count: u64,
    public: Vec<Public>,
    secret: Vec<PortRange>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Public {
    port: Port,
    width: usize,
    values: Vec<u8>,
}

impl<'a> Batch<'a> {
    /// `count` instances with no port public.
    pub fn new(circuit: &'a Circuit, count: u64) -> Result<Self, Error> {
        Error::nonempty("instance", count)?;
        Error::nonempty("input bit", circuit.input_bits() as u64)?;
        Error::limit("instances", count, limits::INSTANCES)?;
        Ok(Self { circuit, count, public: Vec::new(), secret: Vec::new() })
    }

    /// Also claims that the `width` ports from `port` on have these `values`: `width.div_ceil(8)`
    /// bytes for each instance, lowest bit first.
    pub fn with_public(mut self, port: Port, width: usize, values: Vec<u8>) -> Result<Self, Error> {
        self.check_ports(port, width)?;
        let len = width.div_ceil(8);
        Error::size("bytes of public values", self.count * len as u64, values.len())?;
        if values.chunks(len).any(|value| bits::significant(value) > width) {
            return Err(Error::Malformed("a public value is wider than its ports"));
        }
        self.public.push(Public { port, width, values });
        Ok(self)
    }

    /// Declares the inputs `ports` [secret](Statement::secrets) in every instance, which changes no proof.
    pub fn with_secret(mut self, ports: PortRange) -> Result<Self, Error> {
        if !ports.is_input() || ports.bits().end > self.circuit.input_bits() {
            return Err(Error::Malformed("a secret is not a range of inputs"));
        }
        self.secret.push(ports);
        Ok(self)
    }

    /// The true statement about the input records `inputs`, with each range in `public` (a first
    /// port and a width) made public.
    pub fn compute(
        circuit: &'a Circuit,
        inputs: &[u8],
        public: &[(Port, usize)],
    ) -> Result<Self, Error> {
        let mut batch = Self::new(circuit, count_records(inputs, circuit.input_bytes())?)?;
        let needs_outputs = public.iter().any(|(port, _)| matches!(port, Port::Output(_)));
        let outputs = if needs_outputs { evaluate::outputs(circuit, inputs) } else { Vec::new() };
        for &(port, width) in public {
            batch.check_ports(port, width)?;
            let (records, offset) = match port {
                Port::Input(offset) => (inputs.chunks(circuit.input_bytes()), offset),
                Port::Output(offset) => (outputs.chunks(circuit.output_bytes()), offset),
            };
            let mut values = vec![0; records.len() * width.div_ceil(8)];
            for (value, record) in values.chunks_mut(width.div_ceil(8)).zip(records) {
                bits::extract(value, record, offset, width);
            }
            batch.public.push(Public { port, width, values });
        }
        Ok(batch)
    }

    /// The true statement about the input records `inputs`, with every output public.
    pub fn digests(circuit: &'a Circuit, inputs: &[u8]) -> Result<Self, Error> {
        let count = count_records(inputs, circuit.input_bytes())?;
        let batch = Self::new(circuit, count)?;
        batch.with_public(
            Port::Output(0),
            circuit.output_bits(),
            evaluate::outputs(circuit, inputs),
        )
    }

    /// The first port, the width and the values of each public range.
    pub fn public(&self) -> impl Iterator<Item = (Port, usize, &[u8])> {
        self.public.iter().map(|public| (public.port, public.width, &public.values[..]))
    }

    fn check_ports(&self, port: Port, width: usize) -> Result<(), Error> {
        let (offset, ports) = match port {
            Port::Input(offset) => (offset, self.circuit.input_bits()),
            Port::Output(offset) => (offset, self.circuit.output_bits()),
        };
        if width == 0 || offset.saturating_add(width) > ports {
            return Err(Error::Malformed("a public range is empty or passes the last port"));
        }
        Ok(())
    }
}

impl Statement for Batch<'_> {
    fn circuit(&self) -> &Circuit {
        self.circuit
    }

    fn count(&self) -> u64 {
        self.count
    }

    fn rules(&self, instances: Range<u64>) -> Vec<Rule> {
        let end = instances.end.min(self.count);
        let start = instances.start.min(end);
        let rule = |&Public { port, width, ref values }| {
            let len = width.div_ceil(8);
            Rule::new(width, end - start)
                .term(port, Instances::run(start))
                .equals_each(&values[start as usize * len..end as usize * len])
        };
        self.public.iter().map(rule).collect()
    }

    fn has_ranged_rules(&self) -> bool {
        true
    }

    fn secrets(&self) -> Vec<Secret> {
        self.secret.iter().map(|&ports| Secret::new(ports, 0..self.count)).collect()
    }

    fn to_bytes(&self) -> Vec<u8> {
        let mut writer = Writer::new("batch");
        writer.fixed(&self.circuit.digest()).number(self.count);
        writer.list(&self.public, |writer, public| {
            let (side, offset) = match public.port {
                Port::Input(offset) => (0, offset),
                Port::Output(offset) => (1, offset),
            };
            writer.fixed(&[side]).number(offset as u64);
            writer.number(public.width as u64).bytes(&public.values)
        });
        writer.finish()
    }
}
