//! Joins a part's pieces into longer ones wherever that fills a place in every lane.
//!
//! Short pieces waste little room, but each costs both sides some work. So a part keeps the room of
//! its short pieces and fills it with long ones first: 63 places of one length become six, whose
//! lengths are 32, 16, 8, 4, 2 and 1.

use std::collections::VecDeque;

use crate::layout::Layout;

/// The pieces of one length. Piece `e` is in lane `e % lanes`, at place `e / lanes` of the band.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Band {
    /// The cut that these pieces belong to.
    pub(crate) layout: Layout,
    /// The index within a lane at which the first place starts.
    pub(crate) offset: usize,
    /// Each piece's chunk and group. A chunk's groups are consecutive, as are a group's chunks.
    pub(crate) pieces: Vec<[usize; 2]>,
}

impl Band {
    /// Every piece of `layout`, by chunk and then by group.
    #[cfg(feature = "prover")]
    pub(crate) fn whole(layout: Layout) -> Self {
        let pieces = (0..layout.lanes()).map(|e| [e / layout.groups(), e % layout.groups()]);
        Self { layout, offset: 0, pieces: pieces.collect() }
    }

    /// The bands that cover the pieces of `base`, longest first. All but the last fill their places.
    ///
    /// Each set bit of the number of groups gives every chunk one piece of that length. Those that
    /// are too few for a place wait in a queue, and are halved for the next length.
    pub(crate) fn all(base: Layout, lanes: usize) -> Vec<Self> {
        let (mut bands, mut queue) = (Vec::new(), VecDeque::new());
        for height in (0..=base.groups().ilog2() as usize).rev() {
            let halves = |[chunk, group]: [usize; 2]| [[chunk, 2 * group], [chunk, 2 * group + 1]];
            queue = queue.into_iter().flat_map(halves).collect();
            let groups = base.groups() >> height;
            if groups % 2 == 1 {
                queue.extend((0..base.chunks()).map(|chunk| [chunk, groups - 1]));
            }
            let len = if height > 0 { queue.len() - queue.len() % lanes } else { queue.len() };
            if len > 0 {
                let layout = Layout { log_group: base.log_group + height, ..base };
                bands.push(Self { layout, offset: 0, pieces: queue.drain(..len).collect() });
            }
        }
        bands
    }

    /// The words that the band takes in each of so many `lanes`.
    pub(crate) fn room(&self, lanes: usize) -> usize {
        self.pieces.len().div_ceil(lanes) << self.layout.log_len()
    }

    /// The lane and the index of one word of one instance, if it is in this band.
    pub(crate) fn address(
        &self,
        lanes: usize,
        instance: usize,
        word: usize,
    ) -> Option<(usize, usize)> {
        let Layout { log_chunk, log_group, .. } = self.layout;
        let piece = [instance >> log_chunk, word >> log_group];
        let e = self.pieces.iter().position(|&other| other == piece)?;
        let inside = instance % (1 << log_chunk) + ((word % (1 << log_group)) << log_chunk);
        Some((e % lanes, self.offset + ((e / lanes) << self.layout.log_len()) + inside))
    }
}
