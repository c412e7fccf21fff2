//! The ring switch's provers: where the words go, and the weight that the dense scheme opens.

use std::sync::LazyLock;

use flock_field::{Backend, Block, ByteTable, Engine, F128};
use flock_pcs::SchemeProver;
use flock_sumcheck::{Cube, Folds, SliceClaim, TILE};
use flock_transcript::Writer;
use rayon::prelude::*;

use crate::bands::Band;
use crate::layout::Layout;
use crate::switched::{Claim, Switched, multiples};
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
            let pieces = Band::whole(layout).pieces.into_iter().map(|[chunk, _]| chunk);
            fill(live_parts(layout, pieces.zip(lanes.iter_mut().map(|lane| &mut **lane))))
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
        let band = &Band::whole(layout);
        let claims = claims.iter().zip(maps.chunks(128)).map(|(&(claim, folds), map)| Claim {
            band,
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
        let parts = self.parts.iter().enumerate();
        let mut bands: Vec<_> =
            parts.flat_map(|(i, part)| part.bands.iter().map(move |band| (i, band))).collect();
        bands.sort_by_key(|(_, band)| band.offset);
        let (mut pieces, mut padding) =
            (Vec::from_iter(self.parts.iter().map(|_| Vec::new())), Vec::new());
        for (part, band) in bands {
            let (lanes, len) = (rests.len(), (1 << band.layout.log_len()) / Block::LEN);
            for e in 0..band.pieces.len().next_multiple_of(lanes) {
                let blocks = rests[e % lanes].split_off_mut(..len).expect("whole lanes");
                match band.pieces.get(e) {
                    Some(&[chunk, _]) => pieces[part].push((chunk, blocks)),
                    None => padding.push(blocks),
                }
            }
        }
        padding.into_par_iter().chain(rests).for_each(|blocks| blocks.fill(Block::ZERO));
        let parts = self.parts.iter().zip(pieces);
        parts.map(|(part, own)| (part.layout.log_chunk, live_parts(part.layout, own))).collect()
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
        let parts = self.packing.parts.iter().zip(&self.claims).zip(&self.scales).zip(folds);
        let claims = parts.flat_map(|(((part, claim), &scale), folds)| {
            part.bands.iter().map(move |band| {
                let ([chunks, groups], point) = band.layout.factors(claim.instance(), claim.word());
                let weigh = |&[chunk, group]: &[usize; 2]| scale * chunks[chunk] * groups[group];
                Claim {
                    band,
                    weights: (band.pieces.iter().map(weigh).collect(), point),
                    folds,
                    map,
                }
            })
        });
        Switched::new(engine, self.packing.shape, &claims.collect::<Vec<_>>())
    }

    /// For each part and its factor, the table of which [`powers_at`](Self::powers_at) is the extension.
    pub fn powers(&self, factors: &[F128]) -> Vec<[F128; 128]> {
        let map = ByteTable::new(&self.map());
        let images = |(&scale, &factor): (&F128, &F128)| {
            multiples(scale * factor).map(|x| map.apply(&x.bits().to_le_bytes()))
        };
        self.scales.iter().zip(factors).map(images).collect()
    }

    /// Φ of each bit, from its definition.
    fn map(&self) -> [F128; 128] {
        let backend = Backend::detect();
        let (mut images, mut power) = ([F128::ZERO; 128], F128::ONE);
        for conjugates in &*CONJUGATES {
            backend.add_scaled(&mut images, conjugates, power);
            power *= self.phi;
        }
        images
    }
}

/// Entry `[j][b]` is `γ^b` to the power `2^j`.
static CONJUGATES: LazyLock<Vec<[F128; 128]>> = LazyLock::new(|| {
    let square = |bits: &[F128; 128]| Some(bits.map(|x| x * x));
    std::iter::successors(Some(multiples(F128::ONE)), square).take(128).collect()
});

/// Zeroes the padding inside a cube's `pieces`, and returns the rest. Each piece comes with its chunk,
/// after those that hold the chunk's earlier words.
fn live_parts<'a>(
    layout: Layout,
    pieces: impl IntoIterator<Item = (usize, &'a mut [Block])>,
) -> Vec<Chunk<'a>> {
    let (cube, blocks) = (layout.cube, (1 << layout.log_chunk) / Block::LEN);
    let (mut chunks, mut padding) =
        (Vec::from_iter((0..layout.chunks()).map(|_| Vec::new())), Vec::new());
    for (chunk, piece) in pieces {
        let live = blocks.min(cube.tiles() * TILE / Block::LEN - chunk * blocks);
        for mut word in piece.chunks_mut(blocks) {
            if chunks[chunk].len() < cube.words() {
                chunks[chunk].extend(word.split_off_mut(..live));
            }
            padding.push(word);
        }
    }
    padding.into_par_iter().for_each(|blocks| blocks.fill(Block::ZERO));
    chunks
}
