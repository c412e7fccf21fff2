//! What one proof is about: a circuit, an instance count and rules.

use flock_sumcheck::Cube;
use flock_transcript::Challenger;

use crate::{Circuit, Error, Rule, Term};

/// "There are inputs for `count` instances of `circuit` whose ports satisfy `rules`."
#[derive(Clone, Debug)]
pub struct Relation<'a> {
    circuit: &'a Circuit,
    count: usize,
    pub(crate) rules: Vec<Rule>,
}

impl<'a> Relation<'a> {
    /// The most cells, over all instances, in one proof. Its witness takes 32 GiB.
    pub const MAX_CELLS: u64 = 1 << 38;
    /// The most instances in one proof.
    pub const MAX_COUNT: u64 = 1 << 28;
    /// The most rules in one proof.
    pub const MAX_RULES: u64 = 1 << 24;

    /// Checks the limits, and that every rule names only ports and instances that exist.
    pub fn new(circuit: &'a Circuit, count: u64, rules: Vec<Rule>) -> Result<Self, Error> {
        if count == 0 {
            return Err(Error::NoInstances);
        }
        Error::limit("instances", count, Self::max_count(circuit))?;
        Error::limit("rules", rules.len() as u64, Self::MAX_RULES)?;
        for (index, rule) in rules.iter().enumerate() {
            Error::limit("rows", rule.rows(), Self::MAX_COUNT)?;
            rule.validate(index, circuit, count)?;
        }
        Ok(Self { circuit, count: count as usize, rules })
    }

    /// The most instances of `circuit` that one proof can hold.
    pub fn max_count(circuit: &Circuit) -> u64 {
        (Self::MAX_CELLS / circuit.cells().max(1) as u64).min(Self::MAX_COUNT)
    }

    /// The circuit.
    pub fn circuit(&self) -> &'a Circuit {
        self.circuit
    }

    /// The number of instances (the paper's K).
    pub fn count(&self) -> usize {
        self.count
    }

    /// The rules.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// The cube that holds every instance's cells.
    pub fn cube(&self) -> Cube {
        Cube::new(self.count, self.circuit.cells())
    }

    /// Absorbs the circuit's digest, the count and every rule.
    pub fn bind(&self, transcript: &mut impl Challenger) {
        transcript.absorb(&self.circuit.digest());
        transcript.absorb_integers(&[self.count as u64, self.rules.len() as u64]);
        for rule in &self.rules {
            let port = |term: &Term| self.circuit.port_index(term.port()) as u64;
            let (numbers, values) = rule.encode(|term, numbers| numbers.push(port(term)));
            transcript.absorb_integers(&numbers);
            transcript.absorb(values);
        }
    }

    /// Checks that `inputs` is one record of [`Circuit::input_bytes`] for each instance.
    pub(crate) fn check_length(&self, inputs: &[u8]) -> Result<(), Error> {
        let expected = self.count as u64 * self.circuit.input_bytes() as u64;
        let found = inputs.len() as u64;
        if found == expected { Ok(()) } else { Err(Error::InputLength { expected, found }) }
    }
}

/// XORs `width` bits of `record`, from bit `offset`, into the start of `sum`.
pub(crate) fn xor_bits(sum: &mut [u8], record: &[u8], offset: usize, width: usize) {
    let (record, shift) = (&record[offset / 8..], offset % 8);
    if shift == 0 {
        sum.iter_mut().zip(record).for_each(|(to, from)| *to ^= from);
    } else {
        for (i, to) in sum.iter_mut().enumerate() {
            *to ^= record[i] >> shift | record.get(i + 1).map_or(0, |next| next << (8 - shift));
        }
    }
    sum[sum.len() - 1] &= u8::MAX >> (8 * sum.len() - width);
}
