//! Finds full adders in a list of gates: `carry = ((x ^ c) & (y ^ c)) ^ c` and `sum = (x ^ c) ^ y`.
//!
//! A cold process pays more to touch memory than to compile, so this keeps five bytes for each wire.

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

/// The kind of a wire's node, which says what its link is.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// An adder's carry links to its sum.
    Given,
    Xor,
    /// An XOR that is an adder's factor, and links to it.
    HalfSum,
    /// Links to its result.
    Product,
    /// Links to its carry.
    Adder,
}

/// The node of every wire. Each reads only wires before its own, and writes none of those.
pub(super) struct Nodes<'a> {
    circuit: &'a Circuit,
    roles: Vec<Role>,
    links: &'a mut [u32],
}

impl<'a> Nodes<'a> {
    /// `links` is a zero for each wire.
    pub(super) fn new(circuit: &'a Circuit, links: &'a mut [u32]) -> Self {
        let gates = || (circuit.first_gate() as u32..).map(Wire).zip(circuit.gates());
        // At first a wire links to the gate that reads it, or to `ONE` if there are several.
        for (wire, &(Gate::Xor(x, y) | Gate::And(x, y))) in gates() {
            for operand in [x.index(), y.index()] {
                links[operand] = if links[operand] == 0 { wire.0 } else { Wire::ONE.0 };
            }
        }
        circuit.outputs().iter().for_each(|wire| links[wire.index()] = Wire::ONE.0);

        let mut roles = vec![Role::Xor; links.len()];
        roles[..circuit.first_gate()].fill(Role::Given);
        let mut nodes = Self { circuit, roles, links };
        for (wire, &gate) in gates() {
            match gate {
                Gate::And(p, q) => nodes.visit_and(wire, [p, q]),
                Gate::Xor(x, y) if nodes.roles[wire.index()] == Role::Xor => {
                    _ = nodes.completes(wire, x, y) || nodes.completes(wire, y, x);
                }
                Gate::Xor(..) => {}
            }
        }
        nodes
    }

    fn visit_and(&mut self, wire: Wire, factors: [Wire; 2]) {
        let reader = self.link(wire);
        let addend = match reader.index().checked_sub(self.circuit.first_gate()) {
            Some(gate) if matches!(self.circuit.gates()[gate], Gate::Xor(..)) => {
                self.beside(reader, wire)
            }
            _ => wire,
        };
        if addend >= wire {
            return self.set(wire, Role::Product, wire);
        }
        self.set(reader, Role::Given, wire);
        let is_half_sum = |factor: Wire| {
            matches!(self.roles[factor.index()], Role::Xor | Role::HalfSum)
                && self.operands(factor).contains(&addend)
        };
        if factors.into_iter().all(is_half_sum) {
            self.set(wire, Role::Adder, reader);
            factors.into_iter().for_each(|factor| self.set(factor, Role::HalfSum, wire));
        } else {
            self.set(wire, Role::Product, reader);
        }
    }

    /// Makes `wire = half ^ term` the sum of an adder that lacks one, if it is that.
    #[inline(always)]
    fn completes(&mut self, wire: Wire, half: Wire, term: Wire) -> bool {
        if self.roles[half.index()] != Role::HalfSum {
            return false;
        }
        let adder = self.link(half);
        let carry = self.link(adder);
        let missing = self.beside(self.beside(adder, half), self.beside(carry, adder));
        let completes = missing == term && self.link(carry) == adder;
        if completes {
            (self.links[carry.index()], self.roles[wire.index()]) = (wire.0, Role::Given);
        }
        completes
    }

    #[inline(always)]
    pub(super) fn get(&self, wire: Wire) -> Node {
        let role = self.roles[wire.index()];
        if role == Role::Given {
            return Node::Given;
        }
        let ([p, q], to) = (self.operands(wire), self.link(wire));
        match role {
            Role::Adder => {
                let c = self.beside(to, wire);
                let terms = [self.beside(p, c), self.beside(q, c), c];
                Node::Adder { terms, carry: to, sum: self.link(to) }
            }
            Role::Product => {
                let addend = if to == wire { Wire::ZERO } else { self.beside(to, wire) };
                Node::Product { factors: [p, q], addend, to }
            }
            _ => Node::Xor(p, q),
        }
    }

    /// The operands of the gate at `wire`.
    #[inline(always)]
    pub(super) fn operands(&self, wire: Wire) -> [Wire; 2] {
        let (Gate::Xor(x, y) | Gate::And(x, y)) =
            self.circuit.gates()[wire.index() - self.circuit.first_gate()];
        [x, y]
    }

    /// The other operand of the gate at `wire`.
    #[inline(always)]
    fn beside(&self, wire: Wire, operand: Wire) -> Wire {
        let [x, y] = self.operands(wire);
        Wire(x.0 ^ y.0 ^ operand.0)
    }

    fn link(&self, wire: Wire) -> Wire {
        Wire(self.links[wire.index()])
    }

    fn set(&mut self, wire: Wire, role: Role, link: Wire) {
        (self.roles[wire.index()], self.links[wire.index()]) = (role, link.0);
    }
}
