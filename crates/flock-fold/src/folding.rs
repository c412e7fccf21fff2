//! What both sides derive from the leaves' shape: the program, which verifies itself.

use std::cell::RefCell;

use flock_hash::HashKind;
use flock_pcs::{Format, Parameters};
use flock_r1cs::System;
use flock_transcript::Ledger;

use crate::matrix::{Matrix, Size};
use crate::node::{Node, state_digest};
use crate::protocol::LeafProtocol;
use crate::recorder::{Program, Recorder};
use crate::rows::{NodeProtocol, Sizes, circuits};
use crate::{Error, merge};

/// Whether a node can be folded further.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tier {
    /// It is proved under the leaves' parameters, and can be the child of another.
    Inner,
    /// It is proved under the top's parameters, which may give a smaller proof.
    Top,
}

/// The folding of leaves that have one shape.
///
/// Two systems have one shape if they have the same parts, counts and flows, as many public tuples on
/// each side, and rules that take the same [room](System::reserve).
#[derive(Clone, Debug)]
pub struct Folding<'a> {
    parameters: Parameters,
    pub(crate) leaf: LeafProtocol<'a>,
    pub(crate) inner: NodeProtocol,
    top: NodeProtocol,
    /// Those of each part of a leaf, and then of a node.
    circuits: Vec<Matrix>,
    pub(crate) program: Program,
    /// Those of the circuits' matrices, and then of the program's.
    pub(crate) sizes: Vec<Size>,
    /// The length of each field of a ticket.
    pub(crate) ticket: Vec<usize>,
}

impl<'a> Folding<'a> {
    /// For plain proofs of systems with the shape of `leaf`. Leaves and inner nodes are proved under
    /// `parameters`, and the top under `top`.
    pub fn new(
        parameters: Parameters,
        top: Parameters,
        leaf: &'a System<'a>,
    ) -> Result<Self, Error> {
        Self::of(parameters, top, leaf, false)
    }

    /// The same for zero-knowledge leaves. A node is not masked, since all that it knows is safe to show.
    pub fn hiding(
        parameters: Parameters,
        top: Parameters,
        leaf: &'a System<'a>,
    ) -> Result<Self, Error> {
        Self::of(parameters, top, leaf, true)
    }

    fn of(
        parameters: Parameters,
        top: Parameters,
        system: &'a System<'a>,
        hides: bool,
    ) -> Result<Self, Error> {
        if [parameters, top]
            .iter()
            .any(|p| p.format() == Format::One || p.hash() != HashKind::Blake3)
        {
            return Err(Error::Unsupported);
        }
        let leaf = LeafProtocol::new(parameters, hides, system);
        let parts = system.parts().iter().map(|part| part.circuit());
        let circuits: Vec<_> = parts.chain(circuits()).map(Matrix::of_circuit).collect();

        // The program verifies nodes that hold the program. Their verifier grows far more slowly
        // than they do, so raising the sizes to what the program needs soon comes to rest.
        let mut room = Sizes::holding(1, 1, 1 << 13);
        loop {
            let inner = NodeProtocol::new(parameters, room, &leaf.domain());
            let sizes =
                Vec::from_iter(circuits.iter().map(|matrix| matrix.size).chain([room.matrix()]));
            let recorder = Recorder::new(room.matrix());
            let outcome =
                Node { leaf: &leaf, child: &inner, sizes: &sizes }.run(&RefCell::new(&recorder))?;
            let (program, needed) =
                recorder.finish(state_digest(&outcome.state).map(|word| word.index(&recorder)));
            if room.max(needed) == room {
                let ticket = outcome.tickets[0].iter().map(Vec::len).collect();
                let top = NodeProtocol::new(top, room, &inner.domain);
                return Ok(Self { parameters, leaf, inner, top, circuits, program, sizes, ticket });
            }
            room = room.max(needed);
            if room.max(Sizes::LARGEST) != Sizes::LARGEST {
                return Err(Error::TooLarge);
            }
        }
    }

    /// Every challenge of a leaf, of both tiers of node and of the merges. A cheat must win one of
    /// them, so the weakest is that of a folded proof.
    pub fn ledger(&self) -> Ledger {
        let merges =
            self.sizes.iter().flat_map(|&size| merge::ledger(self.parameters.bits(), size));
        [self.leaf.ledger(), self.inner.ledger(), self.top.ledger()]
            .into_iter()
            .flatten()
            .chain(merges)
            .collect()
    }

    pub(crate) fn node(&self, tier: Tier) -> &NodeProtocol {
        if tier == Tier::Top { &self.top } else { &self.inner }
    }

    pub(crate) fn matrix(&self, index: usize) -> &Matrix {
        self.circuits.get(index).unwrap_or(&self.program.matrix)
    }

    /// The protocol of one leaf, if it has this folding's shape.
    pub(crate) fn protocol<'s>(&self, system: &'s System<'s>) -> Result<LeafProtocol<'s>, Error> {
        let protocol = LeafProtocol::new(
            self.parameters,
            matches!(self.leaf, LeafProtocol::Hiding(_)),
            system,
        );
        if protocol.domain() == self.leaf.domain() { Ok(protocol) } else { Err(Error::OtherShape) }
    }
}
