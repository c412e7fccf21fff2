//! Orders each window's operations for speed, and gives wires their slots.

use flock_sumcheck::zerocheck::WINDOW;

use super::fuse::Operation;
use super::{Cell, Program, Sum};
use crate::{Circuit, Wire};

pub(super) fn schedule(circuit: &Circuit, mut operations: Vec<Operation>) -> Program {
    let wires = circuit.first_gate() + circuit.gates().len();
    let last_cell = circuit.cells().saturating_sub(1);
    let ends_window = |operation: &Operation| {
        operation
            .cell
            .is_some_and(|cell| cell as usize % WINDOW == WINDOW - 1 && cell as usize != last_cell)
    };
    let mut order = Order { ranks: vec![0; wires], first_phase: 0 };
    let mut windows: Vec<_> =
        operations.split_inclusive_mut(ends_window).map(|w| order.sort(w)).collect();
    windows.resize(windows.len().max(1), Vec::new());

    let mut slots = Slots::new(circuit, &operations, wires);
    let (mut sums, mut cells) = (Vec::new(), Vec::with_capacity(circuit.cells()));
    for (time, operation) in operations.iter().enumerate() {
        let (to, [v, w, x, y, z]) = slots.assign(time as u32, operation);
        match operation.cell {
            None => sums.push(Sum { to, terms: [v, w, x] }),
            Some(cell) => {
                cells.push(Cell { to, a: [v, w], b: [x, y], addend: z, row: cell % WINDOW as u32 })
            }
        }
    }
    let outputs = circuit.outputs().iter().map(|wire| slots.of_wire[wire.index()]).collect();
    Program { slots: slots.count as usize, sums, cells, windows, outputs }
}

/// Sums run in even phases and cells in odd ones, each operation as early as its operands allow.
/// Within a phase they go by depth, which interleaves independent carry chains.
struct Order {
    /// For each wire, its phase in the high half and its depth in the low one.
    ranks: Vec<u64>,
    first_phase: u64,
}

impl Order {
    /// Sorts a window, and returns the lengths of its runs.
    fn sort(&mut self, window: &mut [Operation]) -> Vec<[u32; 2]> {
        let mut runs = Vec::new();
        for operation in &*window {
            let ready =
                operation.operands.iter().map(|wire| self.ranks[wire.index()]).fold(0, u64::max);
            let ready = ready.max(self.first_phase << 32);
            let is_cell = u64::from(operation.cell.is_some());
            let rank =
                if ready >> 32 & 1 == is_cell { ready + 1 } else { ((ready >> 32) + 1) << 32 };
            self.ranks[operation.to.index()] = rank;
            let phase = ((rank >> 32) - self.first_phase) as usize;
            runs.resize(runs.len().max(phase / 2 + 1), [0; 2]);
            runs[phase / 2][phase % 2] += 1;
        }
        window.sort_by_key(|operation| self.ranks[operation.to.index()]);
        self.first_phase += 2 * runs.len() as u64;
        runs
    }
}

/// A wire gives up its slot at its last read. The slot freed last is taken first, while in cache.
struct Slots {
    of_wire: Vec<u32>,
    /// The time of each wire's last read or write.
    last_use: Vec<u32>,
    free: Vec<u32>,
    count: u32,
}

impl Slots {
    const NEVER: u32 = u32::MAX;

    fn new(circuit: &Circuit, operations: &[Operation], wires: usize) -> Self {
        let mut last_use = vec![0; wires];
        for (time, operation) in operations.iter().enumerate() {
            for wire in operation.operands.iter().chain([&operation.to]) {
                last_use[wire.index()] = time as u32;
            }
        }
        for wire in circuit.outputs().iter().chain(&[Wire::ZERO, Wire::ONE]) {
            last_use[wire.index()] = Self::NEVER;
        }
        // Inputs are loaded in whole words, so the spare slots of the last one start out free.
        let (first, mut of_wire) = (circuit.first_gate() as u32, vec![0; wires]);
        let count = (Wire::FIRST_INPUT + circuit.input_bits().next_multiple_of(128)) as u32;
        (0..first).for_each(|wire| of_wire[wire as usize] = wire);
        Self { of_wire, last_use, free: (first..count).collect(), count }
    }

    /// The slots of an operation's result and operands.
    fn assign(&mut self, time: u32, operation: &Operation) -> (u32, [u32; 5]) {
        let operands = operation.operands.map(|wire| self.of_wire[wire.index()]);
        let to = operation.to;
        operation
            .operands
            .into_iter()
            .filter(|&wire| wire != to)
            .for_each(|wire| self.release(time, wire));
        // An input's row writes the input back to the slot it came in.
        if operation.operands[0] != to {
            self.of_wire[to.index()] = self.free.pop().unwrap_or_else(|| {
                self.count += 1;
                self.count - 1
            });
        }
        self.release(time, to);
        (self.of_wire[to.index()], operands)
    }

    fn release(&mut self, time: u32, wire: Wire) {
        if self.last_use[wire.index()] == time {
            self.last_use[wire.index()] = Self::NEVER;
            self.free.push(self.of_wire[wire.index()]);
        }
    }
}
