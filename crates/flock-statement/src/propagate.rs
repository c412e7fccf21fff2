//! Follows known bits through the rules: a bit of a row is settled once its other terms are known.
//!
//! With outputs taken as known, what stays unknown is the prover's choice. With outputs computed as
//! soon as an instance has all its inputs, the same steps make the witness from the secrets.

use std::collections::{BTreeSet, HashMap};

use flock_r1cs::{Circuit, Port, Rule};

use crate::table::{Table, pieces, window};
use crate::tags::Tags;
use crate::{Error, Extent, Secret};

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

/// What is known of one part.
pub(crate) struct State<'a> {
    pub(crate) circuit: &'a Circuit,
    pub(crate) count: u64,
    /// A one for each input that is known.
    pub(crate) known: Table,
    pub(crate) values: Option<Values>,
}

impl State<'_> {
    /// The inputs that `mask` picks from `bit` on, unknown until now, are those of `value`.
    fn learn(&mut self, instance: u64, bit: usize, mask: u64, value: u64) {
        self.known.set(instance, bit, mask);
        if let Some(values) = &mut self.values {
            values.inputs.set(instance, bit, value & mask);
        }
    }

    /// Evaluates `instance` if it is ready.
    fn evaluate(&mut self, instance: u64) {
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
    fn read(&self, instance: u64, port: Port, bit: usize) -> (u64, u64) {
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
}

pub(crate) struct Propagation<'a> {
    pub(crate) parts: Vec<State<'a>>,
    /// The rows to try again when more is known of an instance of a part.
    waiting: HashMap<(usize, u64), BTreeSet<RowIndex>>,
    due: BTreeSet<RowIndex>,
}

impl<'a> Propagation<'a> {
    /// Follows the rules from the statement's secrets, and from their `values` if given: for each
    /// [`Secret`] and each of its instances in turn, whole bytes with the lowest bit first. Without
    /// values it follows the bus too.
    pub(crate) fn run(whole: &Extent<'a>, values: Option<&[u8]>) -> Result<Self, Error> {
        let (statement, mut room, mut parts) = (whole.statement(), MAX_BITS, Vec::new());
        for (index, part) in whole.parts().iter().enumerate() {
            let (circuit, count) = (part.circuit(), whole.count(index));
            let ports = 8 * (circuit.input_bytes() + circuit.output_bytes()).max(1) as u64;
            Error::limit("instances to follow", count, room / ports)?;
            room -= count * ports;
            let values = values.map(|_| Values {
                inputs: Table::new(count, circuit.input_bytes()),
                outputs: Table::new(count, circuit.output_bytes()),
                is_evaluated: vec![false; count as usize],
            });
            let known = Table::new(count, circuit.input_bytes());
            parts.push(State { circuit, count, known, values });
        }
        let mut this = Self { parts, waiting: HashMap::new(), due: BTreeSet::new() };
        if statement.items() == 0 {
            return Ok(this);
        }
        let (mut rules, secrets) = (whole.rules()?, statement.secret_inputs());
        rules.extend(whole.local_rules()?);
        secrets.iter().try_for_each(|secret| secret.validate(whole.parts()))?;
        this.declare(&secrets, values)?;
        (0..this.parts.len()).for_each(|part| this.progress_all(part));
        for (index, rule) in rules.iter().enumerate() {
            (0..rule.rows()).for_each(|row| this.try_row(&rules, (index, row)));
        }
        let mut flows = statement.outline()?.flows().to_vec();
        flows.retain(|flow| values.is_none() && whole.count(flow.part()) > 0);
        let tags = Tags::new(statement, flows, &rules);
        loop {
            while let Some(row) = this.due.pop_first() {
                this.try_row(&rules, row);
            }
            if !this.follow_bus(&tags) {
                return Ok(this);
            }
        }
    }

    fn declare(&mut self, secrets: &[Secret], values: Option<&[u8]>) -> Result<(), Error> {
        // An elastic part may have fewer instances than its secrets name.
        let counts = Vec::from_iter(self.parts.iter().map(|part| part.count));
        let live = |s: &Secret| s.instances().start..s.instances().end.min(counts[s.part()]);
        let each = || secrets.iter().flat_map(|s| live(s).map(move |at| (s, at)));
        if let Some(values) = values {
            let expected = each().map(|(s, _)| s.ports().width().div_ceil(8) as u64).sum();
            Error::size("bytes of secrets", expected, values.len())?;
        }
        let mut rest = values.unwrap_or_default();
        for (secret, instance) in each() {
            let (part, bits) = (&mut self.parts[secret.part()], secret.ports().bits());
            let value = rest.split_off(..bits.len().div_ceil(8));
            if value.is_some_and(|value| crate::bits::significant(value) > bits.len()) {
                return Err(Error::Malformed("a secret value is wider than its ports"));
            }
            for (bit, mask) in pieces(bits.len()) {
                let new = mask & !part.known.get(instance, bits.start + bit);
                part.learn(instance, bits.start + bit, new, value.map_or(0, |v| window(v, bit)));
            }
        }
        Ok(())
    }

    /// Evaluates `instance` if it is ready, and wakes the rows that wait for it.
    fn progress(&mut self, (part, instance): (usize, u64)) {
        self.due.extend(self.waiting.remove(&(part, instance)).into_iter().flatten());
        self.parts[part].evaluate(instance);
    }

    fn progress_all(&mut self, part: usize) {
        (0..self.parts[part].count).for_each(|instance| self.progress((part, instance)));
    }

    /// Learns what the bus settles, and says whether any of that is new.
    fn follow_bus(&mut self, tags: &Tags) -> bool {
        let common = Vec::from_iter(self.parts.iter().map(|part| part.known.common(part.count)));
        let settled = tags.settled(|part, bit| common[part][bit / 8] >> (bit % 8) & 1 == 1);
        for &(part, bit) in &settled {
            let part = &mut self.parts[part];
            (0..part.count).for_each(|instance| part.learn(instance, bit, 1, 0));
        }
        let touched: BTreeSet<_> = settled.iter().map(|&(part, _)| part).collect();
        touched.into_iter().for_each(|part| self.progress_all(part));
        !settled.is_empty()
    }

    /// Settles each bit of the row in which one term alone is unknown, and that an input.
    fn try_row(&mut self, rules: &[Rule], (index, row): RowIndex) {
        let (rule, mut terms) = (&rules[index], BTreeSet::new());
        for term in rule.terms().iter().map(|t| (t.part(), t.instances().at(row), t.port())) {
            // A term that comes twice cancels.
            _ = terms.remove(&term) || terms.insert(term);
        }
        let (mut advanced, mut is_stalled) = (BTreeSet::new(), false);
        for (bit, mask) in pieces(rule.width()) {
            let (mut once, mut twice, mut sum) = (0, 0, window(rule.value(row), bit));
            for &(part, instance, port) in &terms {
                let (unknown, value) = self.parts[part].read(instance, port, bit);
                (once, twice, sum) = (once | unknown, twice | (once & unknown), sum ^ value);
            }
            is_stalled |= twice & mask != 0;
            for &(part, instance, port) in &terms {
                let alone = self.parts[part].read(instance, port, bit).0 & mask & !twice;
                if let (Port::Input(first), 1..) = (port, alone) {
                    self.parts[part].learn(instance, first + bit, alone, sum);
                    advanced.insert((part, instance));
                }
            }
        }
        for (part, instance, _) in terms.into_iter().filter(|_| is_stalled) {
            self.waiting.entry((part, instance)).or_default().insert((index, row));
        }
        advanced.into_iter().for_each(|instance| self.progress(instance));
    }
}
