//! The glue's two passes over the ports: summing them over rows, and over one instance.

use flock_field::simd::{LinearMap, Simd, unslice_elements};
use flock_field::{Block, Buffer, F128, Line, kernel};
use flock_sumcheck::{InstanceFold, TILE};
use rayon::prelude::*;

use super::pieces::Rows;
use crate::check::PortBytes;
use crate::forward_walk::{Order, Records};
use crate::{Outputs, Port, Witness};

/// Every instance's inputs, and its outputs.
#[derive(Clone, Copy)]
pub(crate) struct Ports<'a> {
    pub(super) witness: &'a Witness<'a>,
    records: [Records<'a>; 2],
}

impl<'a> Ports<'a> {
    pub(crate) fn new(witness: &'a Witness<'a>, outputs: &'a Outputs) -> Self {
        Self { witness, records: [witness.inputs(), outputs.records()] }
    }

    pub(crate) fn bytes(&self) -> PortBytes<'a> {
        PortBytes(self.records.map(|records| (records.bytes(), records.stride())))
    }

    /// Zeroes the entries that belong to no port.
    fn clear_gaps(&self, table: &mut [F128]) {
        let circuit = self.witness.relation().circuit();
        let first_output = circuit.port_index(Port::Output(0));
        table[circuit.input_bits()..first_output].fill(F128::ZERO);
        table[first_output + circuit.output_bits()..].fill(F128::ZERO);
    }

    fn words(&self) -> usize {
        self.records.iter().map(Records::words).sum()
    }

    /// For each port, the sum over `rows` of the row's weight times the port's bit.
    pub(super) fn fold<S: Simd>(&self, s: S, rows: Rows) -> Vec<F128> {
        let (engine, Rows { instances, weights: mut on_rows }) = (self.witness.engine(), rows);
        on_rows.resize(instances.len().next_multiple_of(TILE), F128::ZERO);

        let mut fold = InstanceFold::new(engine, self.words());
        let (mut gathered, mut wires) = (Vec::new(), [Line::ZERO; 128]);
        for (instances, on_rows) in instances.chunks(TILE).zip(on_rows.as_chunks().0) {
            fold.start_tile(on_rows, F128::ONE);
            for (records, first) in self.records.iter().zip([0, self.records[0].words()]) {
                let tile = records.gather(instances, &mut gathered);
                for word in 0..tile.words() {
                    tile.load_wires(s, Order::Blocks, (0, word), std::slice::from_mut(&mut wires));
                    fold.add(first + word, &wires);
                }
            }
        }
        let mut table = vec![F128::ZERO; 128 * self.words()];
        fold.add_to(&mut table);
        self.clear_gaps(&mut table);
        table
    }

    /// For each instance of the cube, the sum of its ports under these weights.
    pub(crate) fn evaluate<S: Simd>(&self, s: S, mut on_ports: Vec<F128>) -> Buffer<F128> {
        self.clear_gaps(&mut on_ports);
        let map = kernel!(s, LinearMap::new(s, &on_ports[..128 * self.words()]));
        let cube = self.witness.relation().cube();
        let mut values = self.witness.engine().take(1 << cube.log_instances());
        let pairs = values.as_chunks_mut::<64>().0.par_chunks_mut(2).enumerate();
        let scratch = || [(); 2].map(|()| vec![[Line::ZERO; 16]; self.words()]);
        pairs.with_min_len(8).for_each_init(scratch, |lines, (pair, values)| {
            if 128 * pair >= cube.count() {
                return values.as_flattened_mut().fill(F128::ZERO);
            }
            kernel!(s, {
                for (block, lines) in lines.iter_mut().enumerate() {
                    let (inputs, outputs) = lines.split_at_mut(self.records[0].words());
                    for (records, lines) in self.records.iter().zip([inputs, outputs]) {
                        for (word, lines) in lines.iter_mut().enumerate() {
                            records.load_block(s, 2 * pair + block, word, lines);
                        }
                    }
                }
                let mut sums = [Block::ZERO; 2];
                map.apply(s, [lines[0].as_flattened(), lines[1].as_flattened()], &mut sums);
                for (sum, values) in sums.iter().zip(values) {
                    unslice_elements(s, sum, values);
                }
            });
        });
        values
    }
}
