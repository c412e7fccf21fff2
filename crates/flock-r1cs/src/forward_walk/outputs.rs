//! The outputs of a walk, as one record for each instance.

use flock_field::simd::{Simd, unslice_bytes};
use flock_field::{Block, Engine, Line, dispatch, kernel};
use flock_sumcheck::TILE;

use super::{Order, Records, Walker, slice_word};
use crate::Circuit;

impl Walker<'_> {
    /// After a walk, writes the tile's outputs as records of `stride` bytes, which are whole words.
    pub(crate) fn write_outputs<S: Simd>(&self, s: S, records: &mut [u8], stride: usize) {
        let (mut wires, mut blocks) = ([Line::ZERO; 128], [Block::ZERO; 8]);
        for word in 0..stride / 16 {
            self.outputs(word, &mut wires);
            kernel!(s, {
                slice_word(s, &wires, &mut blocks);
                for (block, records) in blocks.iter().zip(records.chunks_mut(64 * stride)) {
                    unslice_bytes(s, &block.0, &mut records[16 * word..], stride);
                }
            });
        }
    }
}

/// The output records of `count` instances, one tile at a time and on this thread.
pub(crate) fn evaluate(circuit: &Circuit, inputs: &[u8], count: usize) -> Vec<u8> {
    let (engine, len) = (Engine::default(), circuit.output_bytes());
    let (inputs, stride) = (Records::new(inputs, circuit.input_bytes()), len.next_multiple_of(16));
    let (mut walker, mut records) = (Walker::new(&engine, circuit), vec![0; TILE * stride]);
    let mut outputs = Vec::with_capacity(count * len);
    for tile in 0..count.div_ceil(TILE) {
        dispatch!(engine.backend(), s => {
            walker.start(s, Order::Blocks, (inputs, count), tile);
            (0..walker.words()).for_each(|_| walker.next_word(s, ()));
            walker.write_outputs(s, &mut records, stride);
        });
        for instance in 0..TILE.min(count - tile * TILE) {
            outputs.extend_from_slice(&records[instance * stride..][..len]);
        }
    }
    outputs
}
