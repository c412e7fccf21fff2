//! What both sides derive from the leaves' shape: the program, which verifies itself.

use std::cell::RefCell;

use flock_hash::HashKind;
use flock_pcs::{Format, Parameters};
use flock_r1cs::System;
use flock_transcript::Ledger;

use crate::matrix::{Matrix, Size};
use crate::node::Node;
use crate::protocol::LeafProtocol;
use crate::recorder::{Program, Recorder};
use crate::rows::{NodeProtocol, Sizes, circuits};
use crate::tree::to_bytes;
use crate::{Error, Shape, merge, state};

/// Whether a node can be folded further.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tier {
    /// It is proved under the leaves' parameters, and can be the child of another.
    Inner,
    /// It is proved under the top's parameters, which may give a smaller proof.
    Top,
}

/// The folding of leaves that have one [`Shape`].
#[derive(Clone, Debug)]
pub struct Folding<'a> {
    parameters: Parameters,
    pub(crate) shape: Shape<'a>,
    leaf_domain: Vec<u8>,
    pub(crate) inner: NodeProtocol,
    top: NodeProtocol,
    /// Those of each part of a leaf, and then of a node.
    circuits: Vec<Matrix>,
    pub(crate) program: Program,
    /// Those of the circuits' matrices, and then of the program's.
    pub(crate) sizes: Vec<Size>,
}

impl<'a> Folding<'a> {
    /// Leaves and inner nodes are proved under `parameters`, and the top under `top`.
    pub fn new(parameters: Parameters, top: Parameters, shape: Shape<'a>) -> Result<Self, Error> {
        Self::grown(parameters, top, shape, Sizes::SMALLEST, Sizes::LARGEST)
    }

    /// The same, given the [sizes](Self::node_sizes) that it found. That is several times faster.
    pub fn with_sizes(
        parameters: Parameters,
        top: Parameters,
        shape: Shape<'a>,
        sizes: Sizes,
    ) -> Result<Self, Error> {
        Self::grown(parameters, top, shape, sizes, sizes)
            .map_err(|error| if error == Error::TooLarge { Error::Malformed } else { error })
    }

    /// The program verifies nodes that hold the program. Their verifier grows far more slowly than they
    /// do, so raising the `room` to what the program needs soon comes to rest.
    fn grown(
        parameters: Parameters,
        top: Parameters,
        shape: Shape<'a>,
        mut room: Sizes,
        limit: Sizes,
    ) -> Result<Self, Error> {
        let is_fit = |p: &Parameters| p.format() != Format::One && p.hash() == HashKind::Blake3;
        if ![parameters, top].iter().all(is_fit) {
            return Err(Error::Unsupported);
        }
        if shape.system.parts().is_empty() || !shape.is_small() {
            return Err(Error::TooLarge);
        }
        let parts = shape.system.parts().iter().map(|part| part.circuit());
        let circuits: Vec<_> = parts.chain(circuits()).map(Matrix::of_circuit).collect();
        let leaf = LeafProtocol::new(parameters, shape.hides, &shape.system);
        let leaf_domain = leaf.domain();
        let children = [&leaf_domain[..], &to_bytes(&shape.pattern_digest)].concat();
        let mut program = Program::default();
        loop {
            let inner = NodeProtocol::new(parameters, room, &children);
            let sizes =
                Vec::from_iter(circuits.iter().map(|matrix| matrix.size).chain([room.matrix()]));
            let recorder = Recorder::new(room, program);
            let node = Node { shape: &shape, leaf: leaf.clone(), child: &inner, sizes: &sizes };
            let digest = state::digest(&node.run(&RefCell::new(&recorder))?);
            let needed;
            (program, needed) = recorder.finish(digest.map(|word| word.index(&recorder)));
            if room.max(needed) == room {
                let top = NodeProtocol::new(top, room, &inner.domain);
                return Ok(Self {
                    parameters,
                    shape,
                    leaf_domain,
                    inner,
                    top,
                    circuits,
                    program,
                    sizes,
                });
            }
            room = room.max(needed);
            if room.max(limit) != limit {
                return Err(Error::TooLarge);
            }
            room = room.well_packed(parameters);
        }
    }

    /// The shape of the leaves.
    pub fn shape(&self) -> &Shape<'a> {
        &self.shape
    }

    /// What a node has room for.
    pub fn node_sizes(&self) -> Sizes {
        self.inner.sizes
    }

    pub(crate) fn leaf_protocol(&self) -> LeafProtocol<'_> {
        LeafProtocol::new(self.parameters, self.shape.hides, &self.shape.system)
    }

    /// Every challenge of a leaf, of both tiers of node and of the merges. A cheat must win one of
    /// them, so the weakest is that of a folded proof.
    pub fn ledger(&self) -> Ledger {
        let merges =
            self.sizes.iter().flat_map(|&size| merge::ledger(self.parameters.bits(), size));
        [self.leaf_protocol().ledger(), self.inner.ledger(), self.top.ledger()]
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
        let protocol = LeafProtocol::new(self.parameters, self.shape.hides, system);
        let record = system.bound_words();
        let fits = record.len() == 1 + 2 * self.shape.link_len() + 2
            && record.ends_with(&self.shape.pattern_digest)
            && protocol.domain() == self.leaf_domain;
        if fits { Ok(protocol) } else { Err(Error::OtherShape) }
    }
}
