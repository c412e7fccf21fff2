//! The witness of a relation. Only its inputs are kept: each pass walks the circuit again, which
//! costs about as much as reading the cells from memory would.

use std::ops::Range;

use flock_field::simd::{Simd, Streams};
use flock_field::{Block, Buffer, Engine, F128, Line, dispatch, kernel};
use flock_sumcheck::{Folds, TILE};
use rayon::prelude::*;

use crate::forward_walk::{Order, Records, Sending, Walker, slice_word};
use crate::{Error, Relation};

/// The smallest page of memory on any system.
const PAGE: usize = 4096;

/// A relation with the inputs of all its instances.
#[derive(Clone, Copy, Debug)]
pub struct Witness<'a> {
    engine: &'a Engine,
    relation: &'a Relation<'a>,
    inputs: Records<'a>,
}

/// The outputs of every instance, kept for the glue.
#[derive(Debug)]
pub struct Outputs {
    bytes: Buffer<u8>,
    stride: usize,
}

impl Outputs {
    pub(crate) fn records(&self) -> Records<'_> {
        Records::new(&self.bytes, self.stride)
    }
}

impl<'a> Witness<'a> {
    /// Takes one record of [`Circuit::input_bytes`](crate::Circuit::input_bytes) for each instance.
    pub fn new(
        engine: &'a Engine,
        relation: &'a Relation<'a>,
        inputs: &'a [u8],
    ) -> Result<Self, Error> {
        relation.check_length(inputs)?;
        Ok(Self {
            engine,
            relation,
            inputs: Records::new(inputs, relation.circuit().input_bytes()),
        })
    }

    pub(crate) fn engine(&self) -> &'a Engine {
        self.engine
    }

    pub(crate) fn relation(&self) -> &'a Relation<'a> {
        self.relation
    }

    pub(crate) fn inputs(&self) -> Records<'a> {
        self.inputs
    }

    pub(crate) fn batch(&self) -> (Records<'a>, usize) {
        (self.inputs, self.relation.count())
    }

    /// Writes the cells, packed into words. `chunks[c][w]` takes word `w` of the live tiles in the
    /// `c`th run of `2^log_chunk` instances. The outputs are empty unless `keep_outputs` is set.
    ///
    /// # Panics
    /// If the chunks do not have that shape.
    pub fn fill(
        &self,
        chunks: Vec<Vec<&mut [Block]>>,
        log_chunk: usize,
        keep_outputs: bool,
    ) -> Outputs {
        let (cube, circuit) = (self.relation.cube(), self.relation.circuit());
        let stride = circuit.output_bytes().next_multiple_of(16) * usize::from(keep_outputs);
        let mut bytes = self.engine.take(cube.tiles() * TILE * stride);
        let (mut chunks, mut rest) = (chunks, &mut bytes[..]);
        let share = |tiles: Range<usize>| {
            let words: Option<Vec<_>> = chunks[(tiles.start * TILE) >> log_chunk]
                .iter_mut()
                .map(|blocks| blocks.split_off_mut(..8 * tiles.len()))
                .collect();
            let outputs = rest.split_off_mut(..tiles.len() * TILE * stride);
            (tiles, words.zip(outputs).expect("room for every tile"))
        };
        let mut tasks: Vec<_> = cube.tasks(log_chunk).into_iter().map(share).collect();
        // A first proof waits for the circuit to compile. Other threads meanwhile take page faults.
        circuit.compile_beside(self.engine, |is_compiled| {
            let words = tasks.par_iter_mut().flat_map(|(_, (words, _))| words);
            let pages =
                words.flat_map_iter(|word| word.iter_mut().step_by(PAGE / size_of::<Block>()));
            pages.take_any_while(|_| !is_compiled()).for_each(|block| block.0[0] = Line::ZERO);
        });
        tasks.into_par_iter().for_each(|(tiles, (mut words, outputs))| {
            assert_eq!(words.len(), cube.words(), "room for every word");
            dispatch!(self.engine.backend(), s => self.fill_tiles(s, tiles, &mut words, outputs, stride));
        });
        Outputs { bytes, stride }
    }

    fn fill_tiles<S: Simd>(
        &self,
        s: S,
        tiles: Range<usize>,
        words: &mut [&mut [Block]],
        outputs: &mut [u8],
        stride: usize,
    ) {
        let mut walker = Walker::new(self.engine, self.relation.circuit());
        let (mut wires, mut blocks) = ([Line::ZERO; 128], [Block::ZERO; 8]);
        let mut words: Vec<_> =
            words.iter_mut().map(|word| word.as_chunks_mut::<8>().0.iter_mut()).collect();
        Streams::scope(|streams| {
            // Where the word in `blocks` belongs. It goes there during the walk of the next.
            let mut waiting = None;
            for (i, tile) in tiles.enumerate() {
                walker.start(s, Order::Blocks, self.batch(), tile);
                for word in &mut words {
                    let room = bytemuck::cast_mut(word.next().expect("room for every tile"));
                    let (cells, earlier) = (&mut wires, bytemuck::cast_ref(&blocks));
                    match waiting.replace(streams.sink(room)) {
                        Some(to) => walker.next_word(s, Sending { cells, earlier, to }),
                        None => walker.next_word(s, cells),
                    }
                    kernel!(s, slice_word(s, &wires, &mut blocks));
                }
                walker.write_outputs(s, &mut outputs[i * TILE * stride..], stride);
            }
            if let Some(mut to) = waiting {
                kernel!(s, to.copy(s, bytemuck::cast_ref(&blocks), 0));
            }
        });
    }

    /// The cells, folded over instances at `point`.
    pub(crate) fn fold(&self, point: &[F128], log_chunk: usize) -> Folds {
        let cube = self.relation.cube();
        Folds::of_wires(self.engine, cube, point, log_chunk, |tiles, visit| {
            let mut walker = Walker::new(self.engine, self.relation.circuit());
            let mut wires = [Line::ZERO; 128];
            for tile in tiles {
                dispatch!(self.engine.backend(), s => {
                    walker.start(s, Order::Blocks, self.batch(), tile);
                    for word in 0..cube.words() {
                        walker.next_word(s, &mut wires);
                        visit(tile, word, &wires);
                    }
                });
            }
        })
    }
}
