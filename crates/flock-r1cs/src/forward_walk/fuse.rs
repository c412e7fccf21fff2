//! Fuses gates into operations, so that most XORs never reach memory.

use crate::{Circuit, Gate, Wire};

/// An operation on wires, in an order that respects their dependencies.
#[derive(Clone, Copy)]
pub(super) struct Operation {
    pub(super) to: Wire,
    /// `[a0, a1, b0, b1, addend]` for a cell, or three terms and two zeros for a sum.
    pub(super) operands: [Wire; 5],
    pub(super) cell: Option<u32>,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// An XOR of two stored wires, which each reader may compute for itself.
    Deferred,
    Stored,
    /// Not reached yet.
    Ahead,
}

struct Fuser<'a> {
    circuit: &'a Circuit,
    states: Vec<State>,
    operations: Vec<Operation>,
}

/// Cells come out in their own order.
pub(super) fn fuse(circuit: &Circuit) -> Vec<Operation> {
    let first = circuit.first_gate();
    let wires = first + circuit.gates().len();
    let gates =
        || circuit.gates().iter().enumerate().map(|(i, gate)| (Wire((first + i) as u32), *gate));

    // How often each wire is read, and by which gate. An output counts as many reads.
    let (mut reads, mut reader) = (vec![0u8; wires], vec![Wire::ZERO; wires]);
    circuit.outputs().iter().for_each(|wire| reads[wire.index()] = u8::MAX);
    for (wire, gate) in gates().rev() {
        let (Gate::Xor(x, y) | Gate::And(x, y)) = gate;
        if reads[wire.index()] > 0 || matches!(gate, Gate::And(..)) {
            for operand in [x.index(), y.index()] {
                (reads[operand], reader[operand]) = (reads[operand].saturating_add(1), wire);
            }
        }
    }

    let mut fuser =
        Fuser { circuit, states: vec![State::Ahead; wires], operations: Vec::with_capacity(wires) };
    fuser.states[..first].fill(State::Stored);
    let mut cells = 0..;
    for input in (Wire::FIRST_INPUT..first).map(|wire| Wire(wire as u32)) {
        let operands = [input, Wire::ZERO, Wire::ONE, Wire::ZERO, Wire::ZERO];
        fuser.operations.push(Operation { to: input, operands, cell: cells.next() });
    }
    for (wire, gate) in gates() {
        match gate {
            Gate::And(x, y) => {
                // An XOR that alone reads the product, and whose other operand is ready, joins it.
                let only = (reads[wire.index()] == 1).then(|| reader[wire.index()]);
                let (to, addend) = match only.map(|reader| (reader, fuser.gate(reader))) {
                    Some((reader, Gate::Xor(p, q))) if p.min(q) < wire => (reader, p.min(q)),
                    _ => (wire, Wire::ZERO),
                };
                fuser.store(addend);
                let ([a0, a1], [b0, b1]) = (fuser.terms(x), fuser.terms(y));
                fuser.push(to, [a0, a1, b0, b1, addend], cells.next());
            }
            Gate::Xor(..)
                if reads[wire.index()] == 0 || fuser.states[wire.index()] == State::Stored => {}
            Gate::Xor(x, y) => {
                let is_deferred = |wire: Wire| fuser.states[wire.index()] == State::Deferred;
                let (x, y) =
                    if (is_deferred(x), reads[y.index()]) < (is_deferred(y), reads[x.index()]) {
                        (y, x)
                    } else {
                        (x, y)
                    };
                if is_deferred(x) || reads[wire.index()] > 2 {
                    fuser.store(y);
                    let [x0, x1] = fuser.terms(x);
                    fuser.push(wire, [x0, x1, y, Wire::ZERO, Wire::ZERO], None);
                } else {
                    fuser.states[wire.index()] = State::Deferred;
                }
            }
        }
    }
    fuser.operations
}

impl Fuser<'_> {
    fn gate(&self, wire: Wire) -> Gate {
        self.circuit.gates()[wire.index() - self.circuit.first_gate()]
    }

    /// Two stored wires whose XOR is `wire`.
    fn terms(&self, wire: Wire) -> [Wire; 2] {
        match (self.states[wire.index()] == State::Deferred).then(|| self.gate(wire)) {
            Some(Gate::Xor(x, y)) => [x, y],
            _ => [wire, Wire::ZERO],
        }
    }

    fn store(&mut self, wire: Wire) {
        if self.states[wire.index()] == State::Deferred {
            let [x, y] = self.terms(wire);
            self.push(wire, [x, y, Wire::ZERO, Wire::ZERO, Wire::ZERO], None);
        }
    }

    fn push(&mut self, to: Wire, operands: [Wire; 5], cell: Option<u32>) {
        self.states[to.index()] = State::Stored;
        self.operations.push(Operation { to, operands, cell });
    }
}
