//! The outputs of many instances of a circuit, fast enough not to show beside proving them.

use std::array;

use flock_r1cs::{Circuit, Gate};

use crate::{blake3, keccak, native, sha256};

/// The instances evaluated together, which share the cost of decoding a gate.
const BATCH: usize = 1024;

/// One wire in each instance of a batch.
type Slice = [u64; BATCH / 64];

/// The output records for the input records `inputs`. The circuit must have inputs.
pub(crate) fn outputs(circuit: &Circuit, inputs: &[u8]) -> Vec<u8> {
    fn each<const N: usize>(inputs: &[u8], len: usize, f: impl Fn(&[u8]) -> [u8; N]) -> Vec<u8> {
        inputs.chunks_exact(len).map(f).collect::<Vec<_>>().into_flattened()
    }
    match circuit.input_bytes() {
        96 if circuit == sha256::circuit() => each(inputs, 96, native::sha256),
        112 if circuit == blake3::circuit() => each(inputs, 112, native::blake3),
        200 if circuit == keccak::circuit() => each(inputs, 200, native::keccak),
        _ => bit_sliced(circuit, inputs),
    }
}

fn bit_sliced(circuit: &Circuit, inputs: &[u8]) -> Vec<u8> {
    let (input_len, output_len) = (circuit.input_bytes(), circuit.output_bytes());
    let mut outputs = vec![0; inputs.len() / input_len * output_len];
    if outputs.is_empty() {
        return outputs;
    }
    let program = Program::new(circuit);
    let mut slots: Vec<Slice> = vec![[0; _]; program.slots];
    let batches = inputs.chunks(BATCH * input_len).zip(outputs.chunks_mut(BATCH * output_len));
    for (inputs, outputs) in batches {
        (slots[0], slots[1]) = ([0; _], [u64::MAX; _]);
        for (lane, records) in inputs.chunks(64 * input_len).enumerate() {
            for (word, slots) in slots[2..2 + circuit.input_bits()].chunks_mut(64).enumerate() {
                let mut square = [0; 64];
                for (row, record) in square.iter_mut().zip(records.chunks(input_len)) {
                    let bytes = record[8 * word..].iter().take(8);
                    *row = bytes.rev().fold(0, |row, &byte| row << 8 | u64::from(byte));
                }
                slots.iter_mut().zip(transpose(square)).for_each(|(slot, row)| slot[lane] = row);
            }
        }
        for &(is_and, [x, y, to]) in &program.steps {
            let (x, y) = (&slots[x as usize], &slots[y as usize]);
            slots[to as usize] = if is_and {
                array::from_fn(|i| x[i] & y[i])
            } else {
                array::from_fn(|i| x[i] ^ y[i])
            };
        }
        for (lane, records) in outputs.chunks_mut(64 * output_len).enumerate() {
            for (word, wires) in program.outputs.chunks(64).enumerate() {
                let square =
                    array::from_fn(|i| wires.get(i).map_or(0, |&w| slots[w as usize][lane]));
                for (row, record) in transpose(square).iter().zip(records.chunks_mut(output_len)) {
                    let bytes = record[8 * word..].iter_mut().zip(row.to_le_bytes());
                    bytes.for_each(|(to, byte)| *to = byte);
                }
            }
        }
    }
    outputs
}

/// A circuit's gates on slots, which are reused so that the live wires stay in cache.
struct Program {
    slots: usize,
    /// Whether the gate is an AND, and the slots of its operands and its result.
    steps: Vec<(bool, [u32; 3])>,
    outputs: Vec<u32>,
}

impl Program {
    /// The constants and the inputs start in the slots of their wire numbers.
    fn new(circuit: &Circuit) -> Self {
        let first_gate = 2 + circuit.input_bits();
        let mut last_use = vec![0; first_gate + circuit.gates().len()];
        for (i, Gate::Xor(x, y) | Gate::And(x, y)) in (0..).zip(circuit.gates()) {
            (last_use[x.index()], last_use[y.index()]) = (i, i);
        }
        circuit.outputs().iter().for_each(|wire| last_use[wire.index()] = u32::MAX);
        let mut slot: Vec<u32> = (0..first_gate as u32).collect();
        let (mut slots, mut free, mut steps) = (first_gate, Vec::new(), Vec::new());
        for (i, gate @ (Gate::Xor(x, y) | Gate::And(x, y))) in (0..).zip(circuit.gates()) {
            // The builder never gives a gate the same wire twice.
            let (x, y) = (x.index(), y.index());
            free.extend([x, y].into_iter().filter(|&w| last_use[w] == i).map(|w| slot[w]));
            let to = free.pop().unwrap_or(slots as u32);
            slots = slots.max(to as usize + 1);
            steps.push((matches!(gate, Gate::And(..)), [slot[x], slot[y], to]));
            slot.push(to);
        }
        Self { slots, steps, outputs: circuit.outputs().iter().map(|w| slot[w.index()]).collect() }
    }
}

/// Swaps bit `j` of row `i` with bit `i` of row `j`.
fn transpose(mut rows: [u64; 64]) -> [u64; 64] {
    for size in [32, 16, 8, 4, 2, 1] {
        let low_halves = u64::MAX / ((1 << size) + 1);
        for pair in rows.chunks_exact_mut(2 * size) {
            let (upper, lower) = pair.split_at_mut(size);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let change = ((*upper >> size) ^ *lower) & low_halves;
                *upper ^= change << size;
                *lower ^= change;
            }
        }
    }
    rows
}
