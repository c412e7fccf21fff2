//! The glue's prover. Its cost is proportional to the rows, whatever the number of rules.

use flock_field::simd::{LinearMap, Simd, unslice_elements};
use flock_field::{Backend, Block, Buffer, F128, Line, dispatch, eq_table, kernel};
use flock_sumcheck::product::Products;
use flock_sumcheck::{InstanceFold, TILE};
use flock_transcript::Writer;
use rayon::prelude::*;

use super::{PortClaim, ROUND, Weighted, Weights};
use crate::forward_walk::Records;
use crate::{Error, Instances, Outputs, Port, Witness};

/// The rows that one task takes.
const TASK: usize = 8 * TILE;

/// The prover, between the port rounds and the instance rounds.
#[derive(Debug)]
pub struct Prover {
    port_point: Vec<F128>,
    /// The weight of each instance, and its ports' extension at the port point.
    products: Products,
}

/// Some consecutive rows of one term.
#[derive(Clone, Copy)]
struct Piece<'a> {
    instances: &'a Instances,
    weight: F128,
    first: usize,
    len: usize,
}

/// Cuts terms into pieces that lie within one entry of the rows' high eq factor.
fn pieces<'a>(terms: &[Weighted<'a>], weights: &Weights) -> Vec<Piece<'a>> {
    let (span, high) = (weights.on_rows.low().len(), weights.on_rows.high());
    let of_term = |&(term, weight, rows): &Weighted<'a>| {
        (0..rows as usize).step_by(span).zip(high).map(move |(first, &high)| {
            let len = span.min(rows as usize - first);
            Piece { instances: term.instances(), weight: weight * high, first, len }
        })
    };
    terms.iter().flat_map(of_term).collect()
}

impl Piece<'_> {
    /// Appends the piece's instances to `instances`, and their weights times `factor` to `on_rows`.
    fn list(
        self,
        backend: Backend,
        weights: &Weights,
        factor: F128,
        list: &mut (Vec<usize>, Vec<F128>),
    ) {
        let (instances, on_rows) = list;
        instances.extend(
            (self.first..self.first + self.len).map(|row| self.instances.at(row as u64) as usize),
        );
        let start = on_rows.len();
        on_rows.extend(&weights.on_rows.low()[..self.len]);
        backend.scale(&mut on_rows[start..], self.weight * factor);
    }
}

/// Groups pieces into tasks of about [`TASK`] rows.
fn tasks<'a, 'b>(pieces: &'b [Piece<'a>]) -> Vec<&'b [Piece<'a>]> {
    let mut rows = 0;
    let ends_task = |piece: &Piece| {
        rows = if rows >= TASK { piece.len } else { rows + piece.len };
        rows >= TASK
    };
    pieces.split_inclusive(ends_task).collect()
}

