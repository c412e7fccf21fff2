//! The switched claim, as the prover takes it through the rounds over lanes.
//!
//! A word's eq weight is `piece(e)·entry(h)`, and Φ of that is `Σ_b bit_b(entry(h))·Φ(piece(e)·γ^b)`.
//! So the rounds over lanes are a sumcheck between two tables of 128 entries for each piece, and
//! touch nothing as large as the witness. What they leave of the first table is a new linear map,
//! and the folded weight is that map of `entry(h)`.

use flock_field::simd::{LinearMap, Simd, slice_elements, unslice_elements};
use flock_field::{Block, Buffer, ByteTable, Engine, F128, SplitEq, dispatch, eq_table, kernel};
use flock_pcs::{Shape, Weight};
use flock_sumcheck::product::Products;
use flock_sumcheck::{Folds, TILE};
use rayon::prelude::*;

use crate::layout::Layout;
use crate::verifier::switch;

/// One claim on one cube.
pub(crate) struct Claim<'a> {
    pub(crate) layout: Layout,
    /// The index within a lane at which the cube's first place starts.
    pub(crate) offset: usize,
    /// The weight of each piece, and the point within a piece.
    pub(crate) weights: (Vec<F128>, Vec<F128>),
    pub(crate) folds: &'a Folds,
    /// Φ.
    pub(crate) map: &'a ByteTable,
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
            for first in (0..claim.layout.lanes()).step_by(shape.lanes()) {
                let start = claim.offset + ((first / shape.lanes()) << claim.layout.log_len());
                places.push((index, start / TILE));
                pieces.push((claim, first..claim.layout.lanes().min(first + shape.lanes())));
            }
        }
        let per_place = 128 << shape.log_lanes();
        let [mut weights, mut words] = [(); 2].map(|()| engine.zeroed(places.len() * per_place));
        let tables = weights.par_chunks_mut(per_place).zip(words.par_chunks_mut(per_place));
        tables.zip(pieces).for_each(|((weights, words), (claim, pieces))| {
            let in_group = eq_table(&claim.weights.1[claim.layout.log_chunk..]);
            let lanes: Vec<_> = pieces
                .into_par_iter()
                .map(|piece| claim.tabulate(engine, piece, &in_group))
                .collect();
            for (lane, (on_bits, sums)) in lanes.iter().enumerate() {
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
    /// One piece's 128 entries of each table.
    fn tabulate(
        &self,
        engine: &Engine,
        piece: usize,
        in_group: &[F128],
    ) -> ([F128; 128], [F128; 128]) {
        let (chunk, group) = (piece / self.layout.groups(), piece % self.layout.groups());
        let words = group << self.layout.log_group..(group + 1) << self.layout.log_group;
        let sums = self.folds.combine(engine.backend(), chunk, words, in_group);
        (images(self.map, self.weights.0[piece]), switch(&sums))
    }
}

/// `Φ(weight·γ^b)` for each `b`.
pub(crate) fn images(map: &ByteTable, mut weight: F128) -> [F128; 128] {
    std::array::from_fn(|_| {
        let image = map.apply(&weight.bits().to_le_bytes());
        weight = weight.times_gamma();
        image
    })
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
