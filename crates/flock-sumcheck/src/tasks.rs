//! How provers share a cube among threads.

use std::ops::Range;

use crate::{Cube, TILE};

impl Cube {
    /// The number of tiles with a live instance.
    pub fn tiles(self) -> usize {
        self.count().div_ceil(TILE)
    }

    /// Splits the tiles into runs for parallel tasks. None crosses a multiple of `2^log_chunk`
    /// instances.
    pub fn tasks(self, log_chunk: usize) -> Vec<Range<usize>> {
        let threads = rayon::current_num_threads();
        let share = if threads == 1 { self.tiles() } else { self.tiles() / (8 * threads) };
        let len = (1 << share.max(1).ilog2()).min(((1 << log_chunk) / TILE).max(1));
        (0..self.tiles()).step_by(len).map(|first| first..self.tiles().min(first + len)).collect()
    }
}
