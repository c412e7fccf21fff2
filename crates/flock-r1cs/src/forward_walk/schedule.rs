//! Orders each window's operations for speed, and gives wires their slots.

use flock_field::Line;
use flock_sumcheck::zerocheck::WINDOW;

use super::fuse::{Kind, Operation};
use super::{Adder, Operations, Product, Program, Sum};
use crate::{Circuit, Wire};

pub(super) fn schedule(circuit: &Circuit, mut operations: Vec<Operation>) -> Program {
    let wires = circuit.first_gate() + circuit.gates().len();
    let mut windows = vec![Operations::default(); circuit.cells().div_ceil(WINDOW).max(1)];
    let last = windows.len() - 1;
    let window_of = |operation: &Operation| (operation.cell as usize / WINDOW).min(last);

    let mut order = Order { ranks: vec![0; wires], first_phase: 0 };
    for window in operations.chunk_by_mut(|x, y| window_of(x) == window_of(y)) {
        windows[window_of(&window[0])].runs = order.sort(window);
    }

    let mut slots = Slots::new(circuit, &operations, wires);
    let offset = |slot: u32| slot * size_of::<Line>() as u32;
    for (time, operation) in operations.iter().enumerate() {
        let (results, operands) = slots.assign(time as u32, operation);
        let ([to, sum], [v, w, x, y, z]) = (results.map(offset), operands.map(offset));
        let (window, row) = (&mut windows[window_of(operation)], operation.cell % WINDOW as u32);
        match operation.kind {
            Kind::Sum => window.sums.push(Sum { to, terms: [v, w, x] }),
            Kind::Product => {
                window.products.push(Product { to, a: [v, w], b: [x, y], addend: z, row })
            }
            Kind::Adder => window.adders.push(Adder { carry: to, sum, terms: [v, w, x], row }),
        }
    }
    let outputs = circuit.outputs().iter().map(|wire| slots.of_wire[wire.index()]).collect();
    Program { slots: slots.count as usize, windows, outputs }
}

/// The kinds take turns in phases, and each operation runs as early as its operands allow. Within
/// a phase they go by depth, which interleaves independent carry chains.
struct Order {
    /// For each wire, its phase in the high half and its depth in the low one.
    ranks: Vec<u64>,
    first_phase: u64,
}

impl Order {
    /// Sorts a window, and returns the lengths of its runs.
    fn sort(&mut self, window: &mut [Operation]) -> Vec<[usize; 3]> {
        let mut runs = Vec::new();
        for operation in &*window {
            let ranks = operation.operands.iter().map(|wire| self.ranks[wire.index()]);
            let ready = ranks.fold(self.first_phase << 32, u64::max);
            let wait = (3 + operation.kind as u64 - (ready >> 32) % 3) % 3;
            let rank = if wait == 0 { ready + 1 } else { ((ready >> 32) + wait) << 32 };
            operation.results.iter().for_each(|wire| self.ranks[wire.index()] = rank);
            self.ranks[Wire::ZERO.index()] = 0;
            let phase = ((rank >> 32) - self.first_phase) as usize;
            runs.resize(runs.len().max(phase / 3 + 1), [0; 3]);
            runs[phase / 3][phase % 3] += 1;
        }
        window.sort_by_cached_key(|operation| self.ranks[operation.results[0].index()]);
        self.first_phase += 3 * runs.len() as u64;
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
            for wire in operation.operands.iter().chain(&operation.results) {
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

    /// The slots of an operation's results and operands.
    fn assign(&mut self, time: u32, operation: &Operation) -> ([u32; 2], [u32; 5]) {
        let Operation { results, operands, .. } = *operation;
        let read = operands.map(|wire| self.of_wire[wire.index()]);
        // An input's row writes the input back to the slot that it came in.
        if results[0] != operands[0] {
            operands.into_iter().for_each(|wire| self.release(time, wire));
            for wire in results.into_iter().filter(|&wire| wire != Wire::ZERO) {
                self.of_wire[wire.index()] = self.free.pop().unwrap_or_else(|| {
                    self.count += 1;
                    self.count - 1
                });
            }
        }
        results.into_iter().for_each(|wire| self.release(time, wire));
        (results.map(|wire| self.of_wire[wire.index()]), read)
    }

    fn release(&mut self, time: u32, wire: Wire) {
        if self.last_use[wire.index()] == time {
            self.last_use[wire.index()] = Self::NEVER;
            self.free.push(self.of_wire[wire.index()]);
        }
    }
}
