//! Fuses gates into operations, so that most XORs never reach memory.

use super::adders::{Node, nodes};
use crate::{Circuit, Wire};

/// The kinds of operation, in the order in which they take turns.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Sum,
    Product,
    Adder,
}

/// An operation on wires. Unused results and operands are [`Wire::ZERO`].
#[derive(Clone, Copy)]
pub(super) struct Operation {
    pub(super) kind: Kind,
    /// An adder's are its carry and its sum.
    pub(super) results: [Wire; 2],
    /// A product's are `[a0, a1, b0, b1, addend]`.
    pub(super) operands: [Wire; 5],
    /// The number of cells before this operation.
    pub(super) cell: u32,
}

struct Fuser {
    nodes: Vec<Node>,
    /// Whether a wire is an XOR of two stored wires that each reader computes for itself.
    deferred: Vec<bool>,
    operations: Vec<Operation>,
    cells: u32,
}

const ZERO: Wire = Wire::ZERO;

/// The circuit's operations, each after its operands, with the cells in their own order.
pub(super) fn fuse(circuit: &Circuit) -> Vec<Operation> {
    let nodes = nodes(circuit);
    let reads = reads(circuit, &nodes);
    let (deferred, operations) =
        (vec![false; nodes.len()], Vec::with_capacity(2 * circuit.cells()));
    let mut fuser = Fuser { nodes, deferred, operations, cells: circuit.input_bits() as u32 };
    for wire in (0..fuser.nodes.len() as u32).map(Wire) {
        match fuser.nodes[wire.index()] {
            Node::Product { factors: [x, y], addend, to } => {
                let ([a0, a1], [b0, b1]) = (fuser.terms(x), fuser.terms(y));
                fuser.push(Kind::Product, [to, ZERO], [a0, a1, b0, b1, addend]);
            }
            Node::Adder { terms: [x, y, c], carry, sum } => {
                fuser.push(Kind::Adder, [carry, sum], [x, y, c, ZERO, ZERO]);
            }
            Node::Xor(x, y) if reads[wire.index()] > 0 => {
                // Only one operand can stay deferred: the one with fewer readers.
                let rank =
                    |operand: Wire| (!fuser.deferred[operand.index()], reads[operand.index()]);
                let (x, y) = if rank(x) <= rank(y) { (x, y) } else { (y, x) };
                if fuser.deferred[x.index()] || reads[wire.index()] > 2 {
                    fuser.store(y);
                    let [x0, x1] = fuser.terms(x);
                    fuser.push(Kind::Sum, [wire, ZERO], [x0, x1, y, ZERO, ZERO]);
                } else {
                    fuser.deferred[wire.index()] = true;
                }
            }
            Node::Xor(..) | Node::Given => {}
        }
    }
    fuser.operations
}

/// How often live nodes read each wire. A reader that needs it stored counts as many.
fn reads(circuit: &Circuit, nodes: &[Node]) -> Vec<u8> {
    const MANY: u8 = 3;
    let mut reads = vec![0u8; nodes.len()];
    circuit.outputs().iter().for_each(|wire| reads[wire.index()] = MANY);
    for (wire, node) in nodes.iter().enumerate().rev() {
        let (operands, times) = match *node {
            Node::Xor(x, y) if reads[wire] > 0 => ([x, y, ZERO], [1, 1, 0]),
            Node::Product { factors: [x, y], addend, .. } => ([x, y, addend], [1, 1, MANY]),
            Node::Adder { terms, .. } => (terms, [MANY; 3]),
            Node::Xor(..) | Node::Given => continue,
        };
        for (operand, times) in operands.into_iter().zip(times) {
            reads[operand.index()] = reads[operand.index()].saturating_add(times);
        }
    }
    reads
}

impl Fuser {
    /// Two stored wires whose XOR is `wire`.
    fn terms(&self, wire: Wire) -> [Wire; 2] {
        match self.nodes[wire.index()] {
            Node::Xor(x, y) if self.deferred[wire.index()] => [x, y],
            _ => [wire, ZERO],
        }
    }

    fn store(&mut self, wire: Wire) {
        let [x, y] = self.terms(wire);
        if std::mem::take(&mut self.deferred[wire.index()]) {
            self.push(Kind::Sum, [wire, ZERO], [x, y, ZERO, ZERO, ZERO]);
        }
    }

    fn push(&mut self, kind: Kind, results: [Wire; 2], operands: [Wire; 5]) {
        self.operations.push(Operation { kind, results, operands, cell: self.cells });
        self.cells += u32::from(kind != Kind::Sum);
    }
}
