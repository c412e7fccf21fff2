//! How the prover sees `a` and `b`: regenerated tile by tile, and never stored.

use std::ops::Range;

use flock_field::Line;
use flock_field::simd::{Simd, transpose_bits};

/// The cells in a [`Window`]: eight rows.
pub const WINDOW: usize = 512;

/// `[a, b]` for consecutive cells of one tile. Instance `64k + l` is bit `k` of byte `l`.
pub type Window = [[Line; 2]; WINDOW];

/// A source of the two factors. The zerocheck takes `z` to be their product.
pub trait Rows: Sync {
    /// Calls `visit(tile, index, window)` for each of `tiles` in turn, and each window in order.
    /// Cells past the circuit's last, and instances past the batch's last, are zero.
    fn walk(&self, tiles: Range<usize>, visit: &mut dyn FnMut(usize, usize, &Window));
}

/// A window with 64 instances to a line.
pub(super) type Sliced = [SlicedBlock; 8];

/// `[side][8 * row + byte]`. The spare line keeps the blocks, which are written together, in
/// different sets of the cache.
pub(super) type SlicedBlock = [[Line; 65]; 2];

/// From the eight wires of one byte, that byte in each block of the tile.
#[inline(always)]
pub(super) fn slice_byte<S: Simd>(
    s: S,
    wires: &[[Line; 2]; 8],
    side: usize,
    part: usize,
) -> [S::Vector; 8] {
    let mut bits = [s.zero(); 8];
    for bit in 0..8 {
        bits[bit] = s.load(&wires[bit][side], part);
    }
    transpose_bits(s, bits)
}

#[inline(always)]
pub(super) fn slice_window<S: Simd>(s: S, window: &Window, sliced: &mut Sliced) {
    for (byte, wires) in window.as_chunks().0.iter().enumerate() {
        for side in 0..2 {
            for part in 0..S::PARTS {
                let blocks = slice_byte(s, wires, side, part);
                for block in 0..8 {
                    s.store(&mut sliced[block][side][byte], part, blocks[block]);
                }
            }
        }
    }
}
