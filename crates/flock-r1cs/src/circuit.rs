//! A circuit: a list of XOR and AND gates.

use sha2::{Digest, Sha256};

use crate::Port;

/// One bit of a circuit. Wires are numbered: zero, one, the inputs, then one for each gate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Wire(pub(crate) u32);

impl Wire {
    /// The constant 0.
    pub const ZERO: Self = Self(0);
    /// The constant 1.
    pub const ONE: Self = Self(1);
    pub(crate) const FIRST_INPUT: usize = 2;

    /// The wire that always carries `bit`.
    pub const fn constant(bit: bool) -> Self {
        Self(bit as u32)
    }

    /// The wire's number.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// A gate, with its two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gate {
    /// Linear, and so free: its output is never committed.
    Xor(Wire, Wire),
    /// One cell, and one row `a * b = z`.
    And(Wire, Wire),
}

/// A Boolean circuit, made by a [`Builder`](crate::Builder).
///
/// Its committed *cells* are the inputs, then the AND outputs in order. Its *ports* are the inputs
/// and the outputs. In bytes, port `i` is bit `i % 8` of byte `i / 8`.
#[derive(Clone, Debug)]
pub struct Circuit {
    inputs: usize,
    cells: usize,
    gates: Vec<Gate>,
    outputs: Vec<Wire>,
    digest: [u8; 32],
    pub(crate) names: crate::ports::Names,
    #[cfg(feature = "prover")]
    pub(crate) program: std::sync::OnceLock<crate::forward_walk::Program>,
}

impl Circuit {
    /// The most gates that a circuit may have.
    pub const MAX_GATES: usize = 1 << 25;
    /// The most cells that a circuit may have.
    pub const MAX_CELLS: usize = 1 << 23;
    /// The most inputs, and the most outputs, that a circuit may have.
    pub const MAX_PORTS: usize = 1 << 20;

    pub(crate) fn new(inputs: usize, cells: usize, gates: Vec<Gate>, outputs: Vec<Wire>) -> Self {
        let mut hasher = Sha256::new_with_prefix(b"flock circuit");
        for count in [inputs, gates.len(), outputs.len()] {
            hasher.update((count as u32).to_le_bytes());
        }
        let mut bytes = [[0; 8]; 512];
        for gates in gates.chunks(bytes.len()) {
            for (bytes, gate) in bytes.iter_mut().zip(gates) {
                let (Gate::Xor(x, y) | Gate::And(x, y)) = *gate;
                let is_and = u64::from(matches!(gate, Gate::And(..)));
                *bytes = (u64::from(x.0) | u64::from(y.0) << 32 | is_and << 63).to_le_bytes();
            }
            hasher.update(bytes[..gates.len()].as_flattened());
        }
        outputs.iter().for_each(|wire| hasher.update(wire.0.to_le_bytes()));
        Self {
            inputs,
            cells,
            gates,
            outputs,
            digest: hasher.finalize().into(),
            names: Vec::new(),
            #[cfg(feature = "prover")]
            program: Default::default(),
        }
    }

    /// The number of input bits.
    pub fn input_bits(&self) -> usize {
        self.inputs
    }

    /// The number of output bits.
    pub fn output_bits(&self) -> usize {
        self.outputs.len()
    }

    /// The length of one instance's inputs. Spare bits of the last byte are ignored.
    pub fn input_bytes(&self) -> usize {
        self.inputs.div_ceil(8)
    }

    /// The length of one instance's outputs.
    pub fn output_bytes(&self) -> usize {
        self.outputs.len().div_ceil(8)
    }

    /// The number of committed bits in one instance, which decides the cost of proving.
    pub fn cells(&self) -> usize {
        self.cells
    }

    /// The gates, each after its operands.
    pub fn gates(&self) -> &[Gate] {
        &self.gates
    }

    /// The output wires.
    pub fn outputs(&self) -> &[Wire] {
        &self.outputs
    }

    /// SHA-256 of the input count, every gate and every output.
    pub fn digest(&self) -> [u8; 32] {
        self.digest
    }

    /// The number of the first gate's wire.
    pub(crate) fn first_gate(&self) -> usize {
        Wire::FIRST_INPUT + self.inputs
    }

    /// The index of a port: first the inputs, then from the next multiple of 128 the outputs.
    pub fn port_index(&self, port: Port) -> usize {
        match port {
            Port::Input(bit) => bit,
            Port::Output(bit) => self.inputs.next_multiple_of(128) + bit,
        }
    }

    /// The number of variables that index a port.
    pub fn log_ports(&self) -> usize {
        flock_field::log2_ceil(self.port_index(Port::Output(self.outputs.len())).max(128))
    }

    /// The outputs of one instance, computed one gate at a time.
    ///
    /// # Panics
    /// If `input` is not [`input_bytes`](Self::input_bytes) long.
    pub fn evaluate(&self, input: &[u8]) -> Vec<u8> {
        assert_eq!(input.len(), self.input_bytes(), "one instance's inputs");
        let mut wires = Vec::with_capacity(self.first_gate() + self.gates.len());
        wires.extend([0, 1]);
        wires.extend((0..self.inputs).map(|i| input[i / 8] >> (i % 8) & 1));
        for gate in &self.gates {
            wires.push(match *gate {
                Gate::Xor(x, y) => wires[x.index()] ^ wires[y.index()],
                Gate::And(x, y) => wires[x.index()] & wires[y.index()],
            });
        }
        let pack = |bits: &[Wire]| bits.iter().rfold(0, |byte, w| byte << 1 | wires[w.index()]);
        self.outputs.chunks(8).map(pack).collect()
    }

    /// The outputs of `count` instances, whose `inputs` are one record after another. With the
    /// feature `prover` this takes the forward walk, which is hundreds of times faster.
    ///
    /// # Panics
    /// If `inputs` is not `count` records of [`input_bytes`](Self::input_bytes).
    pub fn evaluate_batch(&self, count: usize, inputs: &[u8]) -> Vec<u8> {
        let len = self.input_bytes();
        assert_eq!(Some(inputs.len()), count.checked_mul(len), "every instance's inputs");
        #[cfg(feature = "prover")]
        return crate::forward_walk::evaluate(self, inputs, count);
        #[cfg(not(feature = "prover"))]
        (0..count).flat_map(|i| self.evaluate(&inputs[i * len..][..len])).collect()
    }
}

impl PartialEq for Circuit {
    fn eq(&self, other: &Self) -> bool {
        self.digest == other.digest
    }
}

impl Eq for Circuit {}
