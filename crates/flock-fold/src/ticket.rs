//! A child's contents inside a program: hints, with what it takes to check them later.
//!
//! A value from a circuit's gates becomes a deferred [`Claim`]. A value from a leaf's rules or public
//! tuples goes into its *ticket*, with the points at which it was asked for. The final verifier has the
//! rules, and computes each again.

use std::cell::RefCell;

use flock_bus::Prints;
use flock_field::F128;
use flock_r1cs::reduction::{Contents, GateWeights};

use crate::claim::{Claim, Weights};
use crate::hints::{Ask, Hints};
use crate::matrix::Size;
use flock_transcript::Value;

/// The contents of one child.
pub(crate) struct Deferred<'a, H: Hints> {
    hints: &'a RefCell<H>,
    /// The number of its first part's matrix, and the sizes of all matrices.
    matrices: (usize, &'a [Size]),
    /// A node has no rules, and so no ticket.
    pub(crate) ticket: Option<Vec<Vec<H::Value>>>,
    /// One for each part.
    pub(crate) claims: Vec<Claim<H::Value>>,
}

impl<'a, H: Hints> Deferred<'a, H> {
    /// A leaf's ticket starts with the digest of its contents.
    pub(crate) fn new(
        hints: &'a RefCell<H>,
        matrices: (usize, &'a [Size]),
        digest: Option<&[H::Value]>,
    ) -> Self {
        Self {
            hints,
            matrices,
            ticket: digest.map(|digest| vec![digest.to_vec()]),
            claims: Vec::new(),
        }
    }

    fn noted(&mut self, points: &[&[H::Value]], ask: Ask<H::Value>) -> Vec<H::Value> {
        let Some(ticket) = &mut self.ticket else { return vec![Value::zero(); ask.len()] };
        let values = self.hints.borrow_mut().hint(ask);
        ticket.extend(points.iter().map(|point| point.to_vec()).chain([values.clone()]));
        values
    }
}

impl<H: Hints> Contents<H::Value> for Deferred<'_, H> {
    fn public_products(&mut self, prints: &Prints<H::Value>) -> [H::Value; 2] {
        let products = self.noted(&[prints.drawn()], Ask::PublicProducts(prints));
        [products[0], products[1]]
    }

    fn public_sum(&mut self, point: &[H::Value]) -> H::Value {
        self.noted(&[point], Ask::PublicSum(point))[0]
    }

    fn rule_weight(
        &mut self,
        point: &[H::Value],
        part: usize,
        port: &[H::Value],
        instance: &[H::Value],
    ) -> H::Value {
        self.noted(&[port, instance], Ask::RuleWeight(part, [point, port, instance]))[0]
    }

    fn gates(
        &mut self,
        part: usize,
        rows: &GateWeights<H::Value>,
        word: &[H::Value],
        values: &[H::Value],
        on_one: H::Value,
    ) -> H::Value {
        let matrix = self.matrices.0 + part;
        let (rows, columns) = (
            Weights::of_rows(self.matrices.1[matrix], rows),
            Weights::of_columns(word, values, on_one),
        );
        let value = self.hints.borrow_mut().hint(Ask::Between(matrix, &rows, &columns))[0];
        self.claims.push(Claim { rows, columns, value });
        value
    }
}

/// Whether the fields of a `ticket` are true of the `contents` that have this `digest`.
pub(crate) fn is_true(
    ticket: &[&[F128]],
    digest: [F128; 2],
    has_bus: bool,
    contents: &mut impl Contents<F128>,
) -> bool {
    let (bus, glue) = ticket[1..].split_at(if has_bus { 2 } else { 0 });
    let products = |prints: &[F128]| Prints::new(prints.to_vec());
    let mut holds =
        ticket[0] == digest && (!has_bus || bus[1] == contents.public_products(&products(bus[0])));
    if let [point, sum, parts @ ..] = glue {
        holds &= *sum == [contents.public_sum(point)];
        for (part, fields) in parts.chunks(3).enumerate() {
            holds &= fields[2] == [contents.rule_weight(point, part, fields[0], fields[1])];
        }
    }
    holds
}
