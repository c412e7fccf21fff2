//! Proves a node: finds its hints, runs its program on them, and proves that every row holds.

use std::cell::RefCell;

use flock_field::{Engine, F128};
use flock_pcs::SchemeProver;
use flock_pcs_ligerito::Ligerito;
use flock_r1cs::reduction::{Filled, Witnesses};
use flock_sumcheck::product::Products;
use flock_sumcheck::{Folds, PartClaim};
use flock_transcript::{Format, Rejection, Sender, Writer};

use crate::evaluate::Assignment;
use crate::node::{IS_LEAF, Node};
use crate::prompter::Prompter;
use crate::protocol::Opening;
use crate::rows::NodeProtocol;
use crate::{Error, Folding, Tier, Tree, state};

/// The first rounds on the rows, whose tables leave out the zeros that pad them to a power of two.
const SHORT_ROUNDS: usize = 4;

/// A node before its proof.
pub(crate) struct Prompted {
    pub(crate) node: Tree,
    pub(crate) hints: Vec<F128>,
    /// Whether the hints satisfy the program.
    pub(crate) verdict: Result<(), Rejection>,
}

/// The words of each slot's child. Each takes the first slot of its kind that is left.
pub(crate) fn scripts(children: &[Tree]) -> Result<[Option<Vec<F128>>; 4], Error> {
    let mut left = children.iter().peekable();
    let scripts = IS_LEAF.map(|is_leaf| {
        let child = left.next_if(|child| child.is_node != is_leaf)?;
        Some([&child.head[..], &child.proof].concat())
    });
    if children.is_empty() || left.len() > 0 { Err(Error::Children) } else { Ok(scripts) }
}

/// The node over `children` that has this `state`, with no proof yet.
pub(crate) fn parent(children: &[Tree], state: Vec<F128>) -> Tree {
    let mut entries = Vec::new();
    for child in children {
        let is_paired = !entries.is_empty() && !child.entries.is_empty();
        entries.extend_from_slice(&child.entries);
        entries.last_mut().iter_mut().for_each(|last| {
            last.joins = last.joins.saturating_add(is_paired.into());
        });
    }
    Tree { is_node: true, head: state, proof: Vec::new(), entries }
}

impl Opening {
    /// Commits to the `witnesses`, lets `argue` reduce all else to a claim on each part, and opens those.
    pub(crate) fn prove(
        &self,
        engine: &Engine,
        witnesses: &Witnesses,
        argue: impl FnOnce(Filled, &mut Writer) -> Vec<(PartClaim<F128>, Folds)>,
        transcript: &mut Writer,
    ) {
        let (scheme, mut filled) = (Ligerito::new(self.plan.parameters()), None);
        let fill =
            &mut |lanes: &mut [&mut _]| filled = Some(witnesses.fill(self.packing.chunks(lanes)));
        let committed = scheme.commit(engine, self.packing.shape(), fill, transcript);
        let claims = argue(filled.expect("lanes that were filled"), transcript);
        let (claims, folds): (_, Vec<_>) = claims.into_iter().unzip();

        let (round, len) = self.packing.draw(self.budget);
        let mut weight =
            self.packing.switch(claims, &transcript.draw(&round, len)).weight(engine, &folds);
        scheme.open(engine, committed, &mut weight, transcript);
    }
}

