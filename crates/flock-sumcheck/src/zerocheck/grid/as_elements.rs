//! Grid sums by carry-less multiplication: rows become elements, and reduction waits for the tile's end.

use std::hint::black_box;

use flock_field::simd::{LinearMap, Simd, unslice_part};
use flock_field::{Block, F128, kernel};

use super::{Sums, on_grid};
use crate::zerocheck::rows::{Sliced, SlicedBlock};

/// The blocks whose rows are converted together, and stay in the first-level cache.
const BLOCKS: usize = 2;

/// The rows of some blocks as elements: `[block][side][row]`, for one vector of instances. The
/// ninth row only spreads the stores over the cache's sets.
type Corners<S> = [[[<S as Simd>::Vector; 9]; 2]; BLOCKS];

/// Both lists have an entry for each vector of a block's instances, in the order of `unslice_part`.
pub(super) struct AsElements<S: Simd> {
    corners: Vec<Corners<S>>,
    sums: Vec<[S::Wide; 27]>,
}

impl<S: Simd> Sums<S> for AsElements<S> {
    type RowMap = LinearMap<S>;

    fn row_map(s: S, weights: &[F128; 64]) -> LinearMap<S> {
        kernel!(s, LinearMap::new(s, weights))
    }

    fn new(s: S) -> Self {
        Self { corners: vec![s.zero(); 16 * S::PARTS], sums: vec![s.zero(); 16 * S::PARTS] }
    }

    fn add(&mut self, s: S, sliced: &Sliced, a_map: &LinearMap<S>, b_maps: &[LinearMap<S>]) {
        for (blocks, b_maps) in sliced.as_chunks().0.iter().zip(b_maps.as_chunks().0) {
            kernel!(s, convert(s, blocks, a_map, b_maps, &mut self.corners));
            kernel!(s, multiply(s, &self.corners, &mut self.sums));
        }
    }

    fn drain(&mut self, s: S, in_block: &[F128]) -> [F128; 27] {
        std::array::from_fn(|point| {
            kernel!(s, {
                let mut total = s.zero();
                for (i, sums) in self.sums.iter_mut().enumerate() {
                    let weights = s
                        .gather(bytemuck::cast_slice(&in_block[i / 16 * S::BYTES + i % 16..]), 256);
                    total = s.mul_add(
                        total,
                        weights,
                        s.reduce(std::mem::replace(&mut sums[point], s.zero())),
                    );
                }
                s.total(total)
            })
        })
    }
}

#[inline(always)]
fn convert<S: Simd>(
    s: S,
    blocks: &[SlicedBlock; BLOCKS],
    a_map: &LinearMap<S>,
    b_maps: &[LinearMap<S>; BLOCKS],
    corners: &mut [Corners<S>],
) {
    let (corners, mut images) = (&mut corners[..16 * S::PARTS], [Block::ZERO; 2]);
    for block in 0..BLOCKS {
        for (side, map) in [a_map, &b_maps[block]].into_iter().enumerate() {
            for pair in 0..4 {
                let lines = &blocks[block][side][16 * pair..];
                map.apply(s, [&lines[..8], &lines[8..16]], &mut images);
                for (row, image) in (2 * pair..).zip(&images) {
                    for part in 0..S::PARTS {
                        let elements = unslice_part(s, &image.0, part);
                        for i in 0..16 {
                            corners[16 * part + i][block][side][row] = elements[i];
                        }
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn multiply<S: Simd>(s: S, corners: &[Corners<S>], sums: &mut [[S::Wide; 27]]) {
    for (corners, sums) in corners.iter().zip(sums) {
        for &[[a @ .., _], [b @ .., _]] in corners {
            // Hidden, or the compiler copies all the sums to the stack and back.
            let sums = black_box(&mut *sums);
            on_grid(
                s,
                [a, b],
                #[inline(always)]
                |point, a, b| sums[point] = s.mul_add(sums[point], a, b),
            );
        }
    }
}
