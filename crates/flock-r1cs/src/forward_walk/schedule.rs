//! Orders each half word's operations for speed, and writes the program.

use flock_field::Engine;

use super::fuse::{Kind, Operation, fuse};
use super::program::{Half, Program, Run};
use super::slots::Slots;
use crate::Circuit;

/// Up to `2^BITS` operations are sorted at a time, so that three indices fit one key.
const BITS: u32 = 18;

/// Its large temporaries come from the arena, so that the proof can reuse their pages.
pub(super) fn compile(engine: &Engine, circuit: &Circuit) -> Program {
    // Each stage in turn keeps a number for each wire here.
    let mut numbers = engine.zeroed(circuit.first_gate() + circuit.gates().len());
    let mut operations = fuse(engine, circuit, &mut numbers);
    let mut halves = vec![Half::default(); 2 * circuit.cells().div_ceil(128).max(1)];
    let last = halves.len() - 1;
    let half_of = |operation: &Operation| (operation.cell() / 64).min(last);

    numbers.fill(0);
    for half in operations.chunk_by_mut(|x, y| half_of(x) == half_of(y)) {
        half.chunks_mut((1 << BITS) - 1).for_each(|block| sort(block, &mut numbers));
    }

    let mut slots = Slots::new(circuit, &mut numbers);
    let outputs = circuit.outputs().iter().map(|&wire| slots.read(wire.0) / 64).collect();
    let (mut runs, mut steps) = (Vec::new(), Vec::with_capacity(3 * operations.len()));
    for half in operations.chunk_by(|x, y| half_of(x) == half_of(y)).rev() {
        halves[half_of(&half[0])] = write(half, &mut slots, &mut runs, &mut steps);
    }
    runs.reverse();
    steps.reverse();
    steps.shrink_to_fit();
    for half in &mut halves {
        half.runs = runs.len() - half.runs.end..runs.len() - half.runs.start;
        half.steps = steps.len() - half.steps.end..steps.len() - half.steps.start;
    }
    let (inputs, cells) = (circuit.input_bits(), circuit.cells());
    Program { slots: slots.count(), inputs, cells, halves, runs, steps, outputs }
}

/// Sorts operations into long runs. `writers` is all zero, before and after.
///
/// The kinds take turns in phases, and each operation runs in the first phase that its operands
/// allow. An adder goes right behind the one that makes its carry, if its other terms are ready.
fn sort(block: &mut [Operation], writers: &mut [u32]) {
    // A key is a phase, the index of the first operation in the ripple, and the operation's own.
    // Indices start at one.
    let mut keys = Vec::with_capacity(block.len() + 1);
    keys.push(0u64);
    for (index, operation) in (1..).zip(&*block) {
        let writers_of = operation.operands.map(|wire| writers[wire as usize] as usize);
        let ready = writers_of.iter().fold(0, |ready, &writer| keys[writer].max(ready)) >> BITS;
        let (kind, carrier) = (operation.kind(), writers_of[2]);
        let ripples = kind == Kind::Adder
            && carrier > 0
            && keys[carrier] >> BITS == ready
            && block[carrier - 1].carries_into(operation);
        let phase = (ready >> BITS) + (kind as u64).wrapping_sub(ready >> BITS) % 8;
        keys.push(if ripples { ready } else { phase << BITS | index } << BITS | index);
        operation.results.iter().for_each(|&wire| writers[wire as usize] = index as u32);
        writers[0] = 0;
    }
    block
        .iter()
        .flat_map(|operation| operation.results)
        .for_each(|wire| writers[wire as usize] = 0);
    if !keys.is_sorted() {
        keys.sort_unstable();
        let sorted: Vec<_> =
            keys[1..].iter().map(|&key| block[(key % (1 << BITS)) as usize - 1]).collect();
        block.copy_from_slice(&sorted);
    }
}

/// Compiles half a word, from its last operation to its first.
fn write(
    operations: &[Operation],
    slots: &mut Slots,
    runs: &mut Vec<Run>,
    steps: &mut Vec<u64>,
) -> Half {
    let (first_run, first_step) = (runs.len(), steps.len());
    // Whether the operation after this one takes its carry from a register.
    let mut ripples = false;
    for (index, operation) in operations.iter().enumerate().rev() {
        let (kind, row) = (operation.kind(), (operation.cell() % 128) as u32);
        let [to, sum] = operation.results.map(|wire| slots.write(wire));
        let mut read = |i: usize| slots.read(operation.operands[i]);
        let mut push = |pairs: &[[u32; 2]]| {
            steps.extend(
                pairs.iter().rev().map(|&[low, high]| u64::from(low) | u64::from(high) << 32),
            );
        };
        match kind {
            Kind::Sum3 => push(&[[read(0), read(1)], [read(2), to]]),
            Kind::Sum2 => push(&[[read(0), read(1)], [to, 0]]),
            Kind::Product5 => {
                push(&[[read(0), read(1)], [read(2), read(3)], [read(4), to], [row, 0]])
            }
            Kind::Product4 => push(&[[read(0), read(1)], [read(2), read(4)], [to, row]]),
            Kind::AndNot => push(&[[read(0), read(2)], [read(4), to], [row, 0]]),
            Kind::Adder => push(&[[read(0), read(1)], [sum, row]]),
        }
        match runs[first_run..].last_mut() {
            Some(run) if run.kind == kind && (ripples || kind != Kind::Adder) => run.len += 1,
            _ => runs.push(Run { kind, len: 1, carry_in: 0, carry_out: to }),
        }
        let carry = operation.operands[2];
        ripples =
            index > 0 && operations[index - 1].carries_into(operation) && !slots.is_read(carry);
        if let (Kind::Adder, false, Some(run)) = (kind, ripples, runs.last_mut()) {
            run.carry_in = slots.read(carry);
        }
    }
    Half { runs: first_run..runs.len(), steps: first_step..steps.len() }
}
