//! The ring switch's prover.
//!
//! A word's eq weight is `lane(e)·entry(h)`, and Φ of that is `Σ_b bit_b(entry(h))·Φ(lane(e)·γ^b)`.
//! So the rounds over lanes are a sumcheck between two tables of 128 entries for each lane, and
//! touch nothing as large as the witness.

use flock_field::simd::{LinearMap, Simd, slice_elements, unslice_elements};
use flock_field::{Block, Buffer, ByteTable, Engine, F128, SplitEq, dispatch, eq_table, kernel};
use flock_pcs::{SchemeProver, Weight};
use flock_sumcheck::product::Products;
use flock_sumcheck::{Cube, Folds, SliceClaim, TILE};
use flock_transcript::Writer;
use rayon::prelude::*;

use crate::layout::Layout;
use crate::verifier::{draw_maps, switch};
use crate::{BooleanProver, Chunk, RingSwitch};

/// What the prover keeps of a commitment.
#[derive(Debug)]
pub struct Committed<C> {
    layout: Layout,
    dense: C,
}

impl<P: SchemeProver> BooleanProver for RingSwitch<P> {
    type Committed = Committed<P::Committed>;

    fn log_chunk(&self, cube: Cube) -> usize {
        Layout::new(cube, &self.dense).log_chunk
    }

    fn commit(
        &self,
        engine: &Engine,
        cube: Cube,
        fill: &mut dyn FnMut(Vec<Chunk>),
        transcript: &mut Writer,
    ) -> Self::Committed {
        let layout = Layout::new(cube, &self.dense);
        let fill = &mut |lanes: &mut [&mut [Block]]| fill(live_parts(layout, lanes));
        Committed { layout, dense: self.dense.commit(engine, layout.shape(), fill, transcript) }
    }

    fn open(
        &self,
        engine: &Engine,
        Committed { layout, dense }: Self::Committed,
        claims: &[(&SliceClaim, &Folds)],
        transcript: &mut Writer,
    ) {
        let maps = draw_maps(claims.len(), transcript);
        self.dense.open(
            engine,
            dense,
            &mut Switched::new(engine, layout, claims, &maps),
            transcript,
        );
    }
}

/// Zeroes the padding inside the lanes, and returns the rest.
fn live_parts<'a>(layout: Layout, lanes: &'a mut [&mut [Block]]) -> Vec<Chunk<'a>> {
    let (cube, blocks) = (layout.cube, (1 << layout.log_chunk) / Block::LEN);
    let (mut chunks, mut padding) = (Vec::new(), Vec::new());
    for (chunk, groups) in lanes.chunks_mut(layout.groups()).enumerate() {
        let live = blocks.min(cube.tiles() * TILE / Block::LEN - chunk * blocks);
        let words = groups.iter_mut().flat_map(|lane| lane.chunks_mut(blocks)).enumerate();
        let (mut parts, dead): (Chunk, Chunk) = words
            .map(|(word, all)| all.split_at_mut(if word < cube.words() { live } else { 0 }))
            .unzip();
        parts.truncate(cube.words());
        chunks.push(parts);
        padding.extend(dead);
    }
    padding.into_par_iter().for_each(|blocks| blocks.fill(Block::ZERO));
    chunks
}

/// The switched claim, in the middle of the rounds over lanes.
struct Switched {
    engine: Engine,
    /// `Φ(lane(e)·γ^b)` and `Σ_h bit_b(entry(h))·word(e, h)`, as `[claim][b][e]`.
    products: Products,
    /// Each claim's weights within a lane.
    entries: Vec<SplitEq>,
    log_len: usize,
}

impl Switched {
    fn new(
        engine: &Engine,
        layout: Layout,
        claims: &[(&SliceClaim, &Folds)],
        maps: &[F128],
    ) -> Self {
        let (shape, backend) = (layout.shape(), engine.backend());
        let len = (128 * claims.len()) << shape.log_lanes();
        let (mut weights, mut words, mut entries) =
            (engine.zeroed(len), engine.zeroed(len), Vec::new());
        for (c, (&(claim, folds), map)) in claims.iter().zip(maps.chunks(128)).enumerate() {
            let ((on_lanes, point), map) = (layout.split(claim), ByteTable::new(map));
            let in_group = eq_table(&point[layout.log_chunk..]);
            let tabulate = |(lane, &weight): (usize, &F128)| {
                let (chunk, first) =
                    (lane / layout.groups(), (lane % layout.groups()) << layout.log_group);
                let mut shifted = weight;
                let weights: [F128; 128] = std::array::from_fn(|_| {
                    let image = map.apply(&shifted.bits().to_le_bytes());
                    shifted = shifted.times_gamma();
                    image
                });
                (
                    weights,
                    switch(&folds.combine(
                        backend,
                        chunk,
                        first..first + in_group.len(),
                        &in_group,
                    )),
                )
            };
            let lanes: Vec<_> = on_lanes.par_iter().enumerate().map(tabulate).collect();
            for (lane, (on_bits, sums)) in lanes.iter().enumerate() {
                for b in 0..128 {
                    let index = ((128 * c + b) << shape.log_lanes()) + lane;
                    (weights[index], words[index]) = (on_bits[b], sums[b]);
                }
            }
            entries.push(SplitEq::new(&point, TILE.ilog2() as usize));
        }
        let products = Products::new(engine, weights, words);
        Self { engine: engine.clone(), products, entries, log_len: shape.log_len() }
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
            let map = |images| kernel!(s, LinearMap::new(s, images));
            let maps: Vec<_> = images.chunks(128).map(map).collect();
            let parts = table.as_chunks_mut().0.par_iter_mut().enumerate();
            parts.for_each(|(high, part)| kernel!(s, map_entries(s, &maps, &self.entries, high, part)));
        });
        table
    }
}

/// Writes the sum, over the claims, of each one's map of its weights within a lane.
#[inline(always)]
fn map_entries<S: Simd>(
    s: S,
    maps: &[LinearMap<S>],
    entries: &[SplitEq],
    high: usize,
    table: &mut [F128; TILE],
) {
    for (pair, table) in table.as_chunks_mut::<64>().0.chunks_exact_mut(2).enumerate() {
        let (mut sums, mut sliced) = ([Block::ZERO; 2], [Block::ZERO; 2]);
        for (map, entries) in maps.iter().zip(entries) {
            for i in 0..2 {
                table[i].copy_from_slice(&entries.low()[64 * (2 * pair + i)..][..64]);
                s.scale(&mut table[i], entries.high()[high]);
                slice_elements(s, &table[i], &mut sliced[i]);
            }
            map.accumulate(s, [&sliced[0].0, &sliced[1].0], &mut sums);
        }
        for i in 0..2 {
            unslice_elements(s, &sums[i], &mut table[i]);
        }
    }
}
