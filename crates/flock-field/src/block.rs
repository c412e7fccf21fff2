//! Byte-sliced storage.

use crate::simd::{LinearMap, Simd, slice_elements, unslice_elements};
use crate::{Backend, BitMatrix, F128, dispatch, kernel, tower};

/// One cache line: the same byte of 64 values, or one wire of 512 instances.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C, align(64))]
pub struct Line(pub [u8; 64]);

/// 64 field elements, byte-sliced: line `j` holds byte `j` of each.
///
/// Between crates, the bytes are [`tower`] coordinates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Block(pub [Line; 16]);

// SAFETY: bytes, with a size equal to their alignment and so no padding.
unsafe impl bytemuck::Zeroable for Line {}
// SAFETY: as above.
unsafe impl bytemuck::Pod for Line {}
// SAFETY: an array of lines.
unsafe impl bytemuck::Zeroable for Block {}
// SAFETY: as above.
unsafe impl bytemuck::Pod for Block {}

impl Line {
    /// All zero.
    pub const ZERO: Self = Self([0; 64]);
}

impl Block {
    /// The number of elements in a block.
    pub const LEN: usize = 64;
    /// All zero.
    pub const ZERO: Self = Self([Line::ZERO; 16]);

    /// The bytes of element `index`.
    ///
    /// # Panics
    /// If `index` is not below 64.
    pub fn bytes(&self, index: usize) -> [u8; 16] {
        std::array::from_fn(|j| self.0[j].0[index])
    }

    /// Element `index`.
    ///
    /// # Panics
    /// If `index` is not below 64.
    pub fn get(&self, index: usize) -> F128 {
        tower::element(self.bytes(index))
    }

    /// Replaces element `index`.
    ///
    /// # Panics
    /// If `index` is not below 64.
    pub fn set(&mut self, index: usize, value: F128) {
        for (line, byte) in self.0.iter_mut().zip(tower::coordinates(value)) {
            line.0[index] = byte;
        }
    }
}

impl Backend {
    /// Stores `elements` in `blocks`.
    ///
    /// # Panics
    /// Unless there are 64 elements for each block.
    pub fn pack(self, elements: &[F128], blocks: &mut [Block]) {
        assert_eq!(elements.len(), blocks.len() * Block::LEN, "64 elements to a block");
        dispatch!(self, s => kernel!(s, {
            let map = LinearMap::new(s, tower::COORDINATES.columns());
            for (elements, blocks) in elements.chunks(128).zip(blocks.chunks_mut(2)) {
                let (mut sliced, mut images) = ([Block::ZERO; 2], [Block::ZERO; 2]);
                for (elements, sliced) in elements.as_chunks().0.iter().zip(&mut sliced) {
                    slice_elements(s, elements, sliced);
                }
                map.apply(s, [&sliced[0].0, &sliced[1].0], &mut images);
                blocks.copy_from_slice(&images[..blocks.len()]);
            }
        }))
    }

    /// The elements of `blocks`.
    pub fn unpack(self, blocks: &[Block]) -> Vec<F128> {
        let mut elements = vec![F128::ZERO; blocks.len() * Block::LEN];
        self.add_unpacked(&mut elements, blocks);
        elements
    }

    /// Adds the elements of `blocks` to `sums`.
    ///
    /// # Panics
    /// Unless there are 64 sums for each block.
    pub fn add_unpacked(self, sums: &mut [F128], blocks: &[Block]) {
        self.combine(std::slice::from_ref(&tower::BASIS), &[blocks], sums);
    }

    /// Adds `maps[e]` of the bytes of `rows[e]`, for every `e`, to `sums`. With the maps
    /// [`weighted`](BitMatrix::weighted) this is a linear combination of the rows.
    ///
    /// # Panics
    /// Unless there is one map for each row, and every row has as many elements as `sums`.
    #[doc(hidden)]
    pub fn combine(self, maps: &[BitMatrix], rows: &[&[Block]], sums: &mut [F128]) {
        assert_eq!(maps.len(), rows.len(), "one map for each row");
        assert!(rows.iter().all(|row| row.len() * Block::LEN == sums.len()), "rows of one length");
        dispatch!(self, s => kernel!(s, combine(s, maps, rows, sums)))
    }
}

impl BitMatrix {
    /// The map from tower coordinates to `weight` times their element.
    #[doc(hidden)]
    pub fn weighted(weight: F128) -> Self {
        let mut columns = *tower::BASIS.columns();
        Backend::detect().scale(&mut columns, weight);
        Self::new(columns)
    }
}

#[inline(always)]
fn combine<S: Simd>(s: S, maps: &[BitMatrix], rows: &[&[Block]], sums: &mut [F128]) {
    let mut images = vec![[Block::ZERO; 2]; sums.len().div_ceil(2 * Block::LEN)];
    for (map, row) in maps.iter().zip(rows) {
        let map = LinearMap::new(s, map.columns());
        for (i, (pair, images)) in row.chunks(2).zip(&mut images).enumerate() {
            let ahead = bytemuck::cast_slice(row.get(2 * i + 4..).unwrap_or_default());
            map.run::<true>(s, [&pair[0].0, &pair[pair.len() - 1].0], images, ahead);
        }
    }
    for (image, sums) in images.as_flattened().iter().zip(sums.as_chunks_mut::<64>().0) {
        let mut elements = [F128::ZERO; 64];
        unslice_elements(s, image, &mut elements);
        s.add(sums, &elements);
    }
}
