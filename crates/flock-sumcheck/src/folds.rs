//! A batch, folded over its instances.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use flock_field::{Backend, Buffer, Engine, F128, Line, eq_at, eq_table};
use rayon::prelude::*;

use crate::{Cube, InstanceFold, TILE};

/// A batch folded over instances at one point, with each *chunk* of `2^log_chunk` instances kept
/// apart, because a commitment may have cut its lanes there.
#[derive(Debug)]
pub struct Folds {
    point: Vec<F128>,
    log_chunk: usize,
    in_tile: Box<[F128; TILE]>,
    chunks: Vec<Mutex<Buffer<F128>>>,
}

impl Folds {
    /// Folds a batch at the instance point `point`, in parallel.
    ///
    /// `walk(tiles, visit)` must call `visit(tile, word, wires)` once for each word of each of the
    /// `tiles`, one tile after another. Instance `64k + l` is bit `k` of byte `l` of a wire.
    ///
    /// # Panics
    /// Unless the point fits the cube, and a chunk is between one tile and the whole cube.
    pub fn of_wires(
        engine: &Engine,
        cube: Cube,
        point: &[F128],
        log_chunk: usize,
        walk: impl Fn(Range<usize>, &mut dyn FnMut(usize, usize, &[Line; 128])) + Sync,
    ) -> Self {
        let folds = Self::new(engine, cube, point, log_chunk);
        cube.tasks(log_chunk).into_par_iter().for_each(|tiles| {
            let (mut fold, mut started) = (InstanceFold::new(engine, cube.words()), None);
            walk(tiles.clone(), &mut |tile, word, wires| {
                if started.replace(tile) != Some(tile) {
                    folds.start_tile(&mut fold, tile);
                }
                fold.add(word, wires);
            });
            folds.absorb(&fold, &tiles);
        });
        folds
    }

    /// Empty folds.
    pub(crate) fn new(engine: &Engine, cube: Cube, point: &[F128], log_chunk: usize) -> Self {
        assert_eq!(point.len(), cube.log_instances(), "a point of the cube");
        assert!((TILE..=1 << point.len()).contains(&(1 << log_chunk)), "chunks of whole tiles");
        let chunks = 0..cube.count().div_ceil(1 << log_chunk);
        Self::from_chunks(point, log_chunk, chunks.map(|_| engine.zeroed(128 * cube.words())))
    }

    /// Takes the cells of each live chunk, folded at the first `log_chunk` coordinates of `point`.
    pub(crate) fn from_chunks(
        point: &[F128],
        log_chunk: usize,
        chunks: impl IntoIterator<Item = Buffer<F128>>,
    ) -> Self {
        let in_tile = eq_table(&point[..TILE.ilog2() as usize]);
        Self {
            point: point.to_vec(),
            log_chunk,
            in_tile: in_tile.try_into().expect("a table of nine variables"),
            chunks: chunks.into_iter().map(Mutex::new).collect(),
        }
    }

    /// Starts `tile` in `fold`, under this point's weights.
    pub(crate) fn start_tile(&self, fold: &mut InstanceFold, tile: usize) {
        let factor = eq_at(&self.point[TILE.ilog2() as usize..self.log_chunk], tile);
        fold.start_tile(&self.in_tile, factor);
    }

    /// Takes in a `fold` of `tiles`, which are one of the cube's [`tasks`](Cube::tasks).
    pub(crate) fn absorb(&self, fold: &InstanceFold, tiles: &Range<usize>) {
        let chunk = &self.chunks[(tiles.start * TILE) >> self.log_chunk];
        fold.add_to(&mut chunk.lock().unwrap_or_else(PoisonError::into_inner));
    }

    /// The 128 values of the words in `words`, each times its entry of `weights`, summed, in one
    /// chunk. The chunk's own weight is left out.
    ///
    /// # Panics
    /// If the chunk has no live instance.
    pub fn combine(
        &self,
        backend: Backend,
        chunk: usize,
        words: Range<usize>,
        weights: &[F128],
    ) -> [F128; 128] {
        let cells = self.chunks[chunk].lock().unwrap_or_else(PoisonError::into_inner);
        let mut sum = [F128::ZERO; 128];
        for (word, &weight) in cells.chunks(128).take(words.end).skip(words.start).zip(weights) {
            backend.add_scaled(&mut sum, word, weight);
        }
        sum
    }

    /// The fold of every cell over all instances.
    pub fn cells(&self, engine: &Engine) -> Buffer<F128> {
        let chunks = self.chunks.iter().map(|c| c.lock().unwrap_or_else(PoisonError::into_inner));
        let mut cells = None;
        for (chunk, weight) in chunks.zip(eq_table(&self.point[self.log_chunk..])) {
            let cells = cells.get_or_insert_with(|| engine.zeroed(chunk.len()));
            engine.backend().add_scaled(cells, &chunk, weight);
        }
        cells.expect("a cube has an instance")
    }
}