impl Prover {
    /// Draws the weights and runs the port rounds, unless there are no rules.
    ///
    /// # Errors
    /// [`Error::BrokenRule`] if the witness does not satisfy the rules.
    pub fn start(
        witness: &Witness,
        outputs: Outputs,
        transcript: &mut Writer,
    ) -> Result<Option<Self>, Error> {
        let (relation, engine) = (witness.relation(), witness.engine());
        if relation.rules().is_empty() {
            return Ok(None);
        }
        let (circuit, backend) = (relation.circuit(), engine.backend());
        let weights = Weights::draw(relation.rules(), transcript);
        let ports = Ports { witness, records: [witness.inputs(), outputs.records()] };
        let ranges = weights.ranges(relation.rules());
        let pieces: Vec<_> = ranges.values().map(|terms| pieces(terms, &weights)).collect();

        // For each range: its weights on the ports, and all ports folded under its rows' weights.
        let len = 1 << circuit.log_ports();
        let (mut on_ports, mut folded) =
            (engine.zeroed(ranges.len() * len), engine.zeroed(ranges.len() * len));
        for (&(port, width), table) in ranges.keys().zip(on_ports.chunks_mut(len)) {
            table[circuit.port_index(port)..][..width].copy_from_slice(&weights.on_bits[..width]);
        }
        let fold = |(table, pieces): (&mut [F128], &Vec<Piece>)| {
            let fold = |task| dispatch!(backend, s => ports.fold(s, &weights, task));
            for part in tasks(pieces).into_par_iter().map(fold).collect::<Vec<_>>() {
                table.iter_mut().zip(part).for_each(|(sum, term)| *sum += term);
            }
        };
        let fold_all = || folded.par_chunks_mut(len).zip(&pieces).for_each(fold);
        let ((), public_sum) = rayon::join(fold_all, || weights.public_sum(relation.rules()));
        if backend.dot(&on_ports, &folded) != public_sum {
            let [inputs, outputs] = ports.records;
            relation.check_ports(inputs.bytes(), outputs.bytes(), outputs.stride())?;
        }
        let mut products = Products::new(engine, on_ports, folded);
        let port_point = products.prove(ROUND, circuit.log_ports(), transcript);

        let weigh_instances = || {
            let mut on_instances = engine.zeroed(1 << relation.cube().log_instances());
            let mut list = (Vec::new(), Vec::new());
            for (pieces, &factor) in pieces.iter().zip(products.tables()[0]) {
                for piece in pieces {
                    piece.list(backend, &weights, factor, &mut list);
                    list.0
                        .drain(..)
                        .zip(list.1.drain(..))
                        .for_each(|(i, weight)| on_instances[i] += weight);
                }
            }
            on_instances
        };
        let (on_instances, values) = rayon::join(
            weigh_instances,
            || dispatch!(backend, s => ports.evaluate(s, &port_point)),
        );
        Ok(Some(Self { port_point, products: Products::new(engine, on_instances, values) }))
    }

    /// The sumcheck over instances, for the zerocheck to take through its instance rounds.
    pub fn rider(&mut self) -> &mut Products {
        &mut self.products
    }

    /// Sends the ports' value at the point that the rounds gave.
    pub fn finish(self, transcript: &mut Writer) -> PortClaim {
        let value = self.products.tables()[1][0];
        transcript.send(&[value]);
        PortClaim { point: self.port_point, value }
    }
}

/// Every instance's inputs, and its outputs.
struct Ports<'a> {
    witness: &'a Witness<'a>,
    records: [Records<'a>; 2],
}

impl Ports<'_> {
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

    /// For each port, the sum over the pieces' rows of the row's weight times the port's bit.
    fn fold<S: Simd>(&self, s: S, weights: &Weights, pieces: &[Piece]) -> Vec<F128> {
        let engine = self.witness.engine();
        let mut list = (Vec::new(), Vec::new());
        pieces.iter().for_each(|piece| piece.list(engine.backend(), weights, F128::ONE, &mut list));
        let (instances, mut on_rows) = list;
        on_rows.resize(instances.len().next_multiple_of(TILE), F128::ZERO);

        let mut fold = InstanceFold::new(s, engine, self.words());
        let (mut gathered, mut wires) = (Vec::new(), [Line::ZERO; 128]);
        for (instances, on_rows) in instances.chunks(TILE).zip(on_rows.as_chunks().0) {
            kernel!(s, fold.start_tile(s, on_rows, F128::ONE));
            for (records, first) in self.records.iter().zip([0, self.records[0].words()]) {
                let tile = records.gather(instances, &mut gathered);
                for word in 0..tile.words() {
                    tile.load_wires(s, 0, word, &mut wires);
                    kernel!(s, fold.add(s, first + word, &wires));
                }
            }
        }
        let mut table = vec![F128::ZERO; 128 * self.words()];
        kernel!(s, fold.add_to(s, &mut table));
        self.clear_gaps(&mut table);
        table
    }

    /// For each instance of the cube, the extension of its ports at `point`.
    fn evaluate<S: Simd>(&self, s: S, point: &[F128]) -> Buffer<F128> {
        let mut on_ports = eq_table(point);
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
