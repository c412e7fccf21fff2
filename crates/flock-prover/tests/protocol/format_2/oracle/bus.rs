//! The bus: every leaf, every layer of the tree, and a sumcheck for each.

use std::cmp::Reverse;

use flock_field::{F128, dot, log2_ceil};
use flock_r1cs::{Flow, Side, System};

use super::{Fit, Run, next_weighted};
use crate::oracle::sumchecks::{fold, weighted_message};
use crate::oracle::tables::port_number;

/// What the bus leaves to the glue.
pub(super) struct Leaves {
    pub(super) xi: F128,
    pub(super) alpha: Vec<F128>,
    /// Each flow's first leaf.
    pub(super) starts: Vec<usize>,
    pub(super) point: Vec<F128>,
    /// The claims on `E` and `V`.
    pub(super) claims: [F128; 2],
}

/// The leaves on a side, and each flow's first one.
fn lay_out(system: &System) -> (usize, Vec<usize>) {
    let flows = system.flows();
    let len = |flow: usize| 1 << system.parts()[flows[flow].part()].cube().log_instances();
    let start = |flow: usize| -> usize {
        let is_before = |&other: &usize| {
            flows[other].side() == flows[flow].side()
                && (Reverse(len(other)), other) < (Reverse(len(flow)), flow)
        };
        (0..flows.len()).filter(is_before).map(len).sum()
    };
    let half = 1 << log2_ceil((0..flows.len()).map(|flow| start(flow) + len(flow)).max().unwrap());
    let first = |flow: usize| start(flow) + half * usize::from(flows[flow].side() == Side::Receive);
    (half, (0..flows.len()).map(first).collect())
}

impl Run<'_> {
    pub(super) fn bus(&mut self) -> Option<Leaves> {
        let system = self.oracle.system;
        let fields = system.flows().iter().map(|flow| flow.fields().len()).max()?;
        let public = |side| system.tuples().iter().filter(move |tuple| tuple.side() == side);
        let tuples = |side| {
            let flows = system.flows().iter().filter(|flow| flow.side() == side);
            flows.map(|flow| system.parts()[flow.part()].count()).sum::<usize>()
                + public(side).count()
        };
        let mut alpha = self.draw(tuples(Side::Send).max(tuples(Side::Receive)), 1 + fields);
        let xi = alpha.remove(0);
        let print = |tag: u64, fields: &[u128]| {
            xi + F128::new(tag.into())
                + dot(&alpha, &Vec::from_iter(fields.iter().copied().map(F128::new)))
        };
        let public = [Side::Send, Side::Receive]
            .map(|side| public(side).map(|tuple| print(tuple.tag(), tuple.fields())).product());

        let (half, starts) = lay_out(system);
        let [mut enabled, mut values] = [(); 2].map(|()| vec![F128::ZERO; 2 * half]);
        for (flow, &start) in system.flows().iter().zip(&starts) {
            for instance in 0..1 << system.parts()[flow.part()].cube().log_instances() {
                let (is_enabled, fields) = self.tuple(flow, instance);
                enabled[start + instance] = F128::new(is_enabled);
                values[start + instance] = F128::ONE + print(flow.tag(), &fields);
            }
        }
        let (point, claims) = self.descend([enabled, values], public);
        Some(Leaves { xi, alpha, starts, point, claims })
    }

    /// An instance's `E`, and its fields.
    fn tuple(&self, flow: &Flow, instance: usize) -> (u128, Vec<u128>) {
        let part = &self.oracle.system.parts()[flow.part()];
        let read = |(first, width)| {
            let trace = self.oracle.traces[flow.part()].get(instance);
            let bits =
                trace.map_or(&[][..], |t| &t.ports[port_number(part.circuit(), first)..][..width]);
            bits.iter().rfold(0, |high, &bit| high << 1 | u128::from(bit))
        };
        let enabled =
            flow.enable().map_or((instance < part.count()).into(), |port| read((port, 1)));
        (enabled, flow.fields().iter().copied().map(read).collect())
    }

    fn descend(&mut self, leaves: [Vec<F128>; 2], public: [F128; 2]) -> (Vec<F128>, [F128; 2]) {
        let products = |[left, right]: &[Vec<F128>; 2]| {
            Vec::from_iter(left.iter().zip(right).map(|(&x, &y)| x * y))
        };
        let mut nodes = Vec::from_iter(products(&leaves).into_iter().map(|x| F128::ONE + x));
        let mut layers = vec![leaves];
        while nodes.len() > 2 {
            layers
                .insert(0, [0, 1].map(|first| nodes[first..].iter().copied().step_by(2).collect()));
            nodes = products(&layers[0]);
        }
        let forged = |layer| {
            self.oracle.fits.iter().find_map(|&fit| match fit {
                Fit::Pairs { entry, count } if layer < count => Some(entry),
                _ => None,
            })
        };
        let forged = Vec::from_iter((0..=layers.len()).map(forged));

        if let Some(entry) = forged[0] {
            nodes[entry] = nodes[1 - entry] * public[1 - entry] * public[entry].inverse();
        }
        let (mut pair, mut point, last) =
            (self.send(("bus pair", 0), &nodes), Vec::new(), layers.len());
        for (layer, [mut left, mut right]) in (1..).zip(layers) {
            point.insert(0, self.draw(1, 1)[0]);
            let mut claim = fold(&pair, point[0])[0] + F128::new((layer == last).into());
            for round in 0..point.len() {
                let message = self.send(
                    ("bus round", layer),
                    &weighted_message(&left, &right, &point[round + 1..]),
                );
                let x = self.draw(2, 1)[0];
                claim = next_weighted(claim, point[round], message, x);
                (left, right, point[round]) = (fold(&left, x), fold(&right, x), x);
            }
            pair = [left[0], right[0]];
            if let Some(entry) = forged[layer] {
                pair[entry] = claim * pair[1 - entry].inverse();
            }
            pair = self.send(("bus pair", layer), &pair);
        }
        (point, pair)
    }
}
