//! The ring switch's provers: where the words go, and the weight that the dense scheme opens.

use flock_field::{Block, ByteTable, Engine, F128};
use flock_pcs::SchemeProver;
use flock_sumcheck::{Cube, Folds, SliceClaim, TILE};
use flock_transcript::Writer;
use rayon::prelude::*;

use crate::layout::Layout;
use crate::switched::{Claim, Switched, images};
use crate::verifier::draw_maps;
use crate::{BooleanProver, Chunk, Packing, RingSwitch, Switch};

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
        let fill = &mut |lanes: &mut [&mut [Block]]| {
            fill(live_parts(layout, lanes.iter_mut().map(|lane| &mut **lane).collect()))
        };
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
        let maps: Vec<_> = maps.chunks(128).take(claims.len()).map(ByteTable::new).collect();
        let claims = claims.iter().zip(&maps).map(|(&(claim, folds), map)| Claim {
            layout,
            offset: 0,
            weights: layout.split(claim),
            folds,
            map,
        });
        let mut weight = Switched::new(engine, layout.shape(), &claims.collect::<Vec<_>>());
        self.dense.open(engine, dense, &mut weight, transcript);
    }
}

impl Packing {
    /// Zeroes the padding inside the `lanes`, and returns the rest. For each part, that is the
    /// logarithm of the instances in a chunk, and its chunks.
    ///
    /// # Panics
    /// Unless the lanes have this packing's shape.
    pub fn chunks<'a>(&self, lanes: &'a mut [&mut [Block]]) -> Vec<(usize, Vec<Chunk<'a>>)> {
        assert_eq!(lanes.len(), self.shape.lanes(), "every lane");
        let mut rests: Vec<&mut [Block]> = lanes.iter_mut().map(|lane| &mut **lane).collect();
        let mut order: Vec<_> = self.parts.iter().enumerate().collect();
        order.sort_by_key(|(_, part)| part.offset);
        let (mut parts, mut padding) =
            (Vec::from_iter(order.iter().map(|_| (0, Vec::new()))), Vec::new());
        for (index, part) in order {
            let (layout, len) = (part.layout, (1 << part.layout.log_len()) / Block::LEN);
            let take = |piece: usize| {
                rests[piece % self.shape.lanes()].split_off_mut(..len).expect("whole lanes")
            };
            let mut pieces: Vec<_> =
                (0..layout.lanes().next_multiple_of(self.shape.lanes())).map(take).collect();
            padding.extend(pieces.drain(layout.lanes()..));
            parts[index] = (layout.log_chunk, live_parts(layout, pieces));
        }
        padding.into_par_iter().chain(rests).for_each(|blocks| blocks.fill(Block::ZERO));
        parts
    }
}

impl Switch<'_, F128> {
    /// The weight for a dense scheme to open, given the `folds` at each part's claim.
    ///
    /// # Panics
    /// Unless there are folds for each part, in the chunks that the packing gave it.
    pub fn weight(&self, engine: &Engine, folds: &[Folds]) -> Switched {
        assert_eq!(folds.len(), self.claims.len(), "folds for each part");
        let map = &self.map();
        let claims = folds.iter().enumerate().map(|(index, folds)| {
            let (part, claim) = (self.packing.parts[index], &self.claims[index]);
            let weights = part.layout.weights(claim.instance(), claim.word(), self.scales[index]);
            Claim { layout: part.layout, offset: part.offset, weights, folds, map }
        });
        Switched::new(engine, self.packing.shape, &claims.collect::<Vec<_>>())
    }

    /// For each part and its factor, the table of which [`powers_at`](Self::powers_at) is the extension.
    pub fn powers(&self, factors: &[F128]) -> Vec<[F128; 128]> {
        let map = self.map();
        self.scales
            .iter()
            .zip(factors)
            .map(|(&scale, &factor)| images(&map, scale * factor))
            .collect()
    }

    /// Φ, from its definition.
    fn map(&self) -> ByteTable {
        let mut conjugates: [F128; 128] = std::array::from_fn(|b| F128::new(1 << b));
        let (mut images, mut power) = ([F128::ZERO; 128], F128::ONE);
        for _ in 0..128 {
            flock_field::Backend::detect().add_scaled(&mut images, &conjugates, power);
            (conjugates, power) = (conjugates.map(|x| x * x), power * self.phi);
        }
        ByteTable::new(&images)
    }
}

/// Zeroes the padding inside a cube's `pieces`, and returns the rest.
fn live_parts(layout: Layout, pieces: Vec<&mut [Block]>) -> Vec<Chunk<'_>> {
    let (cube, blocks) = (layout.cube, (1 << layout.log_chunk) / Block::LEN);
    let (mut pieces, mut chunks, mut padding) = (pieces.into_iter(), Vec::new(), Vec::new());
    for chunk in 0..layout.chunks() {
        let live = blocks.min(cube.tiles() * TILE / Block::LEN - chunk * blocks);
        let words =
            pieces.by_ref().take(layout.groups()).flat_map(|piece| piece.chunks_mut(blocks));
        let (mut parts, dead): (Chunk, Chunk) = (words.enumerate())
            .map(|(word, all)| all.split_at_mut(if word < cube.words() { live } else { 0 }))
            .unzip();
        parts.truncate(cube.words());
        chunks.push(parts);
        padding.extend(dead);
    }
    padding.into_par_iter().for_each(|blocks| blocks.fill(Block::ZERO));
    chunks
}
