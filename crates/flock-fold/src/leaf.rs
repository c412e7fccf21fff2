//! Turns the proof of a leaf into a child that a node can take without the leaf's rules.

use flock_bus::Prints;
use flock_field::F128;
use flock_r1cs::System;
use flock_r1cs::reduction::{Contents, GateWeights, Listed};
use flock_transcript::{Format, Machine, Reader, Rejection};

use crate::protocol::LeafProtocol;
use crate::ticket::{self, seed};
use crate::tree::{Entry, to_words};
use crate::{Error, Folding, Tree};

/// True contents, which note the ticket as a node's program would.
struct Noting<'a> {
    listed: Listed<'a>,
    has_tuples: bool,
    points: Vec<F128>,
    values: Vec<F128>,
}

impl Noting<'_> {
    fn note<const N: usize>(&mut self, points: &[F128], values: [F128; N]) -> [F128; N] {
        self.points.extend(points);
        self.values.extend(values);
        values
    }
}

impl Contents<F128> for Noting<'_> {
    fn public_products(&mut self, prints: &Prints<F128>) -> [F128; 2] {
        let products = self.listed.public_products(prints);
        if self.has_tuples { self.note(seed(prints.drawn()), products) } else { products }
    }

    fn public_sum(&mut self, point: &[F128]) -> F128 {
        let sum = self.listed.public_sum(point);
        self.note(seed(point), [sum])[0]
    }

    fn rule_weight(&mut self, point: &[F128], part: usize, port: &[F128], at: &[F128]) -> F128 {
        let weight = self.listed.rule_weight(point, part, port, at);
        self.note(&[port, at].concat(), [weight])[0]
    }

    fn gates(
        &mut self,
        part: usize,
        rows: &GateWeights<F128>,
        word: &[F128],
        values: &[F128],
        on_one: F128,
    ) -> F128 {
        self.listed.gates(part, rows, word, values, on_one)
    }
}

impl Folding<'_> {
    /// The `proof` of `system` in `context`, as a tree of one leaf. The system must come from this
    /// folding's [shape](crate::Shape). If the leaf is listed, the `note` stays with it.
    ///
    /// # Errors
    /// If it has another shape, or is listed and does not verify.
    pub fn leaf(
        &self,
        system: &System,
        context: &[u8],
        proof: &[u8],
        note: Vec<u8>,
    ) -> Result<Tree, Error> {
        let (protocol, words) =
            (self.protocol(system)?, to_words(proof).ok_or(Rejection::Trailing)?);
        let is_listed = system.bound_words()[0] == F128::ONE;
        let (points, values) = match is_listed {
            true => self.note(&protocol, system.contents_digest(context), proof)?,
            false => (Vec::new(), vec![F128::ZERO; ticket::value_count(&self.shape)]),
        };
        let head = ticket::head(system, context, &values);
        let entry = Entry { digest: ticket::digest(&head, &points), points, joins: 0, note };
        Ok(Tree {
            is_node: false,
            head,
            proof: words,
            entries: Vec::from_iter(is_listed.then_some(entry)),
        })
    }

    /// Verifies a leaf whose contents have this `digest`, and returns its ticket's points and values.
    pub(crate) fn note(
        &self,
        protocol: &LeafProtocol,
        digest: [F128; 2],
        proof: &[u8],
    ) -> Result<(Vec<F128>, Vec<F128>), Rejection> {
        let (listed, has_tuples) = (protocol.reduction().listed(), self.shape.has_tuples());
        let mut ticket = Noting { listed, has_tuples, points: Vec::new(), values: Vec::new() };
        let mut reader = Reader::with_format(Format::Two, &protocol.domain(), proof);
        reader.absorb_words(&digest);
        protocol.verify(&mut ticket, &mut reader)?;
        reader.finish().map(|()| (ticket.points, ticket.values))
    }
}
