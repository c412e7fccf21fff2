//! Fuses gates into operations, so that most XORs never reach memory.

use flock_field::{Buffer, Engine};

use super::adders::{Node, Nodes};
use crate::{Circuit, Wire};

/// The kinds of operation, in the order in which they take turns.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    /// The XOR of three wires.
    Sum3,
    /// The XOR of two.
    Sum2,
    /// `((a0 ^ a1) & (b0 ^ b1)) ^ addend`.
    Product5,
    /// The same without `b1`.
    Product4,
    /// The same where `a1` is one.
    AndNot,
    /// A full adder of `[x, y, c]`, with the factors `x ^ c` and `y ^ c`.
    Adder,
}

impl Kind {
    pub(super) fn has_cell(self) -> bool {
        !matches!(self, Self::Sum3 | Self::Sum2)
    }
}

/// An operation on wires. It names them by their numbers, and unused ones are zero.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Operation {
    /// An adder's are its carry and its sum.
    pub(super) results: [u32; 2],
    /// A product's are `[a0, a1, b0, b1, addend]`.
    pub(super) operands: [u32; 5],
    /// The kind, in the three low bits, and the number of cells before this operation.
    place: u32,
}

impl Operation {
    pub(super) fn kind(&self) -> Kind {
        use Kind::*;
        [Sum3, Sum2, Product5, Product4, AndNot, Adder][self.place as usize % 8]
    }

    pub(super) fn cell(&self) -> usize {
        self.place as usize / 8
    }

    /// Whether both are adders, and this one's carry is the other's.
    pub(super) fn carries_into(&self, next: &Self) -> bool {
        [self.kind(), next.kind()] == [Kind::Adder; 2] && self.results[0] == next.operands[2]
    }
}

struct Fuser<'a> {
    nodes: Nodes<'a>,
    /// Whether a wire is an XOR of two stored wires that each reader computes for itself.
    deferred: Vec<bool>,
    /// Room for one for each gate, of which the first `len` are made.
    operations: Buffer<Operation>,
    len: usize,
    cells: u32,
}

const ZERO: Wire = Wire::ZERO;

/// The circuit's operations, each after its operands, with the cells in their own order.
/// `scratch` is a zero for each wire.
pub(super) fn fuse(engine: &Engine, circuit: &Circuit, scratch: &mut [u32]) -> Buffer<Operation> {
    let (wires, nodes) = (scratch.len(), Nodes::new(circuit, scratch));
    let reads = reads(circuit, &nodes, wires);
    let (deferred, operations) = (vec![false; wires], engine.take(circuit.gates().len()));
    let mut fuser =
        Fuser { nodes, deferred, operations, len: 0, cells: circuit.input_bits() as u32 };
    for wire in (0..wires as u32).map(Wire) {
        match fuser.nodes.get(wire) {
            Node::Product { factors: [x, y], addend, to } => {
                let ([a0, a1], [b0, b1]) = (fuser.terms(x), fuser.terms(y));
                let (kind, [a0, a1]) = match ([a0, a1], b1) {
                    ([a, Wire::ONE] | [Wire::ONE, a], ZERO) => (Kind::AndNot, [a, Wire::ONE]),
                    (a, ZERO) => (Kind::Product4, a),
                    (a, _) => (Kind::Product5, a),
                };
                fuser.push(kind, [to, ZERO], [a0, a1, b0, b1, addend]);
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
                    let kind = if x1 == ZERO { Kind::Sum2 } else { Kind::Sum3 };
                    fuser.push(kind, [wire, ZERO], [x0, y, x1, ZERO, ZERO]);
                } else {
                    fuser.deferred[wire.index()] = true;
                }
            }
            Node::Xor(..) | Node::Given => {}
        }
    }
    fuser.operations.truncate(fuser.len);
    fuser.operations
}

/// How often live nodes read each wire. A reader that needs it stored counts as many.
fn reads(circuit: &Circuit, nodes: &Nodes, wires: usize) -> Vec<u8> {
    const MANY: u8 = 3;
    let mut reads = vec![0u8; wires];
    circuit.outputs().iter().for_each(|wire| reads[wire.index()] = MANY);
    for wire in (0..wires).rev() {
        let (operands, times) = match nodes.get(Wire(wire as u32)) {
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

impl Fuser<'_> {
    /// Two stored wires whose XOR is `wire`.
    fn terms(&self, wire: Wire) -> [Wire; 2] {
        if self.deferred[wire.index()] { self.nodes.operands(wire) } else { [wire, ZERO] }
    }

    fn store(&mut self, wire: Wire) {
        let [x, y] = self.terms(wire);
        if std::mem::take(&mut self.deferred[wire.index()]) {
            self.push(Kind::Sum2, [wire, ZERO], [x, y, ZERO, ZERO, ZERO]);
        }
    }

    fn push(&mut self, kind: Kind, results: [Wire; 2], operands: [Wire; 5]) {
        let (results, operands) = (results.map(|wire| wire.0), operands.map(|wire| wire.0));
        self.operations[self.len] =
            Operation { results, operands, place: 8 * self.cells + kind as u32 };
        self.len += 1;
        self.cells += u32::from(kind.has_cell());
    }
}