impl Folding<'_> {
    /// Proves that the `children` verify, in the rayon pool of the caller. They are some of a node, two
    /// leaves and a node, in that order, and their nodes are [inner](Tier::Inner) ones. It needs no witness.
    ///
    /// # Errors
    /// If a child does not verify, or does not start with the link that the one before ends with.
    pub fn fold(&self, engine: &Engine, children: &[Tree], tier: Tier) -> Result<Tree, Error> {
        // A scope moves to a thread of the pool, from which small parallel steps start cheaply.
        rayon::scope(|_| {
            let Prompted { node, hints, verdict } = self.prompt(engine, children)?;
            verdict?;
            let assignment = self.program.evaluate(engine, self.inner.sizes, &hints);
            Ok(Tree { proof: self.prove(engine, self.node(tier), &node.head, assignment), ..node })
        })
    }

    pub(crate) fn node_program(&self) -> Node<'_> {
        let Self { shape, inner, sizes, .. } = self;
        Node { shape, leaf: self.leaf_protocol(), child: inner, sizes }
    }

    pub(crate) fn prompt(&self, engine: &Engine, children: &[Tree]) -> Result<Prompted, Error> {
        let scripts = scripts(children)?;
        let prompter = RefCell::new(Prompter::new(self, engine, &scripts));
        let state = self.node_program().run(&prompter)?;
        let Prompter { hints, verdict, .. } = prompter.into_inner();
        Ok(Prompted { node: parent(children, state), hints, verdict })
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
            (node.reduction(), &node.opening, assignment.records(engine, node.sizes));
        let witnesses = reduction
            .witnesses(engine, &records.each_ref().map(|own| bytemuck::cast_slice(own)))
            .expect("a record for each instance");
        let mut transcript =
            Writer::with_format(Format::Two, &node.domain).with_backend(engine.backend());
        transcript.absorb_words(&state::digest(state));

        let argue = |filled: Filled, transcript: &mut Writer| {
            let column = self.prove_rows(engine, node, assignment, transcript);
            filled.prove_ports(node.port_weights(&column), transcript)
        };
        opening.prove(engine, &witnesses, argue, &mut transcript);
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
        let (mut wires, log_run) = (assignment.0, matrix.size.log_row_run());
        let mut point = transcript.draw(&draws.point, matrix.size.log_side);
        let live = matrix.sides[0].len().next_multiple_of(1 << 14).min(1 << matrix.size.log_side);
        let mut sides = [0, 1, 2].map(|side| {
            let mut table = engine.take(live);
            table[matrix.sides[side].len()..].fill(F128::ZERO);
            table
        });
        matrix.visit_rows(&wires, |run, values| {
            let (first, len) = (run << log_run, 1 << matrix.size.log_side);
            sides[first / len][first % len..][..values.len()].copy_from_slice(values);
        });
        let [a, b, all_c] = sides;
        let (mut products, runs) = (Products::new(engine, a, b), all_c.chunks(1 << log_run));

        // `c` is linear, so it adds only its slope to a message. Until a run's variables are bound, the
        // others can be summed out.
        let mut c = vec![F128::ZERO; 1 << log_run];
        let weighted = runs.clone().zip(backend.eq_table(&point[log_run..]));
        weighted.for_each(|(run, weight)| backend.add_scaled(&mut c, run, weight));
        for round in 0..point.len() {
            if round == SHORT_ROUNDS {
                let [a, b] = products.tables().map(|short| {
                    let mut whole = engine.zeroed(1 << (point.len() - round));
                    whole[..short.len()].copy_from_slice(short);
                    whole
                });
                products = Products::new(engine, a, b);
            }
            if round == log_run {
                let low = backend.eq_table(&point[..log_run]);
                c = runs.clone().map(|run| backend.dot(run, &low)).collect();
                c.resize(1 << (point.len() - round), F128::ZERO);
            }
            let (at_zero, slopes): (Vec<_>, Vec<_>) =
                c.chunks_exact(2).map(|pair| (pair[0], pair[0] + pair[1])).unzip();
            let rest = &point[round + 1..];
            let [linear, leading] = products.weighted_message(rest);
            let slope =
                backend.dot(&slopes, &backend.eq_table(&rest[..slopes.len().ilog2() as usize]));
            transcript.send(&[linear + slope, leading]);
            point[round] = transcript.draw_one(&draws.row);
            products.bind(point[round]);
            c = at_zero;
            backend.add_scaled(&mut c, &slopes, point[round]);
        }
        transcript.send(&products.tables().map(|table| table[0]));
        drop((products, all_c));

        let rows = node.row_weights(&point, transcript.draw_one(&draws.mix));
        let mut weights = engine.take(matrix.wires());
        matrix.clear_unused(&mut weights);
        matrix.walk_backward(backend, &rows.split(backend, log_run, F128::ONE), &mut weights);
        [&mut weights, &mut wires]
            .into_iter()
            .for_each(|own| own.truncate(matrix.size.zero() as usize));
        let mut products = Products::new(engine, weights, wires);
        let column = products.prove_hidden(draws.columns, transcript);
        transcript.send(&products.tables()[1][..1]);
        column
    }
}
