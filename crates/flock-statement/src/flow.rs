//! Follows known bits through the rules: a bit of a row is settled once its other terms are known.
//!
//! With outputs taken as known, what stays unknown is the prover's choice. With outputs computed as
//! soon as an instance has all its inputs, the same steps make the witness from the secrets.

use std::collections::{BTreeSet, HashMap};

use flock_r1cs::{Circuit, Port, Rule};

use crate::statement::checked_rules;
use crate::table::{Table, pieces, window};
use crate::{Error, Secret, Statement};

/// The most inputs and outputs, over all instances, that are followed. A table of them takes 512 MiB.
const MAX_BITS: u64 = 1 << 32;

/// A row, as the index of its rule and its own.
type RowIndex = (usize, u64);

/// The bits themselves, when a witness is being made.
pub(crate) struct Values {
    pub(crate) inputs: Table,
    outputs: Table,
    pub(crate) is_evaluated: Vec<bool>,
}

pub(crate) struct Flow<'a> {
    circuit: &'a Circuit,
    /// A one for each input that is known.
    pub(crate) known: Table,
    pub(crate) values: Option<Values>,
    /// The rows to try again when more is known of an instance.
    waiting: HashMap<u64, BTreeSet<RowIndex>>,
    due: BTreeSet<RowIndex>,
}

impl<'a> Flow<'a> {
    /// Follows the rules from the statement's secrets, and from their `values` if given: for each
    /// [`Secret`] and each of its instances in turn, whole bytes with the lowest bit first.
    pub(crate) fn run(statement: &'a dyn Statement, values: Option<&[u8]>) -> Result<Self, Error> {
        let (circuit, count) = (statement.circuit(), statement.count());
        let ports = 8 * (circuit.input_bytes() + circuit.output_bytes()).max(1) as u64;
        Error::limit("instances to follow", count, MAX_BITS / ports)?;
        let mut flow = Self {
            circuit,
            known: Table::new(count, circuit.input_bytes()),
            values: values.map(|_| Values {
                inputs: Table::new(count, circuit.input_bytes()),
                outputs: Table::new(count, circuit.output_bytes()),
                is_evaluated: vec![false; count as usize],
            }),
            waiting: HashMap::new(),
            due: BTreeSet::new(),
        };
        if count == 0 {
            return Ok(flow);
        }
        let (rules, secrets) = (checked_rules(statement, 0..count)?, statement.secrets());
        secrets.iter().try_for_each(|secret| secret.validate(circuit, count))?;
        flow.declare(&secrets, values)?;
        (0..count).for_each(|instance| flow.progress(instance));
        for (index, rule) in rules.iter().enumerate() {
            (0..rule.rows()).for_each(|row| flow.try_row(&rules, (index, row)));
        }
        while let Some(row) = flow.due.pop_first() {
            flow.try_row(&rules, row);
        }
        Ok(flow)
    }

    fn declare(&mut self, secrets: &[Secret], values: Option<&[u8]>) -> Result<(), Error> {
        let each = || secrets.iter().flat_map(|s| s.instances().map(|at| (at, s.ports().bits())));
        if let Some(values) = values {
            let expected = each().map(|(_, bits)| bits.len().div_ceil(8) as u64).sum();
            Error::size("bytes of secrets", expected, values.len())?;
        }
        let mut rest = values.unwrap_or_default();
        for (instance, bits) in each() {
            let value = rest.split_off(..bits.len().div_ceil(8));
            if value.is_some_and(|value| crate::bits::significant(value) > bits.len()) {
                return Err(Error::Malformed("a secret value is wider than its ports"));
            }
            for (bit, mask) in pieces(bits.len()) {
                let new = mask & !self.known.get(instance, bits.start + bit);
                self.learn(instance, bits.start + bit, new, value.map_or(0, |v| window(v, bit)));
            }
        }
        Ok(())
    }

    /// The inputs that `mask` picks from `bit` on, unknown until now, are those of `value`.
    fn learn(&mut self, instance: u64, bit: usize, mask: u64, value: u64) {
        self.known.set(instance, bit, mask);
        if let Some(values) = &mut self.values {
            values.inputs.set(instance, bit, value & mask);
        }
    }

    /// Evaluates `instance` if it is ready, and wakes the rows that wait for it.
    fn progress(&mut self, instance: u64) {
        self.due.extend(self.waiting.remove(&instance).into_iter().flatten());
        let Some(values) = &mut self.values else { return };
        let is_known = |(bit, mask)| self.known.get(instance, bit) & mask == mask;
        if !values.is_evaluated[instance as usize]
            && pieces(self.circuit.input_bits()).all(is_known)
        {
            let outputs = self.circuit.evaluate(values.inputs.record(instance));
            for (bit, _) in pieces(self.circuit.output_bits()) {
                values.outputs.set(instance, bit, window(&outputs, bit));
            }
            values.is_evaluated[instance as usize] = true;
        }
    }

    /// Which of the 64 bits from `bit` on in a term are unknown, and the values of the others.
    fn read(&self, (instance, port): (u64, Port), bit: usize) -> (u64, u64) {
        match (port, &self.values) {
            (Port::Input(first), values) => (
                !self.known.get(instance, first + bit),
                values.as_ref().map_or(0, |values| values.inputs.get(instance, first + bit)),
            ),
            (Port::Output(_), None) => (0, 0),
            (Port::Output(first), Some(values)) if values.is_evaluated[instance as usize] => {
                (0, values.outputs.get(instance, first + bit))
            }
            (Port::Output(_), Some(_)) => (u64::MAX, 0),
        }
    }

    /// Settles each bit of the row in which one term alone is unknown, and that an input.
    fn try_row(&mut self, rules: &[Rule], (index, row): RowIndex) {
        let (rule, mut terms) = (&rules[index], BTreeSet::new());
        for term in rule.terms().iter().map(|term| (term.instances().at(row), term.port())) {
            // A term that comes twice cancels.
            _ = terms.remove(&term) || terms.insert(term);
        }
        let (mut advanced, mut is_stalled) = (BTreeSet::new(), false);
        for (bit, mask) in pieces(rule.width()) {
            let (mut once, mut twice, mut sum) = (0, 0, window(rule.value(row), bit));
            for &term in &terms {
                let (unknown, value) = self.read(term, bit);
                (once, twice, sum) = (once | unknown, twice | (once & unknown), sum ^ value);
            }
            is_stalled |= twice & mask != 0;
            for &(instance, port) in &terms {
                let alone = self.read((instance, port), bit).0 & mask & !twice;
                if let (Port::Input(first), 1..) = (port, alone) {
                    self.learn(instance, first + bit, alone, sum);
                    advanced.insert(instance);
                }
            }
        }
        for (instance, _) in terms.into_iter().filter(|_| is_stalled) {
            self.waiting.entry(instance).or_default().insert((index, row));
        }
        advanced.into_iter().for_each(|instance| self.progress(instance));
    }
}
