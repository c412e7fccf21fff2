//! Builds a circuit from single gates.

use crate::ports::{Names, check_names};
use crate::{Circuit, Error, Gate, Wire};

/// Builds a [`Circuit`]. Gates with a constant or repeated operand are simplified away.
#[derive(Clone, Debug)]
pub struct Builder {
    inputs: usize,
    gates: Vec<Gate>,
    pub(crate) outputs: Vec<Wire>,
    pub(crate) names: Names,
}

impl Builder {
    /// Starts a circuit with `inputs` input bits.
    pub fn new(inputs: usize) -> Self {
        Self { inputs, gates: Vec::new(), outputs: Vec::new(), names: Names::new() }
    }

    /// Input bit `index`.
    ///
    /// # Panics
    /// If the circuit has no such input.
    pub fn input(&self, index: usize) -> Wire {
        assert!(index < self.inputs, "input {index} of {}", self.inputs);
        Wire((Wire::FIRST_INPUT + index) as u32)
    }

    /// The `N` input bits from `first` on.
    ///
    /// # Panics
    /// If the circuit has no such inputs.
    pub fn inputs<const N: usize>(&self, first: usize) -> [Wire; N] {
        std::array::from_fn(|i| self.input(first + i))
    }

    /// Appends output bits.
    pub fn output(&mut self, wires: impl IntoIterator<Item = Wire>) {
        self.outputs.extend(wires);
    }

    /// `x ^ y`, which costs no cell.
    pub fn xor(&mut self, x: Wire, y: Wire) -> Wire {
        match (x, y) {
            (Wire::ZERO, other) | (other, Wire::ZERO) => other,
            _ if x == y => Wire::ZERO,
            _ => self.push(Gate::Xor(x, y)),
        }
    }

    /// `x & y`, which costs one cell.
    pub fn and(&mut self, x: Wire, y: Wire) -> Wire {
        match (x, y) {
            (Wire::ZERO, _) | (_, Wire::ZERO) => Wire::ZERO,
            (Wire::ONE, other) | (other, Wire::ONE) => other,
            _ if x == y => x,
            _ => self.push(Gate::And(x, y)),
        }
    }

    /// `!x`, which costs no cell.
    pub fn not(&mut self, x: Wire) -> Wire {
        self.xor(x, Wire::ONE)
    }

    /// `x | y`, which costs one cell.
    pub fn or(&mut self, x: Wire, y: Wire) -> Wire {
        self.select(x, Wire::ONE, y)
    }

    /// `if condition { x } else { y }`, which costs one cell.
    pub fn select(&mut self, condition: Wire, x: Wire, y: Wire) -> Wire {
        let difference = self.xor(x, y);
        let change = self.and(difference, condition);
        self.xor(change, y)
    }

    /// The value that at least two of the three have, which costs one cell.
    pub fn majority(&mut self, x: Wire, y: Wire, z: Wire) -> Wire {
        let x_differs = self.xor(x, z);
        self.outvote(x_differs, y, z)
    }

    /// The low and the high bit of `x + y + carry`, which cost one cell.
    pub fn full_adder(&mut self, x: Wire, y: Wire, carry: Wire) -> (Wire, Wire) {
        let x_differs = self.xor(x, carry);
        let high = self.outvote(x_differs, y, carry);
        (self.xor(x_differs, y), high)
    }

    /// `z`, flipped if `x_differs` is set and `y` differs from it too.
    fn outvote(&mut self, x_differs: Wire, y: Wire, z: Wire) -> Wire {
        let y_differs = self.xor(y, z);
        let both = self.and(x_differs, y_differs);
        self.xor(both, z)
    }

    fn push(&mut self, gate: Gate) -> Wire {
        self.gates.push(gate);
        Wire((Wire::FIRST_INPUT + self.inputs + self.gates.len() - 1) as u32)
    }

    /// Finishes the circuit, unless it passes one of [`Circuit`]'s limits, or has a
    /// [foreign wire](Error::ForeignWire) or a [bad name](Error::PortName).
    pub fn build(self) -> Result<Circuit, Error> {
        Error::limit("inputs", self.inputs as u64, Circuit::MAX_PORTS as u64)?;
        Error::limit("outputs", self.outputs.len() as u64, Circuit::MAX_PORTS as u64)?;
        Error::limit("gates", self.gates.len() as u64, Circuit::MAX_GATES as u64)?;
        let (mut wires, mut cells) = (Wire::FIRST_INPUT + self.inputs, self.inputs);
        for gate in &self.gates {
            let (Gate::Xor(x, y) | Gate::And(x, y)) = *gate;
            if x.max(y).index() >= wires {
                return Err(Error::ForeignWire);
            }
            wires += 1;
            cells += usize::from(matches!(gate, Gate::And(..)));
        }
        if self.outputs.iter().any(|wire| wire.index() >= wires) {
            return Err(Error::ForeignWire);
        }
        Error::limit("cells", cells as u64, Circuit::MAX_CELLS as u64)?;
        check_names(&self.names, self.inputs, self.outputs.len())?;
        let mut circuit = Circuit::new(self.inputs, cells, self.gates, self.outputs);
        circuit.names = self.names;
        Ok(circuit)
    }
}
