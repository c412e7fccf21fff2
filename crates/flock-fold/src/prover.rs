//! Proves a node: finds its hints, runs its program on them, and proves that every row holds.

use std::cell::RefCell;

use flock_field::{Engine, F128, eq_table};
use flock_pcs::SchemeProver;
use flock_pcs_ligerito::Ligerito;
use flock_r1cs::System;
use flock_sumcheck::product::Products;
use flock_transcript::{Format, Rejection, Sender, Writer};

use crate::evaluate::Assignment;
use crate::folded::MAX_DEPTH;
use crate::node::{IS_LEAF, Node, state_digest};
use crate::prompter::{Prompter, Script};
use crate::rows::NodeProtocol;
use crate::{Error, Folded, Folding, Tier};

/// A proof of a system, and the context that it is bound to.
#[derive(Clone, Copy, Debug)]
pub struct Leaf<'a> {
    system: &'a System<'a>,
    context: &'a [u8],
    proof: &'a [u8],
}

impl<'a> Leaf<'a> {
    /// The `proof` of `system` in `context`.
    pub fn new(system: &'a System<'a>, context: &'a [u8], proof: &'a [u8]) -> Self {
        Self { system, context, proof }
    }
}

/// The children of a node, in the order of their leaves: a node, up to two leaves, and a node.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Children<'a> {
    nodes: [Option<&'a Folded>; 2],
    leaves: &'a [Leaf<'a>],
}

impl<'a> Children<'a> {
    /// None yet. A node needs at least one.
    pub fn new() -> Self {
        Self::default()
    }

    /// With an [inner](Tier::Inner) node on either side of the leaves.
    pub fn with_nodes(self, before: Option<&'a Folded>, after: Option<&'a Folded>) -> Self {
        Self { nodes: [before, after], ..self }
    }

    /// With up to two leaves.
    pub fn with_leaves(self, leaves: &'a [Leaf<'a>]) -> Self {
        Self { leaves, ..self }
    }
}

/// A node before its proof.
pub(crate) struct Prompted {
    pub(crate) folded: Folded,
    pub(crate) hints: Vec<F128>,
    /// Whether the hints satisfy the program.
    pub(crate) verdict: Result<(), Rejection>,
}

