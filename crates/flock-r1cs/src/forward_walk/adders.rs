//! Finds full adders in a list of gates: `carry = ((x ^ c) & (y ^ c)) ^ c` and `sum = (x ^ c) ^ y`.

use crate::{Circuit, Gate, Wire};

/// What a gate becomes.
#[derive(Clone, Copy)]
pub(super) enum Node {
    Xor(Wire, Wire),
    /// `to = (x & y) ^ addend`: an AND gate, with the XOR that alone reads it if there is one.
    Product {
        factors: [Wire; 2],
        addend: Wire,
        to: Wire,
    },
    /// An AND gate with the XORs around it. If nothing wants the sum, it takes the AND's own wire.
    Adder {
        terms: [Wire; 3],
        carry: Wire,
        sum: Wire,
    },
    /// An input, a constant, or a wire that an earlier node computes.
    Given,
}

/// The node of every wire. Each reads only wires before its own, and writes none of those.
pub(super) fn nodes(circuit: &Circuit) -> Vec<Node> {
    let first = circuit.first_gate();
    let wires = first + circuit.gates().len();
    let gates = || (first as u32..).map(Wire).zip(circuit.gates().iter().copied());
    let gate = |wire: Wire| wire.index().checked_sub(first).map(|index| circuit.gates()[index]);

    // The gate that reads each wire, or `ONE` if there is more than one reader.
    let mut reader = vec![Wire::ZERO; wires];
    for (wire, Gate::Xor(x, y) | Gate::And(x, y)) in gates() {
        for operand in [x.index(), y.index()] {
            reader[operand] = if reader[operand] == Wire::ZERO { wire } else { Wire::ONE };
        }
    }
    circuit.outputs().iter().for_each(|wire| reader[wire.index()] = Wire::ONE);

    // For the wires `x ^ c` and `y ^ c`: their adder, and the term that completes its sum.
    let mut half_sums = vec![(Wire::ZERO, Wire::ZERO); wires];
    let mut nodes = vec![Node::Given; wires];
    for (wire, this) in gates() {
        nodes[wire.index()] = match this {
            Gate::And(p, q) => {
                let (to, addend) = match gate(reader[wire.index()]) {
                    Some(Gate::Xor(x, y)) if x.min(y) < wire => (reader[wire.index()], x.min(y)),
                    _ => (wire, Wire::ZERO),
                };
                let beside_addend = |factor: Wire| match nodes[factor.index()] {
                    Node::Xor(x, c) | Node::Xor(c, x) if c == addend => Some(x),
                    _ => None,
                };
                match beside_addend(p).zip(beside_addend(q)) {
                    Some((x, y)) => {
                        (half_sums[p.index()], half_sums[q.index()]) = ((wire, y), (wire, x));
                        Node::Adder { terms: [x, y, addend], carry: to, sum: wire }
                    }
                    None => Node::Product { factors: [p, q], addend, to },
                }
            }
            Gate::Xor(x, y) => {
                if let Node::Product { to, .. } | Node::Adder { carry: to, .. } =
                    nodes[x.max(y).index()]
                    && to == wire
                {
                    continue;
                }
                let completes = |(half, term): (Wire, Wire)| {
                    let (adder, missing) = half_sums[half.index()];
                    (missing == term).then_some(adder)
                };
                if let Some(adder) = [(x, y), (y, x)].into_iter().find_map(completes)
                    && let Node::Adder { sum, .. } = &mut nodes[adder.index()]
                    && *sum == adder
                {
                    *sum = wire;
                    continue;
                }
                Node::Xor(x, y)
            }
        };
    }
    nodes
}
