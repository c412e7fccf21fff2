//! Orders each word's operations for speed, and gives wires their slots.

use flock_field::Line;

use super::fuse::{Kind, Operation};
use super::{Adder, Operations, Product, Program, Sum};
use crate::{Circuit, Wire};

pub(super) fn schedule(circuit: &Circuit, mut operations: Vec<Operation>) -> Program {
    let wires = circuit.first_gate() + circuit.gates().len();
    let mut words = vec![Operations::default(); circuit.cells().div_ceil(128).max(1)];
    let last = words.len() - 1;
    let word_of = |operation: &Operation| (operation.cell as usize / 128).min(last);

    let mut order = Order { ranks: vec![0; wires], first_phase: 0 };
    for word in operations.chunk_by_mut(|x, y| word_of(x) == word_of(y)) {
        words[word_of(&word[0])].runs = order.sort(word);
    }

    let mut slots = Slots::new(circuit, &operations, wires);
    let offset = |slot: u32| slot * size_of::<Line>() as u32;
    for (time, operation) in operations.iter().enumerate() {
        let (results, operands) = slots.assign(time as u32, operation);
        let ([to, sum], [v, w, x, y, z]) = (results.map(offset), operands.map(offset));
        let (word, row) = (&mut words[word_of(operation)], operation.cell % 128);
        match operation.kind {
            Kind::Sum => word.sums.push(Sum { to, terms: [v, w, x] }),
            Kind::Product => {
                word.products.push(Product { to, a: [v, w], b: [x, y], addend: z, row })
            }
            Kind::Adder => word.adders.push(Adder { carry: to, sum, terms: [v, w, x], row }),
        }
    }
    let outputs = circuit.outputs().iter().map(|wire| slots.of_wire[wire.index()]).collect();
    Program { slots: slots.count as usize, inputs: circuit.input_bits(), words, outputs }
}

/// The kinds take turns in phases, and each operation runs as early as its operands allow. Within
/// a phase they go by depth, which interleaves independent carry chains.
struct Order {
    /// For each wire, its phase in the high half and its depth in the low one.
    ranks: Vec<u64>,
    first_phase: u64,
}

impl Order {
    /// Sorts a word, and returns the lengths of its runs.
    fn sort(&mut self, word: &mut [Operation]) -> Vec<[usize; 3]> {
        let mut runs = Vec::new();
        for operation in &*word {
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
        word.sort_by_cached_key(|operation| self.ranks[operation.results[0].index()]);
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
        let mut last_use = vec![Self::NEVER; wires];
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
        operands.into_iter().for_each(|wire| self.release(time, wire));
        for wire in results.into_iter().filter(|&wire| wire != Wire::ZERO) {
            self.of_wire[wire.index()] = self.free.pop().unwrap_or_else(|| {
                self.count += 1;
                self.count - 1
            });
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
