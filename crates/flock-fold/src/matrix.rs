//! Matrices as straight-line linear programs: a circuit's, or a recorded program's.
//!
//! A *wire* is a linear form in the columns. The wires are numbered: the columns themselves, then zero,
//! and then one for each gate. Each row of the matrix is one wire. So one pass forward multiplies by a
//! vector on the right, and one pass backward by a vector on the left. Both work in place, on a table with
//! an entry for each wire.

use std::ops::Range;

use flock_field::{Backend, F128, log2_ceil};
use flock_r1cs::{Circuit, Port};

/// The wire `x + constants[by]·y`. Constant 0 is 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gate {
    pub(crate) x: u32,
    pub(crate) y: u32,
    pub(crate) by: u32,
}

/// The rows are four *sides*, each padded to `2^log_side` rows: `a`, `b`, `c`, and a circuit's ports.
#[derive(Clone, Debug, Default)]
pub(crate) struct Matrix {
    pub(crate) gates: Vec<Gate>,
    pub(crate) constants: Vec<F128>,
    pub(crate) sides: [Vec<u32>; 4],
    pub(crate) size: Size,
    /// How many columns are in use at the start of each half.
    pub(crate) used: [usize; 2],
    /// For each run of rows, the last wire that it names in each half of the columns and among the gates.
    #[cfg(feature = "prover")]
    pub(crate) reach: std::sync::OnceLock<Vec<[usize; 3]>>,
}

/// The variables that index a row within a side, and a column.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Size {
    pub(crate) log_side: usize,
    pub(crate) log_columns: usize,
}

/// A table is taken in *runs* of at most this many variables, which fit the first cache.
const LOG_RUN: usize = 9;

impl Size {
    pub(crate) fn log_rows(self) -> usize {
        self.log_side + 2
    }

    /// The wire that is zero.
    pub(crate) fn zero(self) -> u32 {
        1 << self.log_columns
    }

    /// The variables in a run of rows, which lies in one side.
    pub(crate) fn log_row_run(self) -> usize {
        self.log_side.min(LOG_RUN)
    }

    /// The variables in a run of columns, which lies in one half.
    pub(crate) fn log_column_run(self) -> usize {
        (self.log_columns - 1).min(LOG_RUN)
    }
}

impl Matrix {
    /// The lincheck's matrix. The first half of the columns are the cells, and the second half starts
    /// with the constant one.
    pub(crate) fn of_circuit(circuit: &Circuit) -> Self {
        let (log_cells, inputs) =
            (log2_ceil(circuit.cells().max(128)), circuit.input_bits() as u32);
        let size =
            Size { log_side: log_cells.max(circuit.log_ports()), log_columns: log_cells + 1 };
        let (zero, one, own) = (size.zero(), 1 << log_cells, Vec::from_iter(0..inputs));
        let (mut wires, mut gates) = ([&[zero, one][..], &own].concat(), Vec::new());
        let [mut a, mut b, mut ports] = [own.clone(), vec![one; own.len()], own];
        for gate in circuit.gates() {
            let (flock_r1cs::Gate::Xor(x, y) | flock_r1cs::Gate::And(x, y)) = *gate;
            let (x, y) = (wires[x.index()], wires[y.index()]);
            wires.push(if matches!(gate, flock_r1cs::Gate::Xor(..)) {
                gates.push(Gate { x, y, by: 0 });
                zero + gates.len() as u32
            } else {
                a.push(x);
                b.push(y);
                a.len() as u32 - 1
            });
        }
        ports.resize(circuit.port_index(Port::Output(0)), zero);
        ports.extend(circuit.outputs().iter().map(|wire| wires[wire.index()]));
        let (c, used) = ((0..a.len() as u32).collect(), [circuit.cells(), 1]);
        Self {
            gates,
            constants: vec![F128::ONE],
            sides: [a, b, c, ports],
            size,
            used,
            #[cfg(feature = "prover")]
            reach: std::sync::OnceLock::new(),
        }
    }

    /// The number of wires.
    pub(crate) fn wires(&self) -> usize {
        self.size.zero() as usize + 1 + self.gates.len()
    }

