//! Matrices as straight-line linear programs: a circuit's, or a recorded program's.
//!
//! A *wire* is a linear form in the columns. Each row of the matrix is one wire. So one pass forward
//! multiplies by a vector on the right, and one pass backward by a vector on the left.

use flock_field::{F128, log2_ceil};
use flock_r1cs::{Circuit, Port};

/// How a wire comes from earlier ones.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Gate {
    Zero,
    Column(u32),
    Sum(u32, u32),
    /// A wire, times the constant with this index.
    Scaled(u32, u32),
}

/// The rows are four *sides*, each padded to `2^log_side` rows: `a`, `b`, `c`, and a circuit's ports.
#[derive(Clone, Debug, Default)]
pub(crate) struct Matrix {
    pub(crate) gates: Vec<Gate>,
    pub(crate) constants: Vec<F128>,
    pub(crate) sides: [Vec<u32>; 4],
    pub(crate) size: Size,
}

/// The variables that index a row within a side, and a column.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Size {
    pub(crate) log_side: usize,
    pub(crate) log_columns: usize,
}

impl Size {
    pub(crate) fn log_rows(self) -> usize {
        self.log_side + 2
    }
}

impl Matrix {
    /// The lincheck's matrix. The first half of the columns are the cells, and the second half starts
    /// with the constant one.
    pub(crate) fn of_circuit(circuit: &Circuit) -> Self {
        let (log_cells, inputs) =
            (log2_ceil(circuit.cells().max(128)), circuit.input_bits() as u32);
        let mut gates = vec![Gate::Zero, Gate::Column(1 << log_cells)];
        gates.extend((0..inputs).map(Gate::Column));
        let own: Vec<_> = (2..2 + inputs).collect();
        let [mut a, mut b, mut c, mut ports] = [own.clone(), vec![1; own.len()], own.clone(), own];
        for gate in circuit.gates() {
            gates.push(match *gate {
                flock_r1cs::Gate::Xor(x, y) => Gate::Sum(x.index() as u32, y.index() as u32),
                flock_r1cs::Gate::And(x, y) => {
                    a.push(x.index() as u32);
                    b.push(y.index() as u32);
                    c.push(gates.len() as u32);
                    Gate::Column(c.len() as u32 - 1)
                }
            });
        }
        ports.resize(circuit.port_index(Port::Output(0)), 0);
        ports.extend(circuit.outputs().iter().map(|wire| wire.index() as u32));
        let size =
            Size { log_side: log_cells.max(circuit.log_ports()), log_columns: log_cells + 1 };
        Self { gates, constants: Vec::new(), sides: [a, b, c, ports], size }
    }

    /// The value of every wire. `column` gives that of a column, from those of the wires before it.
    pub(crate) fn wires(&self, mut column: impl FnMut(usize, &[F128]) -> F128) -> Vec<F128> {
        let mut wires: Vec<F128> = Vec::with_capacity(self.gates.len());
        for gate in &self.gates {
            wires.push(match *gate {
                Gate::Zero => F128::ZERO,
                Gate::Column(index) => column(index as usize, &wires),
                Gate::Sum(x, y) => wires[x as usize] + wires[y as usize],
                Gate::Scaled(x, by) => wires[x as usize] * self.constants[by as usize],
            });
        }
        wires
    }

    /// The values of one side's rows, without its padding.
    pub(crate) fn side<'a>(&'a self, side: usize, wires: &'a [F128]) -> impl Iterator<Item = F128> {
        self.sides[side].iter().map(|&wire| wires[wire as usize])
    }

    /// Adds `on_rows` times the matrix to `on_columns`.
    #[cfg(feature = "prover")]
    pub(crate) fn walk_backward(&self, on_rows: &[F128], on_columns: &mut [F128]) {
        let mut on_wires = vec![F128::ZERO; self.gates.len()];
        for (wires, weights) in self.sides.iter().zip(on_rows.chunks(1 << self.size.log_side)) {
            wires
                .iter()
                .zip(weights)
                .for_each(|(&wire, &weight)| on_wires[wire as usize] += weight);
        }
        // Every reader of a wire comes after it, so its weight is complete when the walk reaches it.
        for (index, gate) in self.gates.iter().enumerate().rev() {
            let weight = on_wires[index];
            match *gate {
                Gate::Zero => {}
                Gate::Column(column) => on_columns[column as usize] += weight,
                Gate::Sum(x, y) => [x, y].into_iter().for_each(|x| on_wires[x as usize] += weight),
                Gate::Scaled(x, by) => on_wires[x as usize] += weight * self.constants[by as usize],
            }
        }
    }
}
