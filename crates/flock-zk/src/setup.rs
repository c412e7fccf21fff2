//! What both sides derive from the system and the parameters.

use flock_pcs::{Parameters, Shape};
use flock_pcs_ligerito::Plan;
use flock_r1cs::System;
use flock_r1cs::reduction::{Reduction, Tally};
use flock_ringswitch::Packing;
use flock_transcript::{Budget, Format, Ledger, Machine, Reader, Round};

/// The zero-knowledge protocol for one system.
///
/// The commitment has the witness's lanes, then `mask`, then `blind`. The entries of `mask` are:
///
/// | Entries | Use |
/// |---|---|
/// | 0 | The spare, which hides the one message that no pad does |
/// | From 1, in the order of use | Pads and factor masks |
/// | 128 that end `128·c` before the lane does | The slice masks of part `c` |
#[derive(Clone, Debug)]
pub struct Hiding<'a> {
    pub(crate) system: &'a System<'a>,
    pub(crate) packing: Packing,
    pub(crate) plan: Plan,
    pub(crate) budget: Budget,
    pub(crate) reduction: Reduction<'a>,
}

impl<'a> Hiding<'a> {
    /// The protocol under Ligerito with these `parameters`, in format 2 whatever they say. It takes
    /// the shortest lanes that have room for the masks and the tail.
    pub fn new(parameters: Parameters, system: &'a System<'a>) -> Self {
        let max_lanes = |words| parameters.max_lanes(words).min(Shape::MAX_LANES - 2);
        let mut log_len = 0;
        loop {
            let packing = Packing::new(&Reduction::cubes(system), max_lanes, log_len);
            log_len = packing.shape().log_len() + 1;
            let Some(plan) = Plan::with_tail(parameters, packing.shape()) else { continue };
            let budget = Budget::new(parameters.bits(), plan.list_size());
            let hiding =
                Self { system, packing, plan, budget, reduction: Reduction::new(system, budget) };
            if hiding.entries() + 128 * system.parts().len() <= hiding.lane_len() {
                return hiding;
            }
        }
    }

    /// Ligerito's plan. Its shape counts only the witness's lanes.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The argument that runs on hidden values.
    pub fn reduction(&self) -> &Reduction<'a> {
        &self.reduction
    }

    pub(crate) fn lane_len(&self) -> usize {
        1 << self.packing.shape().log_len()
    }

    /// The entries at the start of `mask`. A product takes a pad for itself, a factor mask, and a
    /// pad for that mask's product.
    pub(crate) fn entries(&self) -> usize {
        let Tally { values, products, .. } = self.reduction.tally();
        let opening = 2 * self.packing.shape().log_lanes() + 1;
        1 + values + self.system.parts().len() + 3 * products + opening
    }

    pub(crate) fn equations(&self) -> usize {
        let Tally { equations, products, .. } = self.reduction.tally();
        equations + 2 * products
    }

    /// The first slice mask of `part`.
    pub(crate) fn slices(&self, part: usize) -> usize {
        self.lane_len() - 128 * (part + 1)
    }

    /// The draw of a part's ζ. For a false check, one value lets true slices pass.
    pub(crate) fn shift(&self) -> Round {
        self.budget.round("slice shift", 1)
    }

    /// The draw of χ, which folds `blind` in. A false claim or product turns true for one value,
    /// and a fold's row has room for two.
    pub(crate) fn blinding(&self) -> Round {
        self.plan.extra_fold("blinding")
    }

    /// The draw of ψ, whose powers add the equations to the claim.
    pub(crate) fn batching(&self) -> Round {
        self.budget.round("equation batching", self.equations())
    }

    pub(crate) fn mask_fold(&self) -> Round {
        self.plan.extra_fold("mask fold")
    }

    /// Every challenge that [`verify`](Self::verify) draws, with its error. The commitment stands for
    /// a list of pairs of a witness and masks, and every bound counts the tail in the code's degree.
    pub fn ledger(&self) -> Ledger {
        let mut rows = self.reduction.ledger(Some(&self.shift()));
        rows.push(self.packing.draw(self.budget).0);
        rows.extend(self.plan.lane_folds());
        rows.extend([self.blinding(), self.batching(), self.mask_fold()]);
        rows.into_iter().chain(self.plan.rest_ledger()).collect()
    }

    /// The transcript's domain, which fixes the length of every message.
    pub fn domain(&self) -> Vec<u8> {
        self.reduction.shape("flock 2 zk", &self.packing.description(&self.plan.description()))
    }

    /// Starts reading a `proof` that is bound to this system and `context`.
    pub fn reader<'p>(&self, context: &[u8], proof: &'p [u8]) -> Reader<'p> {
        let mut reader = Reader::with_format(Format::Two, &self.domain(), proof);
        reader.absorb_words(&self.system.contents_digest(context));
        reader
    }
}
