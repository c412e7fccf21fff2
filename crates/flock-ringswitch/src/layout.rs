//! Cuts a cube of words into lanes, so that padding costs almost nothing.

use flock_field::{F128, eq_table};
use flock_pcs::{Scheme, Shape};
use flock_sumcheck::{Cube, SliceClaim, TILE};

/// A lane is a *group* of `2^log_group` word positions in a *chunk* of `2^log_chunk` instances.
/// Only lanes with something live exist, numbered by chunk and then by group. Within a lane, the
/// instance is the low part of the index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    pub(crate) cube: Cube,
    pub(crate) log_chunk: usize,
    pub(crate) log_group: usize,
}

impl Layout {
    /// The shortest lanes of which `dense` takes enough, then the fewest, then the widest chunks.
    pub(crate) fn new(cube: Cube, dense: &impl Scheme) -> Self {
        let max_lanes = dense.max_lanes(cube.count() * cube.words()).clamp(8, Shape::MAX_LANES);
        let chunks = TILE.ilog2() as usize..=cube.log_instances();
        let with_chunk = |log_chunk| {
            (0..=cube.log_words()).map(move |log_group| Self { cube, log_chunk, log_group })
        };
        (chunks.flat_map(with_chunk).filter(|layout| layout.lanes() <= max_lanes))
            .min_by_key(|layout| {
                (layout.log_chunk + layout.log_group, layout.lanes(), layout.log_group)
            })
            .expect("the whole cube is one lane")
    }

    pub(crate) fn chunks(self) -> usize {
        self.cube.count().div_ceil(1 << self.log_chunk)
    }

    pub(crate) fn groups(self) -> usize {
        self.cube.words().div_ceil(1 << self.log_group)
    }

    fn lanes(self) -> usize {
        self.chunks() * self.groups()
    }

    pub(crate) fn shape(self) -> Shape {
        Shape::new(self.lanes(), self.log_chunk + self.log_group)
    }

    /// Factors the eq weights of a claim's point: a weight for each lane, and a point within a lane.
    pub(crate) fn split(self, claim: &SliceClaim) -> (Vec<F128>, Vec<F128>) {
        assert_eq!(claim.instance.len(), self.cube.log_instances(), "a point of the cube");
        assert_eq!(claim.word.len(), self.cube.log_words(), "a point of the cube");
        let (in_chunk, chunk) = claim.instance.split_at(self.log_chunk);
        let (in_group, group) = claim.word.split_at(self.log_group);
        let (chunks, groups) = (eq_table(chunk), eq_table(group));
        let weight = |lane: usize| chunks[lane / self.groups()] * groups[lane % self.groups()];
        ((0..self.lanes()).map(weight).collect(), [in_chunk, in_group].concat())
    }
}