    /// Each run of columns that is in use, with its number. No walk touches any other.
    pub(crate) fn column_runs(&self) -> impl Iterator<Item = (usize, Range<usize>)> + use<> {
        let (log_run, used) = (self.size.log_column_run(), self.used);
        let half = 1 << (self.size.log_columns - 1 - log_run);
        let runs = (0..2).flat_map(move |i| i * half..i * half + used[i].div_ceil(1 << log_run));
        runs.map(move |run| (run, run << log_run..(run + 1) << log_run))
    }

    /// Zeroes the columns of a table of `wires` that are in no such run.
    #[cfg(feature = "prover")]
    pub(crate) fn clear_unused(&self, wires: &mut [F128]) {
        let (zero, run) = (self.size.zero() as usize, 1 << self.size.log_column_run());
        let halves = wires[..zero].chunks_mut(zero / 2).zip(self.used);
        halves.for_each(|(half, used)| half[used - used % run..].fill(F128::ZERO));
    }

    /// Each run of rows as its wires, with its number. The last of a side may be short.
    ///
    /// The sides of a row name nearby wires. So they take turns, and a table of wires is passed once.
    fn row_runs(&self) -> impl Iterator<Item = (usize, &[u32])> {
        let (log_run, longest) = (self.size.log_row_run(), self.sides.iter().map(Vec::len).max());
        let of_run = move |run: usize| {
            self.sides.iter().enumerate().filter_map(move |(side, wires)| {
                let own = wires.chunks(1 << log_run).nth(run)?;
                Some(((side << (self.size.log_side - log_run)) + run, own))
            })
        };
        (0..longest.unwrap_or(0).div_ceil(1 << log_run)).flat_map(of_run)
    }

    #[inline(always)]
    pub(crate) fn scaled(&self, value: F128, by: u32) -> F128 {
        if by == 0 { value } else { value * self.constants[by as usize] }
    }

    /// Gives every wire its value, if the columns have these weights.
    pub(crate) fn walk_forward(&self, backend: Backend, columns: &[Split], wires: &mut [F128]) {
        for (run, range) in self.column_runs() {
            Split::fill(backend, columns, run, &mut wires[range]);
        }
        let zero = self.size.zero() as usize;
        wires[zero] = F128::ZERO;
        for (&Gate { x, y, by }, wire) in self.gates.iter().zip(zero + 1..) {
            wires[wire] = wires[x as usize] + self.scaled(wires[y as usize], by);
        }
    }

    /// Calls `visit` with the number and the values of each run of rows.
    pub(crate) fn visit_rows(&self, wires: &[F128], mut visit: impl FnMut(usize, &[F128])) {
        let mut values = [F128::ZERO; 1 << LOG_RUN];
        for (run, rows) in self.row_runs() {
            values.iter_mut().zip(rows).for_each(|(value, &wire)| *value = wires[wire as usize]);
            visit(run, &values[..rows.len()]);
        }
    }

    #[cfg(feature = "prover")]
    fn reach(&self) -> &[[usize; 3]] {
        let of_run = |(_, wires): (usize, &[u32])| {
            let mut last = [0; 3];
            for &wire in wires {
                let region = &mut last[(wire as usize >> (self.size.log_columns - 1)).min(2)];
                *region = (wire as usize).max(*region);
            }
            last
        };
        self.reach.get_or_init(|| self.row_runs().map(of_run).collect())
    }

    /// Gives every wire its weight, if the rows have these. Those of the columns are then the product.
    #[cfg(feature = "prover")]
    pub(crate) fn walk_backward(&self, backend: Backend, rows: &[Split], wires: &mut [F128]) {
        let (zero, mut weights) = (self.size.zero() as usize, [F128::ZERO; 1 << LOG_RUN]);
        // Rows name wires in about their order. So each wire is zeroed just ahead of them, in the cache.
        let mut done = [0, zero / 2, zero];
        let mut zero_up_to = |wires: &mut [F128], ends: [usize; 3]| {
            for (done, end) in done.iter_mut().zip(ends).filter(|(done, end)| **done < *end) {
                wires[std::mem::replace(done, end)..end].fill(F128::ZERO);
            }
        };
        for ((run, own), reach) in self.row_runs().zip(self.reach()) {
            zero_up_to(wires, reach.map(|last| last + 1));
            Split::fill(backend, rows, run, &mut weights[..own.len()]);
            own.iter().zip(&weights).for_each(|(&wire, &weight)| wires[wire as usize] += weight);
        }
        let [words, ports] =
            self.used.map(|used| used.next_multiple_of(1 << self.size.log_column_run()));
        zero_up_to(wires, [words, zero / 2 + ports, self.wires()]);
        // Every reader of a wire comes after it, so its weight is complete when the walk reaches it.
        for (&Gate { x, y, by }, wire) in self.gates.iter().zip(zero + 1..wires.len()).rev() {
            let weight = wires[wire];
            wires[x as usize] += weight;
            wires[y as usize] += self.scaled(weight, by);
        }
    }
}

