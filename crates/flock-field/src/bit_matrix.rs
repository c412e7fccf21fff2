//! Linear maps on 128 bits.

use crate::F128;
use crate::simd::Simd;

/// A GF(2)-linear map on 128 bits, given by the image of each bit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BitMatrix([F128; 128]);

impl BitMatrix {
    /// The map that sends bit `i` to `columns[i]`.
    pub const fn new(columns: [F128; 128]) -> Self {
        Self(columns)
    }

    /// The image of each bit.
    pub const fn columns(&self) -> &[F128; 128] {
        &self.0
    }

    /// The transpose: bit `v` of its column `u` is bit `u` of column `v`.
    pub fn transpose(&self) -> Self {
        // Entry [i][h] is half h of column i. Quarters swap first, then each is transposed.
        let mut halves: [[u64; 2]; 128] = bytemuck::cast(self.0);
        for i in 0..64 {
            (halves[i][1], halves[i + 64][0]) = (halves[i + 64][0], halves[i][1]);
        }
        let mut mask = u64::MAX;
        for distance in [32, 16, 8, 4, 2, 1] {
            mask ^= mask << distance;
            for group in halves.chunks_exact_mut(2 * distance) {
                let (first, second) = group.split_at_mut(distance);
                for (x, y) in first.as_flattened_mut().iter_mut().zip(second.as_flattened_mut()) {
                    let moved = (*x >> distance ^ *y) & mask;
                    *y ^= moved;
                    *x ^= moved << distance;
                }
            }
        }
        Self(bytemuck::cast(halves))
    }

    /// The inverse, if the map has rank 128.
    pub const fn inverse(&self) -> Option<Self> {
        // Column operations turn the map into the identity, and the identity into the inverse.
        let (mut map, mut inverse, mut i) = ([0u128; 128], [0u128; 128], 0);
        while i < 128 {
            (map[i], inverse[i]) = (self.0[i].bits(), 1 << i);
            i += 1;
        }
        let mut bit = 0;
        while bit < 128 {
            let mut pivot = bit;
            while map[pivot] >> bit & 1 == 0 {
                pivot += 1;
                if pivot == 128 {
                    return None;
                }
            }
            (map[bit], map[pivot]) = (map[pivot], map[bit]);
            (inverse[bit], inverse[pivot]) = (inverse[pivot], inverse[bit]);
            let mut other = 0;
            while other < 128 {
                if other != bit && map[other] >> bit & 1 == 1 {
                    map[other] ^= map[bit];
                    inverse[other] ^= inverse[bit];
                }
                other += 1;
            }
            bit += 1;
        }
        let (mut columns, mut i) = ([F128::ZERO; 128], 0);
        while i < 128 {
            columns[i] = F128::new(inverse[i]);
            i += 1;
        }
        Some(Self(columns))
    }
}

/// A GF(2)-linear map from byte strings to the large field, tabulated one byte at a time.
#[derive(Clone, Debug)]
pub struct ByteTable(Vec<[F128; 256]>);

impl ByteTable {
    /// The map that sends bit `i % 8` of byte `i / 8` to `images[i]`, and any later bit to zero.
    pub fn new(images: &[F128]) -> Self {
        let mut tables = bytemuck::zeroed_vec::<[F128; 256]>(images.len().div_ceil(8));
        for (table, images) in tables.iter_mut().zip(images.chunks(8)) {
            // Each bit doubles the table.
            for bit in 0..8 {
                let image = images.get(bit).copied().unwrap_or_default();
                let (known, new) = table.split_at_mut(1 << bit);
                new.iter_mut().zip(known).for_each(|(new, known)| *new = *known + image);
            }
        }
        Self(tables)
    }

    /// The table of each byte.
    pub(crate) fn tables(&self) -> &[[F128; 256]] {
        &self.0
    }

    /// The product by `factor`.
    pub fn product(factor: F128) -> Self {
        let images = std::iter::successors(Some(factor), |image| Some(image.times_gamma()));
        Self::new(&images.take(128).collect::<Vec<_>>())
    }

    /// The image of the 16 bytes of `word`, in every lane.
    ///
    /// # Panics
    /// If the map has fewer input bytes.
    #[inline(always)]
    pub fn apply_word<S: Simd>(&self, s: S, word: [u64; 2]) -> S::Vector {
        let (tables, mut image) = (&self.0[..16], s.zero());
        for i in 0..16 {
            let entry = &tables[i][usize::from((word[i / 8] >> (i % 8 * 8)) as u8)];
            image = s.xor(image, s.gather(bytemuck::bytes_of(entry), 0));
        }
        image
    }

    /// The image of `bytes`.
    #[inline(always)]
    pub fn apply(&self, bytes: &[u8]) -> F128 {
        let mut image = F128::ZERO;
        for i in 0..self.0.len().min(bytes.len()) {
            image += self.0[i][usize::from(bytes[i])];
        }
        image
    }
}
