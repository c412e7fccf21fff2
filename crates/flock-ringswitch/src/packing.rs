//! Format 2's layout: the words of several parts, under one commitment.
//!
//! A part is cut into *pieces*, as format 1 cuts a cube into lanes, and those of one length form a
//! [band](crate::bands). Each band has its own *places* within a lane, and the same ones in every
//! lane. Its pieces fill its first place in all lanes, then its second, and so on:
//!
//! ```text
//!          part 0        part 2    part 0  part 1
//! lane 0   | 0 . . . . . | 0 . . . | 0 . | 0 | 3 |
//! lane 1   | 1 . . . . . | 1 . . . | 1 . | 1 |   |
//! lane 2   | 2 . . . . . | 2 . . . |     | 2 |   |
//! ```
//!
//! The rounds over lanes multiply the weights of one lane by the words of another, at the same
//! index. With lanes of its own, each part's weights would meet every other part's words, and the
//! prover would have to fold the whole witness once for each part. Here they meet only their own.

use std::cmp::Reverse;

use flock_pcs::Shape;
use flock_sumcheck::{Cube, TILE};

use crate::bands::Band;
use crate::layout::Layout;

/// The most places that a part may take in a lane before its pieces are joined, in the order tried.
const PLACES: [usize; 7] = [1, 2, 4, 8, 16, 32, 64];
/// What a piece costs, in committed words. Most of it stands for the verifier's 128 products.
const PIECE_COST: u64 = 1024;
/// The same for one word position of one chunk, whose 128 folded cells the prover keeps.
const FOLD_COST: u64 = 32;

/// Where each word of each part is committed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Packing {
    pub(crate) shape: Shape,
    pub(crate) parts: Vec<Placed>,
}

/// One part's cut into pieces, and the bands that they are joined into.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Placed {
    pub(crate) layout: Layout,
    pub(crate) bands: Vec<Band>,
}

impl Packing {
    /// The cheapest packing of `cubes` among those with the shortest lanes, of at least
    /// `2^min_log_len` words. `max_lanes` gives the most lanes for a number of words.
    ///
    /// # Panics
    /// If the cubes pass the limits of a system, which are far below what lanes can hold.
    pub fn new(cubes: &[Cube], max_lanes: impl FnOnce(usize) -> usize, min_log_len: usize) -> Self {
        let words: u64 = cubes.iter().map(|cube| cube.count() as u64 * cube.words() as u64).sum();
        let max_lanes =
            max_lanes(words.try_into().unwrap_or(usize::MAX)).clamp(8, Shape::MAX_LANES);
        let cheapest = |log_len: usize| {
            let lanes = (words.div_ceil(1 << log_len).min(1 << 16) as usize).max(1)..=max_lanes;
            let fewest = |places| {
                lanes.clone().find_map(|lanes| Self::fit(cubes, Shape::new(lanes, log_len), places))
            };
            PLACES.into_iter().filter_map(fewest).min_by_key(Self::cost)
        };
        let mut lengths = min_log_len.max(TILE.ilog2() as usize)..=Shape::MAX_LOG_LEN;
        lengths.find_map(cheapest).expect("cubes that fit the longest lanes")
    }

    /// Gives each part the least room in a lane, with at most so many `places`.
    fn fit(cubes: &[Cube], shape: Shape, places: usize) -> Option<Self> {
        let room =
            |layout: &Layout| (layout.lanes().div_ceil(shape.lanes()) as u64) << layout.log_len();
        let best = |&cube: &Cube| {
            let fits = |layout: &Layout| {
                layout.log_len() <= shape.log_len() && layout.lanes() <= places * shape.lanes()
            };
            let layouts = Layout::all(cube, cube.word_variables()).filter(fits);
            layouts.min_by_key(|layout| (room(layout), layout.lanes(), layout.log_group))
        };
        let layouts: Vec<_> = cubes.iter().map(best).collect::<Option<_>>()?;
        if layouts.iter().map(room).sum::<u64>() > 1 << shape.log_len() {
            return None;
        }
        let place = |layout| Placed { layout, bands: Band::all(layout, shape.lanes()) };
        let mut parts: Vec<_> = layouts.into_iter().map(place).collect();
        // Longer pieces come first, so each place is aligned.
        let mut bands: Vec<_> = parts.iter_mut().flat_map(|part| &mut part.bands).collect();
        bands.sort_by_key(|band| Reverse(band.layout.log_len()));
        let mut end = 0;
        for band in bands {
            band.offset = end;
            end += band.room(shape.lanes());
        }
        Some(Self { shape, parts })
    }

    fn cost(&self) -> u64 {
        let folds = |Placed { layout, .. }: &Placed| (layout.chunks() * layout.cube.words()) as u64;
        ((self.shape.lanes() as u64) << self.shape.log_len())
            + PIECE_COST * self.pieces() as u64
            + FOLD_COST * self.parts.iter().map(folds).sum::<u64>()
    }

    /// The pieces of all parts. Each costs the verifier 128 products.
    pub fn pieces(&self) -> usize {
        self.parts.iter().flat_map(|part| &part.bands).map(|band| band.pieces.len()).sum()
    }

    /// The lanes.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// The lane, and the index in it, of one word of one instance of a part.
    ///
    /// # Panics
    /// If there is no such part. A word that is in no piece has no address.
    pub fn address(&self, part: usize, instance: usize, word: usize) -> Option<(usize, usize)> {
        let mut bands = self.parts[part].bands.iter();
        bands.find_map(|band| band.address(self.shape.lanes(), instance, word))
    }

    /// Every number that a verifier follows, and then the dense scheme's own description.
    pub fn description(&self, dense: &[u8]) -> Vec<u8> {
        let splits =
            self.parts.iter().flat_map(|part| [part.layout.log_chunk, part.layout.log_group]);
        let numbers =
            [self.shape.lanes(), self.shape.log_len(), self.parts.len()].into_iter().chain(splits);
        numbers
            .flat_map(|number| (number as u32).to_le_bytes())
            .chain(dense.iter().copied())
            .collect()
    }
}
