//! A statement put together piece by piece, in place of a type of one's own.

use std::ops::{Deref, DerefMut, Range};

use flock_r1cs::{Circuit, Instances, Port, Rule, Values};
use sha2::{Digest, Sha256};

use crate::encoding::Writer;
use crate::{Error, Rules, Secret, Statement, lint};

/// Collects instances, rules and secrets. It derefs to [`Rules`], for pins and links of whole bytes.
#[derive(Debug)]
pub struct Draft<'a> {
    statement: Composed<'a>,
    rows: Rules,
}

impl<'a> Draft<'a> {
    /// Starts a statement about `circuit`, with no instances. `kind` names what it claims.
    pub fn new(kind: &str, circuit: &'a Circuit) -> Self {
        let (kind, rules, secrets) = (kind.into(), Vec::new(), Vec::new());
        let statement = Composed { kind, circuit, count: 0, rules, secrets };
        Self { statement, rows: Rules::new(0..u64::MAX, u64::MAX) }
    }

    /// The circuit of every instance.
    pub fn circuit(&self) -> &'a Circuit {
        self.statement.circuit
    }

    /// Appends `count` instances, and returns their numbers.
    pub fn append(&mut self, count: u64) -> Range<u64> {
        let first = self.statement.count;
        self.statement.count = first.saturating_add(count);
        first..self.statement.count
    }

    /// Adds any rule.
    pub fn require(&mut self, rule: Rule) {
        self.statement.rules.push(rule);
    }

    /// Declares inputs that the prover chooses.
    pub fn declare(&mut self, secrets: impl IntoIterator<Item = Secret>) {
        self.statement.secrets.extend(secrets);
    }

    /// The statement, unless it is malformed or has [unconstrained inputs](crate::unconstrained_inputs).
    pub fn finish(self) -> Result<Composed<'a>, Error> {
        let Self { mut statement, rows } = self;
        statement.rules.extend(rows.finish());
        statement.check()?;
        lint::deny(&statement).map(|()| statement)
    }
}

impl Deref for Draft<'_> {
    type Target = Rules;

    fn deref(&self) -> &Rules {
        &self.rows
    }
}

impl DerefMut for Draft<'_> {
    fn deref_mut(&mut self) -> &mut Rules {
        &mut self.rows
    }
}

/// A finished [`Draft`]. Its bytes are its kind and a SHA-256 digest of its circuit, count and rules.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Composed<'a> {
    kind: String,
    circuit: &'a Circuit,
    count: u64,
    rules: Vec<Rule>,
    secrets: Vec<Secret>,
}

impl Statement for Composed<'_> {
    fn circuit(&self) -> &Circuit {
        self.circuit
    }

    fn count(&self) -> u64 {
        self.count
    }

    fn rules(&self, _: Range<u64>) -> Vec<Rule> {
        self.rules.clone()
    }

    fn secrets(&self) -> Vec<Secret> {
        self.secrets.clone()
    }

    fn to_bytes(&self) -> Vec<u8> {
        let mut claim = Writer::new("composed");
        claim.fixed(&self.circuit.digest()).number(self.count).list(&self.rules, encode);
        // The first name keeps a kind such as `chain` from passing for the built-in one.
        let digest = Sha256::digest(claim.finish());
        Writer::new("composed").bytes(self.kind.as_bytes()).fixed(&digest).finish()
    }
}

fn encode<'w>(writer: &'w mut Writer, rule: &Rule) -> &'w mut Writer {
    writer.number(rule.width() as u64).number(rule.rows()).list(rule.terms(), |writer, term| {
        match term.port() {
            Port::Input(first) => writer.fixed(&[0]).number(first as u64),
            Port::Output(first) => writer.fixed(&[1]).number(first as u64),
        };
        match term.instances() {
            &Instances::Run { start, log_step } => {
                writer.fixed(&[0]).number(start).number(log_step.into())
            }
            list => (0..rule.rows()).fold(writer.fixed(&[1]), |w, row| w.number(list.at(row))),
        }
    });
    match rule.values() {
        Values::Same(value) => writer.fixed(&[0]).fixed(value),
        _ => (0..rule.rows()).fold(writer.fixed(&[1]), |w, row| w.fixed(rule.value(row))),
    }
}
