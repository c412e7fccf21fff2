//! What the verifier computes from rules, public tuples and gates.

use flock_bus::Prints;
use flock_field::F128;

use super::{Reduction, bus_rules};
use crate::System;
use crate::glue::Weights;

/// The only places where the verifier's work is not fixed by the proof's shape.
///
/// On numbers, [`Listed`] computes each value from the system. On wires, each can be a hint that is
/// checked elsewhere, so that a recorded verifier holds no rule and no gate.
pub trait Contents<V> {
    /// The product of the public tuples' prints, on each side.
    fn public_products(&mut self, prints: &Prints<V>) -> [V; 2];

    /// The sum of the rules' values under the glue's weights, which are the eq weights of `point`.
    fn public_sum(&mut self, point: &[V]) -> V;

    /// The extension of the weights that the rules at that same `point` put on the ports of `part`.
    fn rule_weight(&mut self, point: &[V], part: usize, port: &[V], instance: &[V]) -> V;

    /// The right side of the lincheck's last check: the circuit's matrices between `rows` and the
    /// columns. Cell `128n + v` weighs `eq(word, n)·values[v]`, and the constant weighs `on_one`.
    fn gates(
        &mut self,
        part: usize,
        rows: &GateWeights<V>,
        word: &[V],
        values: &[V],
        on_one: V,
    ) -> V;
}

/// The lincheck's weights on a circuit's rows and ports.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GateWeights<V> {
    /// Cell `c` puts `eq(cell, c)` on its `a` side.
    pub cell: Vec<V>,
    /// That times the first goes on its `b` side, and times the second on itself. The third
    /// multiplies the ports' weights.
    pub mix: Vec<V>,
    /// Port `p` weighs `eq(port, p)`, if there is glue.
    pub port: Option<Vec<V>>,
}

impl<V> GateWeights<V> {
    /// The same weights as another kind of value, as when a hint is computed on numbers.
    pub fn map<W>(&self, convert: impl Fn(&V) -> W) -> GateWeights<W> {
        let all = |values: &Vec<V>| values.iter().map(&convert).collect();
        GateWeights {
            cell: all(&self.cell),
            mix: all(&self.mix),
            port: self.port.as_ref().map(all),
        }
    }
}

/// The [`Contents`] of a system whose rules and gates the verifier holds.
#[derive(Clone, Copy, Debug)]
pub struct Listed<'a>(&'a Reduction<'a>);

impl<'a> Reduction<'a> {
    /// The contents of this argument's own system.
    pub fn listed(&'a self) -> Listed<'a> {
        Listed(self)
    }

    pub(super) fn weights(&self, point: &[F128]) -> Weights {
        Weights::new(point, self.glue_variables(), self.system.rules(), bus_rules(&self.bus))
    }
}

pub(super) fn public_products(system: &System, prints: &Prints<F128>) -> [F128; 2] {
    let mut products = [F128::ONE; 2];
    for tuple in system.tuples() {
        products[tuple.side() as usize] *= prints.print(tuple.tag(), &tuple.elements());
    }
    products
}

impl Contents<F128> for Listed<'_> {
    fn public_products(&mut self, prints: &Prints<F128>) -> [F128; 2] {
        public_products(self.0.system, prints)
    }

    fn public_sum(&mut self, point: &[F128]) -> F128 {
        self.0.weights(point).public_sum(self.0.system.rules())
    }

    fn rule_weight(
        &mut self,
        point: &[F128],
        part: usize,
        port: &[F128],
        instance: &[F128],
    ) -> F128 {
        let system = self.0.system;
        self.0.weights(point).on_ports_at(
            system.rules(),
            (part, system.parts()[part].circuit()),
            port,
            instance,
        )
    }

    fn gates(
        &mut self,
        part: usize,
        rows: &GateWeights<F128>,
        word: &[F128],
        values: &[F128],
        on_one: F128,
    ) -> F128 {
        let circuit = self.0.system.parts()[part].circuit();
        rows.between(circuit, word, values, on_one)
    }
}
