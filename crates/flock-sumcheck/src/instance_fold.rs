//! Folds bits over instances: for each cell, `Σ_i weight(i) · bit(i, cell)`.
//!
//! For one tile that is a linear map from a wire's 64 bytes to an element. A byte transpose puts the
//! same byte of 64 wires in a line, and a [`LinearMap`] does the rest.

use std::fmt::Debug;

use flock_field::simd::{LinearMap, Simd, slice_bytes, unslice_elements};
use flock_field::{Block, Buffer, Engine, F128, Line, dispatch, kernel};

use crate::TILE;

/// A weighted sum of instances, to which one tile after another is added.
#[derive(Debug)]
pub struct InstanceFold(Box<dyn Kernel>);

impl InstanceFold {
    /// A fold of `words` words, all zero so far.
    pub fn new(engine: &Engine, words: usize) -> Self {
        Self(dispatch!(engine.backend(), s => {
            let (map, sums) = (LinearMap::new(s, &[]), engine.zeroed(words));
            Box::new(Sums { s, map, sums, transposed: bytemuck::zeroed_box() })
        }))
    }

    /// Starts a tile whose instances weigh `weights` times `factor`.
    pub fn start_tile(&mut self, weights: &[F128; TILE], factor: F128) {
        self.0.start_tile(weights, factor);
    }

    /// Adds the tile's 128 wires of `word`. Instance `64k + l` is bit `k` of byte `l` of a wire.
    ///
    /// # Panics
    /// If the fold has no such word.
    pub fn add(&mut self, word: usize, wires: &[Line; 128]) {
        self.0.add(word, wires);
    }

    /// Adds the sum of each cell to `cells`.
    pub fn add_to(&self, cells: &mut [F128]) {
        self.0.add_to(cells);
    }
}

/// The methods of [`InstanceFold`], on one back end.
trait Kernel: Debug {
    fn start_tile(&mut self, weights: &[F128; TILE], factor: F128);
    fn add(&mut self, word: usize, wires: &[Line; 128]);
    fn add_to(&self, cells: &mut [F128]);
}

#[derive(Debug)]
struct Sums<S: Simd> {
    s: S,
    map: LinearMap<S>,
    sums: Buffer<[Block; 2]>,
    /// The two halves of a word, with eight instances to a byte and 64 cells to a line.
    transposed: Box<[[[Line; 16]; 4]; 2]>,
}

impl<S: Simd> Kernel for Sums<S> {
    fn start_tile(&mut self, weights: &[F128; TILE], factor: F128) {
        let (s, mut weights) = (self.s, *weights);
        kernel!(s, {
            s.scale(&mut weights, factor);
            self.map.set_wire_weights(s, &weights);
        });
    }

    fn add(&mut self, word: usize, wires: &[Line; 128]) {
        let s = self.s;
        kernel!(s, {
            for (wires, transposed) in wires.as_chunks::<64>().0.iter().zip(&mut *self.transposed) {
                for (quarter, lines) in transposed.iter_mut().enumerate() {
                    slice_bytes(s, &bytemuck::bytes_of(wires)[16 * quarter..], 64, lines);
                }
            }
            let [low, high] = &*self.transposed;
            self.map.accumulate(s, [low.as_flattened(), high.as_flattened()], &mut self.sums[word]);
        });
    }

    fn add_to(&self, cells: &mut [F128]) {
        let (s, mut elements) = (self.s, [F128::ZERO; 64]);
        kernel!(s, {
            for (block, cells) in self.sums.as_flattened().iter().zip(cells.chunks_mut(64)) {
                unslice_elements(s, block, &mut elements);
                s.add(cells, &elements);
            }
        });
    }
}
