//! The switched claim, as the prover takes it through the rounds over lanes.
//!
//! A word's eq weight is `piece(e)·entry(h)`, and Φ of that is `Σ_b bit_b(entry(h))·Φ(piece(e)·γ^b)`.
//! So the rounds over lanes are a sumcheck between two tables of 128 entries for each piece, and
//! touch nothing as large as the witness. What they leave of the first table is a new linear map,
//! and the folded weight is that map of `entry(h)`.

use std::ops::Range;

use flock_field::simd::{LinearMap, Simd, slice_elements, unslice_elements};
use flock_field::{
    BitMatrix, Block, Buffer, Engine, F128, SplitEq, dispatch, eq_table, kernel, tower,
};
use flock_pcs::{Shape, Weight};
use flock_sumcheck::product::Products;
use flock_sumcheck::{Folds, TILE};
use rayon::prelude::*;

use crate::bands::Band;

/// One claim, on one band of its cube.
pub(crate) struct Claim<'a> {
    pub(crate) band: &'a Band,
    /// The weight of each piece, and the point within a piece.
    pub(crate) weights: (Vec<F128>, Vec<F128>),
    pub(crate) folds: &'a Folds,
    /// Φ of each bit.
    pub(crate) map: &'a [F128],
}

/// The claims' weight and the committed words, in the middle of the rounds over lanes.
#[derive(Debug)]
pub struct Switched {
    engine: Engine,
    /// `Φ(piece(e)·γ^b)` and `Σ_h bit_b(entry(h))·word(e, h)`, as `[place][b][e]`.
    products: Products,
    /// The weights within a piece, for each claim.
    entries: Vec<SplitEq>,
    /// Each place's claim, and its first tile in a lane.
    places: Vec<(usize, usize)>,
    log_len: usize,
}

impl Switched {
    pub(crate) fn new(engine: &Engine, shape: Shape, claims: &[Claim]) -> Self {
        let (mut places, mut pieces) = (Vec::new(), Vec::new());
        for (index, claim) in claims.iter().enumerate() {
            let (band, len) = (claim.band, claim.band.pieces.len());
            for first in (0..len).step_by(shape.lanes()) {
                let start = band.offset + ((first / shape.lanes()) << band.layout.log_len());
                places.push((index, start / TILE));
                pieces.push((claim, first..len.min(first + shape.lanes())));
            }
        }
        let per_place = 128 << shape.log_lanes();
        let [mut weights, mut words] = [(); 2].map(|()| engine.zeroed(places.len() * per_place));
        let tables = weights.par_chunks_mut(per_place).zip(words.par_chunks_mut(per_place));
        tables.zip(pieces).for_each(|((weights, words), (claim, pieces))| {
            let lanes = dispatch!(engine.backend(), s => claim.tabulate(s, engine, pieces));
            for (lane, [on_bits, sums]) in lanes.iter().enumerate() {
                for b in 0..128 {
                    let index = (b << shape.log_lanes()) + lane;
                    (weights[index], words[index]) = (on_bits[b], sums[b]);
                }
            }
        });
        let entries = claims
            .iter()
            .map(|claim| SplitEq::new(&claim.weights.1, TILE.ilog2() as usize))
            .collect();
        let products = Products::new(engine, weights, words);
        Self { engine: engine.clone(), products, entries, places, log_len: shape.log_len() }
    }
}

impl Claim<'_> {
    /// Each piece's 128 entries of both tables. The second has the words' sums under each bit of
    /// their weights, which is the transpose of each bit's sum under the weights.
    fn tabulate<S: Simd>(
        &self,
        s: S,
        engine: &Engine,
        pieces: Range<usize>,
    ) -> Vec<[[F128; 128]; 2]> {
        let layout = self.band.layout;
        let in_group = eq_table(&self.weights.1[layout.log_chunk..]);
        let maps =
            [self.map, tower::BASIS.columns()].map(|images| kernel!(s, LinearMap::new(s, images)));
        let tabulate = |piece: usize| {
            let [chunk, group] = self.band.pieces[piece];
            let words = group << layout.log_group..(group + 1) << layout.log_group;
            let sums =
                BitMatrix::new(self.folds.combine(engine.backend(), chunk, words, &in_group));
            let mut tables = [multiples(self.weights.0[piece]), *sums.transpose().columns()];
            for (map, table) in maps.iter().zip(&mut tables) {
                kernel!(s, map_in_place(s, map, table));
            }
            tables
        };
        pieces.into_par_iter().map(tabulate).collect()
    }
}

/// `weight·γ^b` for each `b`.
pub(crate) fn multiples(mut weight: F128) -> [F128; 128] {
    std::array::from_fn(|_| {
        let next = weight.times_gamma();
        std::mem::replace(&mut weight, next)
    })
}

#[inline(always)]
fn map_in_place<S: Simd>(s: S, map: &LinearMap<S>, table: &mut [F128; 128]) {
    let (halves, [mut sliced, mut images]) = (table.as_chunks_mut().0, [[Block::ZERO; 2]; 2]);
    for i in 0..2 {
        slice_elements(s, &halves[i], &mut sliced[i]);
    }
    map.apply(s, [&sliced[0].0, &sliced[1].0], &mut images);
    for i in 0..2 {
        unslice_elements(s, &images[i], &mut halves[i]);
    }
}

impl Weight for Switched {
    fn message(&mut self) -> [F128; 2] {
        self.products.message()
    }

    fn bind(&mut self, challenge: F128) {
        self.products.bind(challenge);
    }

    fn table(&mut self) -> Buffer<F128> {
        let (mut table, images) = (self.engine.take(1 << self.log_len), self.products.tables()[0]);
        dispatch!(self.engine.backend(), s => {
            let maps: Vec<_> = images.par_chunks(128).map(|images| kernel!(s, LinearMap::new(s, images))).collect();
            table.as_chunks_mut().0.par_iter_mut().enumerate().for_each_init(Vec::new, |terms, (tile, part)| {
                terms.clear();
                terms.extend(maps.iter().zip(&self.places).filter_map(|(map, &(claim, first))| {
                    let entries = &self.entries[claim];
                    Some((map, entries.low(), *entries.high().get(tile.checked_sub(first)?)?))
                }));
                kernel!(s, map_entries(s, terms, part));
            });
        });
        table
    }
}

/// Writes a tile of the folded weight: the sum, over the places that cover it, of each one's map of
/// its weights. Those are a table, times a factor.
#[inline(always)]
fn map_entries<S: Simd>(s: S, terms: &[(&LinearMap<S>, &[F128], F128)], table: &mut [F128; TILE]) {
    for (pair, table) in table.as_chunks_mut::<64>().0.chunks_exact_mut(2).enumerate() {
        let (mut sums, mut sliced) = ([Block::ZERO; 2], [Block::ZERO; 2]);
        for &(map, entries, factor) in terms {
            for i in 0..2 {
                table[i].copy_from_slice(&entries[64 * (2 * pair + i)..][..64]);
                s.scale(&mut table[i], factor);
                slice_elements(s, &table[i], &mut sliced[i]);
            }
            map.accumulate(s, [&sliced[0].0, &sliced[1].0], &mut sums);
        }
        for i in 0..2 {
            unslice_elements(s, &sums[i], &mut table[i]);
        }
    }
}