impl Folding<'_> {
    /// Proves that the `children` verify, in the rayon pool of the caller. It needs no witness.
    ///
    /// # Errors
    /// If a child has another shape, or does not verify.
    pub fn fold(&self, engine: &Engine, children: Children, tier: Tier) -> Result<Folded, Error> {
        // A scope moves to a thread of the pool, from which small parallel steps start cheaply.
        rayon::scope(|_| {
            let Prompted { folded, hints, verdict } = self.prompt(engine, children)?;
            verdict?;
            let assignment = self.program.evaluate(engine, self.inner.sizes, &hints);
            Ok(Folded {
                proof: self.prove(engine, self.node(tier), &folded.state, assignment),
                ..folded
            })
        })
    }

    pub(crate) fn prompt(
        &self,
        engine: &Engine,
        Children { nodes, leaves }: Children,
    ) -> Result<Prompted, Error> {
        if leaves.len() > 2 || (leaves.is_empty() && nodes == [None; 2]) {
            return Err(Error::Children);
        }
        let node = |node: &Folded| {
            self.check_log(node, MAX_DEPTH - 1).or(Err(Error::Children))?;
            Ok(Script { words: [&node.state[..], &node.proof].concat(), leaf: None })
        };
        let leaf = |&Leaf { system, context, proof }: &Leaf<'_>| {
            if !proof.len().is_multiple_of(16) {
                return Err(Rejection::Trailing.into());
            }
            Ok::<_, Error>(
                [system.contents_digest(context).to_vec(), bytemuck::pod_collect_to_vec(proof)]
                    .concat(),
            )
        };
        let leaf = |index: usize| {
            leaves
                .get(index)
                .map(|own| Ok(Script { words: leaf(own)?, leaf: Some(self.protocol(own.system)?) }))
        };
        let [first, second, third, last]: [Option<Result<_, Error>>; 4] =
            [nodes[0].map(node), leaf(0), leaf(1), nodes[1].map(node)];
        let scripts =
            [first.transpose()?, second.transpose()?, third.transpose()?, last.transpose()?];

        let prompter = RefCell::new(Prompter::new(self, engine, &scripts));
        let outcome =
            Node { leaf: &self.leaf, child: &self.inner, sizes: &self.sizes }.run(&prompter)?;
        let Prompter { hints, verdict, .. } = prompter.into_inner();

        let mask = (0..IS_LEAF.len()).map(|slot| u8::from(scripts[slot].is_some()) << slot).sum();
        let slots = std::iter::once(mask)
            .chain(nodes.iter().flatten().flat_map(|node| node.slots.clone()))
            .collect();
        let [before, after] = nodes.map(|node| node.map_or(&[][..], |node| &node.tickets));
        let tickets = [before, &outcome.tickets[..leaves.len()].concat().concat(), after].concat();
        Ok(Prompted {
            folded: Folded { state: outcome.state, proof: Vec::new(), slots, tickets },
            hints,
            verdict,
        })
    }

    /// The proof of [`NodeProtocol::verify`].
    pub(crate) fn prove(
        &self,
        engine: &Engine,
        node: &NodeProtocol,
        state: &[F128],
        assignment: Assignment,
    ) -> Vec<F128> {
        let (reduction, opening, records) =
            (node.reduction(), &node.opening, assignment.records(node.sizes));
        let witnesses = reduction
            .witnesses(engine, &[&records[0], &records[1]])
            .expect("a record for each instance");
        let mut transcript =
            Writer::with_format(Format::Two, &node.domain).with_backend(engine.backend());
        transcript.absorb_words(&state_digest(state));

        let (scheme, mut filled) = (Ligerito::new(opening.plan.parameters()), None);
        let fill = &mut |lanes: &mut [&mut _]| {
            filled = Some(witnesses.fill(opening.packing.chunks(lanes)))
        };
        let committed = scheme.commit(engine, opening.packing.shape(), fill, &mut transcript);

        let column = self.prove_rows(engine, node, assignment, &mut transcript);
        let claims = filled
            .expect("lanes that were filled")
            .prove_ports(node.port_weights(&column), &mut transcript);
        let (claims, folds): (_, Vec<_>) = claims.into_iter().unzip();

        let (round, len) = opening.packing.draw(opening.budget);
        let mut weight =
            opening.packing.switch(claims, &transcript.draw(&round, len)).weight(engine, &folds);
        scheme.open(engine, committed, &mut weight, &mut transcript);
        bytemuck::pod_collect_to_vec(&transcript.finish())
    }

    /// The zerocheck on the rows and the sumcheck on the columns. Returns the point on the columns.
    fn prove_rows(
        &self,
        engine: &Engine,
        node: &NodeProtocol,
        assignment: Assignment,
        transcript: &mut Writer,
    ) -> Vec<F128> {
        let (matrix, draws, backend) = (&self.program.matrix, node.rounds(), engine.backend());
        let Assignment { columns, wires } = assignment;
        let [a, b, c] = [0, 1, 2].map(|side| {
            let mut table = engine.zeroed(1 << matrix.size.log_side);
            table
                .iter_mut()
                .zip(matrix.side(side, &wires))
                .for_each(|(entry, value)| *entry = value);
            table
        });
        drop(wires);

        let (mut products, mut c) = (Products::new(engine, a, b), c.to_vec());
        let mut point = transcript.draw(&draws.point, matrix.size.log_side);
        for round in 0..point.len() {
            // `c` is linear, so it adds only its slope to the message.
            let (at_zero, slopes): (Vec<_>, Vec<_>) =
                c.chunks_exact(2).map(|pair| (pair[0], pair[0] + pair[1])).unzip();
            let [linear, leading] = products.weighted_message(&point[round + 1..]);
            transcript
                .send(&[linear + backend.dot(&slopes, &eq_table(&point[round + 1..])), leading]);
            point[round] = transcript.draw_one(&draws.row);
            products.bind(point[round]);
            c = at_zero;
            backend.add_scaled(&mut c, &slopes, point[round]);
        }
        transcript.send(&products.tables().map(|table| table[0]));
        drop(products);

        let (mut on_rows, mut on_columns) =
            (engine.zeroed(1 << matrix.size.log_rows()), engine.zeroed(columns.len()));
        node.row_weights(&point, transcript.draw_one(&draws.mix)).add_to(
            backend,
            &mut on_rows,
            F128::ONE,
        );
        matrix.walk_backward(&on_rows, &mut on_columns);
        drop(on_rows);
        let mut products = Products::new(engine, on_columns, columns);
        let column = products.prove_hidden(draws.columns, transcript);
        transcript.send(&products.tables()[1][..1]);
        column
    }
}
