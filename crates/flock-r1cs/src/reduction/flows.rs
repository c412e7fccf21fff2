//! The bus's two claims, rewritten as a sum over ports for the glue to take.
//!
//! A flow's leaf has `E`, its enable port or else wire 1, and `V = 1 + ξ + tag + Σ α_j·field_j`. A
//! field is `Σ_b γ^b·port_b`. So both are affine in the ports, which are 0 in a dead instance.

use flock_bus::{Bus, Prints};
use flock_field::F128;
use flock_transcript::Value;

use super::PortWeights;
use crate::{Circuit, Flow, System};

/// The bus's draws, with the glue's weights on its two claims.
pub(super) struct Flows<'a, V> {
    pub(super) system: &'a System<'a>,
    pub(super) bus: &'a Bus,
    pub(super) prints: Prints<V>,
    /// The point on all leaves.
    pub(super) point: Vec<V>,
    /// The weights of `E` and of `V`.
    pub(super) on_claims: [V; 2],
}

impl<V: Value> Flows<'_, V> {
    /// The share of the weighted claims that comes from no port.
    pub(super) fn constant(&self) -> V {
        let of_flow = |(block, flow): (usize, &Flow)| {
            let (place, inside) = self.bus.locate(block, &self.point);
            let count = self.system.parts()[flow.part()].count() as u64;
            let enabled = flow.enable().map_or_else(|| V::below(count, inside), |_| V::zero());
            place * V::dot(&self.on_claims, &[enabled, self.prints.leaf(flow.tag(), &[])])
        };
        self.system.flows().iter().enumerate().map(of_flow).sum()
    }

    /// The rest, for one part, if it has a flow.
    pub(super) fn on_part(&self, part: usize) -> Option<PortWeights<V>> {
        let circuit = self.system.parts()[part].circuit();
        let (mut point, mut on_ports) = (None, vec![V::zero(); 1 << circuit.log_ports()]);
        for (block, flow) in
            self.system.flows().iter().enumerate().filter(|(_, flow)| flow.part() == part)
        {
            let (place, inside) = self.bus.locate(block, &self.point);
            if let Some(enable) = flow.enable() {
                on_ports[circuit.port_index(enable)] += place * self.on_claims[0];
            }
            add_fields(&mut on_ports, circuit, flow, &self.prints, place * self.on_claims[1]);
            point = Some(inside);
        }
        point.map(|point| PortWeights::new(point.into(), on_ports))
    }
}

/// Adds `factor` times the weight that each port has in the flow's print.
pub(super) fn add_fields<V: Value>(
    on_ports: &mut [V],
    circuit: &Circuit,
    flow: &Flow,
    prints: &Prints<V>,
    factor: V,
) {
    for (&(first, width), &on_field) in flow.fields().iter().zip(prints.on_fields()) {
        let weight = factor * on_field;
        for (bit, on_port) in on_ports[circuit.port_index(first)..][..width].iter_mut().enumerate()
        {
            *on_port += weight * F128::new(1 << bit).into();
        }
    }
}
