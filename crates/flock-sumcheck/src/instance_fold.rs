//! Folds bits over instances: for each cell, `Σ_i weight(i) · bit(i, cell)`.

use flock_field::simd::{LinearMap, Simd, slice_bytes, unslice_elements};
use flock_field::{Block, Buffer, Engine, F128, Line};

use crate::TILE;

/// The kernel: adds up one tile after another, each under its own weights.
#[derive(Debug)]
pub struct InstanceFold<S: Simd> {
    map: LinearMap<S>,
    sums: Buffer<[Block; 2]>,
    /// The two halves of a word, with eight instances to a byte and 64 cells to a line.
    transposed: Box<[[[Line; 16]; 4]; 2]>,
}

impl<S: Simd> InstanceFold<S> {
    /// A fold of `words` words, all zero so far.
    pub fn new(s: S, engine: &Engine, words: usize) -> Self {
        let (map, sums) = (LinearMap::new(s, &[]), engine.zeroed(words));
        Self { map, sums, transposed: bytemuck::zeroed_box() }
    }

    /// Starts a tile whose instances weigh `weights` times `factor`.
    #[inline(always)]
    pub fn start_tile(&mut self, s: S, weights: &[F128; TILE], factor: F128) {
        let mut weights = *weights;
        s.scale(&mut weights, factor);
        self.map.set_wire_weights(s, &weights);
    }

    /// Adds the tile's 128 wires of `word`. Instance `64k + l` is bit `k` of byte `l` of a wire.
    #[inline(always)]
    pub fn add(&mut self, s: S, word: usize, wires: &[Line; 128]) {
        for (wires, transposed) in wires.as_chunks::<64>().0.iter().zip(&mut *self.transposed) {
            for (quarter, lines) in transposed.iter_mut().enumerate() {
                slice_bytes(s, &bytemuck::bytes_of(wires)[16 * quarter..], 64, lines);
            }
        }
        let [low, high] = &*self.transposed;
        self.map.accumulate(s, [low.as_flattened(), high.as_flattened()], &mut self.sums[word]);
    }

    /// Adds the sum of each cell to `cells`.
    #[inline(always)]
    pub fn add_to(&self, s: S, cells: &mut [F128]) {
        let mut elements = [F128::ZERO; 64];
        for (block, cells) in self.sums.as_flattened().iter().zip(cells.chunks_mut(64)) {
            unslice_elements(s, block, &mut elements);
            s.add(cells, &elements);
        }
    }
}
