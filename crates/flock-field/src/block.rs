//! Byte-sliced storage.

use crate::simd::{LinearMap, Simd, slice_elements, unslice_elements};
use crate::{Backend, ByteTable, F128, dispatch, kernel, tower};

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
    #[inline]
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
        dispatch!(self, s => kernel!(s, pack(s, elements.as_chunks().0, blocks)))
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
        assert_eq!(sums.len(), blocks.len() * Block::LEN, "64 sums to a block");
        dispatch!(self, s => kernel!(s, add_unpacked(s, sums.as_chunks_mut().0, blocks)))
    }
}

/// Where a vector holds one element, 16 look-ups in tables of 256 beat 256 bit matrices on 16 bytes.
const fn by_tables<S: Simd>() -> bool {
    S::ELEMENTS == 1
}

#[inline(always)]
fn pack<S: Simd>(s: S, elements: &[[F128; 64]], blocks: &mut [Block]) {
    if by_tables::<S>() {
        let (table, mut images) = (&*tower::TO_COORDINATES, [F128::ZERO; 64]);
        for (elements, block) in elements.iter().zip(blocks) {
            for (image, &element) in images.iter_mut().zip(elements) {
                s.write(std::slice::from_mut(image), look_up(s, table, element));
            }
            slice_elements(s, &images, block);
        }
        return;
    }
    let map = LinearMap::new(s, tower::COORDINATES.columns());
    let (mut sliced, mut images) = ([Block::ZERO; 2], [Block::ZERO; 2]);
    for (elements, blocks) in elements.chunks(2).zip(blocks.chunks_mut(2)) {
        for (elements, sliced) in elements.iter().zip(&mut sliced) {
            slice_elements(s, elements, sliced);
        }
        let images = blocks.first_chunk_mut().unwrap_or(&mut images);
        map.apply(s, [&sliced[0].0, &sliced[1].0], images);
    }
    if !blocks.len().is_multiple_of(2) {
        blocks[blocks.len() - 1] = images[0];
    }
}

#[inline(always)]
fn add_unpacked<S: Simd>(s: S, sums: &mut [[F128; 64]], blocks: &[Block]) {
    let mut elements = [F128::ZERO; 64];
    if by_tables::<S>() {
        let table = &*tower::TO_ELEMENT;
        for (sums, block) in sums.iter_mut().zip(blocks) {
            unslice_elements(s, block, &mut elements);
            for (sum, &bytes) in sums.chunks_mut(1).zip(&elements) {
                s.write(sum, s.xor(s.read(sum), look_up(s, table, bytes)));
            }
        }
        return;
    }
    let (map, mut images) = (LinearMap::new(s, tower::BASIS.columns()), [Block::ZERO; 2]);
    for (sums, pair) in sums.chunks_mut(2).zip(blocks.chunks(2)) {
        map.apply(s, [&pair[0].0, &pair[pair.len() - 1].0], &mut images);
        for (sums, image) in sums.iter_mut().zip(&images) {
            unslice_elements(s, image, &mut elements);
            s.add(sums, &elements);
        }
    }
}

/// The image of 16 bytes, summed in a vector.
#[inline(always)]
fn look_up<S: Simd>(s: S, table: &ByteTable, bytes: F128) -> S::Vector {
    let (tables, mut image) = (&table.tables()[..16], s.zero());
    for i in 0..16 {
        image = s.xor(image, s.broadcast(tables[i][usize::from((bytes.bits() >> (8 * i)) as u8)]));
    }
    image
}
