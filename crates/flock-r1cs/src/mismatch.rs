//! Where a witness breaks a rule, in the terms of whoever wrote the rule.

use std::cell::LazyCell;
use std::fmt;
use std::ops::Range;

use crate::relation::xor_bits;
use crate::{Circuit, Port, PortRange, Rule, Term};

/// A row that does not hold. It blames the row's last instance, and there an input before an output.
/// In a row across parts it blames an input first.
///
/// Its values are bytes with the lowest bit first. They come from the witness, so they may be secret.
/// Under zero knowledge both are [left out](crate::Error::without_secrets).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mismatch {
    /// The rule's index.
    pub rule: usize,
    /// The row of that rule.
    pub row: u64,
    /// The part of the instance.
    pub part: usize,
    /// The instance, numbered as the rule does.
    pub instance: u64,
    /// The ports of that instance.
    pub ports: PortRange,
    /// What they carry.
    pub found: Vec<u8>,
    /// What they must carry: the XOR of the row's value and its other terms.
    pub expected: Vec<u8>,
    /// The ports in words, and the other terms likewise.
    named: (String, Vec<String>),
}

impl Mismatch {
    /// The first broken row of `rules` among those that end in the given instances.
    ///
    /// Each of `parts` is a circuit, some of its instances, and their input records. For a row that
    /// also names earlier ones, `earlier(rule, row)` gives the XOR of its terms there, or nothing to
    /// pass the row over.
    ///
    /// # Panics
    /// If a rule is [malformed](Rule::validate), or there is not one record for each instance.
    pub fn find<'a>(
        parts: &[(&Circuit, Range<u64>, &[u8])],
        rules: &[Rule],
        earlier: impl Fn(&Rule, u64) -> Option<&'a [u8]>,
    ) -> Option<Self> {
        let outputs = Vec::from_iter(parts.iter().map(|(circuit, instances, inputs)| {
            LazyCell::new(|| circuit.evaluate_batch(instances.clone().count(), inputs))
        }));
        let add = |sum: &mut [u8], term: &Term, row, width| {
            let (circuit, instances, inputs) = &parts[term.part()];
            let (records, len, offset) = match term.port() {
                Port::Input(offset) => (*inputs, circuit.input_bytes(), offset),
                Port::Output(offset) => (&outputs[term.part()][..], circuit.output_bytes(), offset),
            };
            let local = (term.instances().at(row) - instances.start) as usize;
            xor_bits(sum, &records[local * len..][..len], offset, width);
        };
        let broken = |index, rule: &Rule, row| {
            let (terms, width) = (rule.terms(), rule.width());
            let at = |term: &Term| term.instances().at(row);
            if terms.iter().any(|term| at(term) >= parts[term.part()].1.end) {
                return None;
            }
            let is_here = |term: &Term| at(term) >= parts[term.part()].1.start;
            let is_across = terms.iter().any(|term| term.part() != terms[0].part());
            let rank = |&i: &usize| {
                let is_input = matches!(terms[i].port(), Port::Input(_));
                (is_across && is_input, terms[i].part(), at(&terms[i]), is_input)
            };
            let last = (0..terms.len()).filter(|&i| is_here(&terms[i])).max_by_key(rank)?;
            let others = || terms[..last].iter().chain(&terms[last + 1..]);
            let (mut expected, mut found) = (rule.value(row).to_vec(), vec![0; width.div_ceil(8)]);
            if !others().all(is_here) {
                xor_bits(&mut expected, earlier(rule, row)?, 0, width);
            }
            for term in others().filter(|term| is_here(term)) {
                add(&mut expected, term, row, width);
            }
            add(&mut found, &terms[last], row, width);
            (found != expected).then(|| {
                let ports = |term: &Term| PortRange::new(term.port(), width);
                let name = |term: &Term| {
                    let ports = parts[term.part()].0.describe(ports(term));
                    match parts.len() {
                        1 => format!("{ports} of instance {}", at(term)),
                        _ => format!("{ports} of instance {} of part {}", at(term), term.part()),
                    }
                };
                let (blamed, named) =
                    (&terms[last], (name(&terms[last]), others().map(name).collect()));
                let (part, instance, ports) = (blamed.part(), at(blamed), ports(blamed));
                Self { rule: index, row, part, instance, ports, found, expected, named }
            })
        };
        let mut rules = rules.iter().enumerate();
        rules.find_map(|(index, rule)| (0..rule.rows()).find_map(|row| broken(index, rule, row)))
    }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let hex = |value: &[u8]| String::from_iter(value.iter().map(|byte| format!("{byte:02x}")));
        let Self { rule, row, found, expected, named: (ports, others), .. } = self;
        if found.is_empty() {
            write!(f, "{ports} are not what row {row} of rule {rule} needs")?;
        } else {
            let [found, expected] = [found, expected].map(|value| hex(value));
            write!(f, "{ports} are {found}, but row {row} of rule {rule} needs {expected}")?;
        }
        if others.is_empty() { Ok(()) } else { write!(f, ", from {}", others.join(" and ")) }
    }
}
