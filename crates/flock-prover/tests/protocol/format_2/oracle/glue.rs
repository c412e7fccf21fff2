//! The glue's weights on every port of every instance, and each part's share of its claim.

use flock_field::{F128, dot, eq_table};
use flock_r1cs::System;

use super::Run;
use super::bus::Leaves;
use crate::oracle::sumchecks::Pair;
use crate::oracle::tables::{glue_variables, glue_weights, log_ports, port_number, port_tables};

/// A product sumcheck, with the verifier's claim on it.
pub(super) struct Sum {
    pub(super) pair: Pair,
    pub(super) claim: F128,
}

fn bus_claims(system: &System) -> usize {
    if system.flows().is_empty() { 0 } else { 2 }
}

/// The lengths of τ, β and κ, if there is glue.
pub(super) fn variables(system: &System) -> Option<[usize; 3]> {
    let has_glue = system.rules().len() + bus_claims(system) > 0;
    has_glue.then(|| glue_variables(system.rules(), bus_claims(system)))
}

impl Run<'_> {
    /// Runs the bus and sends the shares. Returns each part's, unless there is no glue.
    pub(super) fn glue(&mut self) -> Vec<Sum> {
        let (system, leaves) = (self.oracle.system, self.bus());
        let Some(variables) = variables(system) else { return Vec::new() };
        let len = variables.iter().sum();
        let [on_rows, on_bits, on_claims] = glue_weights(&self.draw(len, len), variables);
        let on_rules = &on_claims[bus_claims(system)..];

        let mut total = F128::ZERO;
        for (rule, &on_rule) in system.rules().iter().zip(on_rules) {
            for (row, &on_row) in (0..rule.rows()).zip(&on_rows) {
                let set =
                    (0..rule.width()).filter(|bit| rule.value(row)[bit / 8] >> (bit % 8) & 1 == 1);
                total += on_rule * on_row * set.map(|bit| on_bits[bit]).sum();
            }
        }
        let parts = system.parts().iter().enumerate().zip(&self.oracle.traces);
        let tables = |(part, traces): (_, &Vec<_>)| {
            port_tables(part, traces, system.rules(), [&on_rows, &on_bits, on_rules])
        };
        let mut pairs = Vec::from_iter(parts.map(tables));
        if let Some(leaves) = leaves {
            total += add_flows(system, &leaves, [on_claims[0], on_claims[1]], &mut pairs);
        }

        let last = pairs.len() - 1;
        let share = |(part, pair): (usize, Pair)| {
            let [claim] = if part < last {
                self.send(("share", part), &[dot(&pair.u, &pair.v)])
            } else {
                [total]
            };
            total += claim;
            Sum { pair, claim }
        };
        pairs.into_iter().enumerate().map(share).collect()
    }
}

/// Adds the weight that the claims on `E` and `V` put on each port, and returns the rest of them.
fn add_flows(
    system: &System,
    leaves: &Leaves,
    [on_e, on_v]: [F128; 2],
    pairs: &mut [Pair],
) -> F128 {
    let (on_leaves, mut rest) = (eq_table(&leaves.point), dot(&[on_e, on_v], &leaves.claims));
    for (flow, &start) in system.flows().iter().zip(&leaves.starts) {
        let part = &system.parts()[flow.part()];
        let number = |port| port_number(part.circuit(), port);
        let instances = pairs[flow.part()].u.chunks_mut(1 << log_ports(part.circuit()));
        for (instance, (weights, &on_leaf)) in instances.zip(&on_leaves[start..]).enumerate() {
            rest += on_leaf * on_v * (F128::ONE + leaves.xi + F128::new(flow.tag().into()));
            match flow.enable() {
                Some(port) => weights[number(port)] += on_leaf * on_e,
                None if instance < part.count() => rest += on_leaf * on_e,
                None => {}
            }
            for (&(first, width), &alpha) in flow.fields().iter().zip(&leaves.alpha) {
                let mut weight = on_leaf * on_v * alpha;
                for entry in &mut weights[number(first)..][..width] {
                    (*entry, weight) = (*entry + weight, weight.times_gamma());
                }
            }
        }
    }
    rest
}
