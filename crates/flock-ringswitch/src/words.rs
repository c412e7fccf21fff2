//! Bits that are simply held in memory, for using a [`BooleanProver`](crate::BooleanProver) alone.

use flock_field::{Block, Engine, F128, Line, eq_table};
use flock_sumcheck::{Cube, Folds, SliceClaim, TILE};
use rayon::prelude::*;

use crate::Chunk;

/// The words of a cube: all of instance 0, then all of instance 1, and so on.
#[derive(Clone, Copy, Debug)]
pub struct Words<'a> {
    cube: Cube,
    words: &'a [u128],
}

impl<'a> Words<'a> {
    /// # Panics
    /// Unless there are the cube's words for each of its instances.
    pub fn new(cube: Cube, words: &'a [u128]) -> Self {
        assert_eq!(words.len(), cube.count() * cube.words(), "the words of every instance");
        Self { cube, words }
    }

    fn get(&self, instance: usize, word: usize) -> u128 {
        self.words.get(instance * self.cube.words() + word).copied().unwrap_or(0)
    }

    /// Writes the words where a commitment asks for them.
    ///
    /// # Panics
    /// Unless the chunks are those of a commitment to this cube.
    pub fn fill(&self, chunks: Vec<Chunk>) {
        let mut first = 0;
        for chunk in chunks {
            let instances = chunk[0].len() * Block::LEN;
            chunk.into_par_iter().enumerate().for_each(|(word, blocks)| {
                for i in 0..instances {
                    let bytes = self.get(first + i, word).to_le_bytes();
                    blocks[i / 64]
                        .0
                        .iter_mut()
                        .zip(bytes)
                        .for_each(|(line, byte)| line.0[i % 64] = byte);
                }
            });
            first += instances;
        }
    }

    /// The true claim at a point, with the folds that opening it needs.
    ///
    /// # Panics
    /// Unless the point and the chunk fit the cube.
    pub fn claim(
        &self,
        engine: &Engine,
        instance: Vec<F128>,
        word: Vec<F128>,
        log_chunk: usize,
    ) -> (SliceClaim, Folds) {
        let folds = Folds::of_wires(engine, self.cube, &instance, log_chunk, |tiles, visit| {
            for tile in tiles {
                (0..self.cube.words()).for_each(|word| visit(tile, word, &self.wires(tile, word)));
            }
        });
        let mut values = [F128::ZERO; 128];
        for (cells, weight) in folds.cells(engine).chunks(128).zip(eq_table(&word)) {
            engine.backend().add_scaled(&mut values, cells, weight);
        }
        (SliceClaim { instance, word, values }, folds)
    }

    fn wires(&self, tile: usize, word: usize) -> [Line; 128] {
        let mut wires = [Line::ZERO; 128];
        for i in 0..TILE {
            let bits = self.get(tile * TILE + i, word);
            for (bit, wire) in wires.iter_mut().enumerate() {
                wire.0[i % 64] |= u8::from(bits >> bit & 1 == 1) << (i / 64);
            }
        }
        wires
    }
}