/// Weights that are a product: one factor for the place within a run, and one for the run.
#[derive(Clone, Debug)]
pub(crate) struct Split {
    pub(crate) within: Vec<F128>,
    pub(crate) runs: Vec<F128>,
}

impl Split {
    /// Sets `weights` to the sum of the `splits` in one run.
    fn fill(backend: Backend, splits: &[Self], run: usize, weights: &mut [F128]) {
        weights.fill(F128::ZERO);
        for split in splits.iter().filter(|split| split.runs[run] != F128::ZERO) {
            backend.add_scaled(weights, &split.within, split.runs[run]);
        }
    }
}

#[cfg(all(test, feature = "prover"))]
mod tests {
    use flock_field::dot;
    use flock_gadgets::sha256;

    use super::*;

    /// With bits for weights, the rows are what the circuit itself computes.
    #[test]
    fn both_walks_give_the_circuits_own_rows() {
        let (circuit, mut rng) = (sha256::circuit(), fastrand::Rng::with_seed(1));
        let (matrix, backend) = (Matrix::of_circuit(circuit), Backend::detect());
        let mut split = |log_run: usize, all: usize| {
            let mut table =
                |log: usize| Vec::from_iter((0..1 << log).map(|_| F128::new(rng.u128(..))));
            Split { within: table(log_run), runs: table(all - log_run) }
        };
        let (size, at) = (matrix.size, |s: &Split, i: usize| s.within[i % 512] * s.runs[i / 512]);
        let (rows, columns) = (split(LOG_RUN, size.log_rows()), split(LOG_RUN, size.log_columns));

        let mut plain = vec![F128::ZERO, at(&columns, 1 << (size.log_columns - 1))];
        plain.extend((0..circuit.input_bits()).map(|cell| at(&columns, cell)));
        let mut cells = Vec::from_iter(plain[2..].iter().map(|&own| [own, plain[1], own]));
        for gate in circuit.gates() {
            plain.push(match *gate {
                flock_r1cs::Gate::Xor(x, y) => plain[x.index()] + plain[y.index()],
                flock_r1cs::Gate::And(x, y) => {
                    cells.push([plain[x.index()], plain[y.index()], at(&columns, cells.len())]);
                    cells[cells.len() - 1][2]
                }
            });
        }
        let outputs = circuit.outputs().iter().map(|wire| plain[wire.index()]);
        let ports = plain[2..2 + circuit.input_bits()].iter().copied().chain(outputs);
        let on_side = |side: usize, row: usize| at(&rows, (side << size.log_side) + row);
        let of_cell =
            |(row, own): (usize, &[F128; 3])| dot(own, &[0, 1, 2].map(|side| on_side(side, row)));
        let expected = cells.iter().enumerate().map(of_cell).sum::<F128>()
            + ports.enumerate().map(|(row, value)| value * on_side(3, row)).sum();

        let (mut wires, mut forward) = (vec![F128::ONE; matrix.wires()], F128::ZERO);
        matrix.walk_forward(backend, std::slice::from_ref(&columns), &mut wires);
        matrix.visit_rows(&wires, |run, values| {
            forward += rows.runs[run] * dot(values, &rows.within)
        });
        matrix.walk_backward(backend, &[rows], &mut wires);
        let backward =
            matrix.column_runs().flat_map(|(_, run)| run).map(|i| wires[i] * at(&columns, i));
        assert_eq!([forward, backward.sum()], [expected; 2]);
    }
}
