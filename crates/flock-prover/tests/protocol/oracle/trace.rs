//! One instance, one gate at a time.

use flock_field::F128;
use flock_r1cs::{Circuit, Gate, Relation};

/// The three sides of each row, and the ports.
#[derive(Clone)]
pub(crate) struct Trace {
    pub(crate) a: Vec<bool>,
    pub(crate) b: Vec<bool>,
    pub(crate) z: Vec<bool>,
    pub(crate) ports: Vec<bool>,
}

impl Trace {
    /// The true trace of each instance.
    pub(crate) fn batch(relation: &Relation, inputs: &[u8]) -> Vec<Self> {
        let (circuit, len) = (relation.circuit(), relation.circuit().input_bytes());
        let trace = |i: usize| Self::new(circuit, &inputs[i * len..][..len], true, None);
        (0..relation.count()).map(trace).collect()
    }

    /// Evaluates the circuit with `one` as its constant. Gate `wrong` gives the opposite bit, and
    /// all later gates follow from that.
    pub(crate) fn new(circuit: &Circuit, input: &[u8], one: bool, wrong: Option<usize>) -> Self {
        let inputs: Vec<bool> =
            (0..circuit.input_bits()).map(|i| input[i / 8] >> (i % 8) & 1 == 1).collect();
        let mut wires = [&[false, one], &inputs[..]].concat();
        let mut trace = Self {
            a: inputs.clone(),
            b: vec![one; inputs.len()],
            z: inputs.clone(),
            ports: inputs,
        };
        for (index, gate) in circuit.gates().iter().enumerate() {
            let (Gate::Xor(x, y) | Gate::And(x, y)) = gate;
            let (x, y, error) = (wires[x.index()], wires[y.index()], wrong == Some(index));
            if let Gate::And(..) = gate {
                trace.a.push(x);
                trace.b.push(y);
                trace.z.push(x & y ^ error);
                wires.push(x & y ^ error);
            } else {
                wires.push(x ^ y ^ error);
            }
        }
        trace.ports.resize(circuit.input_bits().next_multiple_of(128), false);
        trace.ports.extend(circuit.outputs().iter().map(|wire| wires[wire.index()]));
        trace
    }
}

pub(super) fn weigh(weights: &[F128], bits: &[bool]) -> F128 {
    weights.iter().zip(bits).map(|(weight, &bit)| F128::new(weight.bits() * u128::from(bit))).sum()
}

/// The weight that reaches wire 1, and each cell, from weights on the rows' two sides and on the ports.
pub(crate) fn transpose(
    circuit: &Circuit,
    on_row: impl Fn(usize) -> [F128; 2],
    on_port: impl Fn(usize) -> F128,
) -> (F128, Vec<F128>) {
    let inputs = circuit.input_bits();
    let gates =
        || circuit.gates().iter().enumerate().map(|(index, gate)| (2 + inputs + index, gate));
    let mut weights = vec![F128::ZERO; 2 + inputs + circuit.gates().len()];
    let mut cells: Vec<usize> = (2..2 + inputs).collect();
    (0..inputs).for_each(|input| weights[2 + input] = on_row(input)[0] + on_port(input));
    weights[1] = (0..inputs).map(|input| on_row(input)[1]).sum();
    for (output, wire) in circuit.outputs().iter().enumerate() {
        weights[wire.index()] += on_port(inputs.next_multiple_of(128) + output);
    }
    for (wire, gate) in gates() {
        if let Gate::And(x, y) = gate {
            let [on_a, on_b] = on_row(cells.len());
            weights[x.index()] += on_a;
            weights[y.index()] += on_b;
            cells.push(wire);
        }
    }
    for (wire, gate) in gates().rev() {
        if let Gate::Xor(x, y) = gate {
            let weight = weights[wire];
            weights[x.index()] += weight;
            weights[y.index()] += weight;
        }
    }
    (weights[1], cells.into_iter().map(|wire| weights[wire]).collect())
}
