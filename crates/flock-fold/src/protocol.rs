//! Format 2's protocol under Ligerito, on any machine: for a plain leaf, and under a node's rows.

use flock_pcs::Parameters;
use flock_pcs_ligerito::Plan;
use flock_r1cs::System;
use flock_r1cs::reduction::{Contents, Reduction};
use flock_ringswitch::Packing;
use flock_sumcheck::{PartClaim, rounds};
use flock_transcript::{Budget, Machine, Rejection, Round, Value};
use flock_zk::Hiding;

/// The commitment to one system's words, and its opening.
#[derive(Clone, Debug)]
pub(crate) struct Opening {
    pub(crate) packing: Packing,
    pub(crate) plan: Plan,
    pub(crate) budget: Budget,
}

impl Opening {
    pub(crate) fn new(parameters: Parameters, system: &System) -> Self {
        let packing =
            Packing::new(&Reduction::cubes(system), |words| parameters.max_lanes(words), 0);
        let plan = Plan::new(parameters, packing.shape());
        Self { budget: Budget::new(parameters.bits(), plan.list_size()), packing, plan }
    }

    pub(crate) fn description(&self) -> Vec<u8> {
        self.packing.description(&self.plan.description())
    }

    pub(crate) fn ledger(&self) -> Vec<Round> {
        let rounds =
            std::iter::once(self.packing.draw(self.budget).0).chain(self.plan.lane_folds());
        rounds.chain(self.plan.rest_ledger()).collect()
    }

    /// Checks each part's claim against `root`.
    pub(crate) fn verify<M: Machine>(
        &self,
        root: [M::Value; 2],
        claims: Vec<PartClaim<M::Value>>,
        machine: &mut M,
    ) -> Result<(), Rejection> {
        machine.begin("opening messages");
        let (round, len) = self.packing.draw(self.budget);
        let switch = self.packing.switch(claims, &machine.draw(&round, len)?);
        let mut claim = switch.claim();
        let lane = rounds::plain_products(self.plan.lane_folds(), &mut claim, machine)?;
        let on_lanes = &M::Value::eq_table(&lane)[..self.packing.shape().lanes()];
        self.plan.verify_rest(
            root,
            on_lanes,
            claim,
            |entry| switch.weight_at(entry, &lane),
            machine,
        )
    }
}

/// The protocol of a leaf.
#[derive(Clone, Debug)]
pub(crate) enum LeafProtocol<'a> {
    Plain(Opening, Reduction<'a>),
    Hiding(Hiding<'a>),
}

impl<'a> LeafProtocol<'a> {
    pub(crate) fn new(parameters: Parameters, hides: bool, system: &'a System<'a>) -> Self {
        if hides {
            return Self::Hiding(Hiding::new(parameters, system));
        }
        let opening = Opening::new(parameters, system);
        let reduction = Reduction::new(system, opening.budget);
        Self::Plain(opening, reduction)
    }

    pub(crate) fn reduction(&self) -> &Reduction<'a> {
        match self {
            Self::Plain(_, reduction) => reduction,
            Self::Hiding(hiding) => hiding.reduction(),
        }
    }

    /// The transcript's domain, which is the leaf's *shape*.
    pub(crate) fn domain(&self) -> Vec<u8> {
        match self {
            Self::Plain(opening, reduction) => {
                reduction.shape(Reduction::NAME, &opening.description())
            }
            Self::Hiding(hiding) => hiding.domain(),
        }
    }

    pub(crate) fn ledger(&self) -> Vec<Round> {
        match self {
            Self::Plain(opening, reduction) => [reduction.ledger(None), opening.ledger()].concat(),
            Self::Hiding(hiding) => hiding.ledger().rounds().to_vec(),
        }
    }

    /// The machine must have absorbed the shape and the contents.
    pub(crate) fn verify<M: Machine>(
        &self,
        contents: &mut impl Contents<M::Value>,
        machine: &mut M,
    ) -> Result<(), Rejection> {
        match self {
            Self::Plain(opening, reduction) => {
                let root = machine.receive_digest()?;
                opening.verify(root, reduction.verify(contents, machine)?, machine)
            }
            Self::Hiding(hiding) => hiding.verify_on(contents, machine),
        }
    }
}
