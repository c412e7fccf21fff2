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
        (Self::all(cube, cube.log_words()).filter(|layout| layout.lanes() <= max_lanes))
            .min_by_key(|layout| (layout.log_len(), layout.lanes(), layout.log_group))
            .expect("the whole cube is one lane")
    }

    /// Every layout whose groups have at most so many variables.
    pub(crate) fn all(cube: Cube, log_words: usize) -> impl Iterator<Item = Self> {
        let with_chunk = move |log_chunk| {
            (0..=log_words).map(move |log_group| Self { cube, log_chunk, log_group })
        };
        (TILE.ilog2() as usize..=cube.log_instances()).flat_map(with_chunk)
    }

    /// The variables within a lane.
    pub(crate) fn log_len(self) -> usize {
        self.log_chunk + self.log_group
    }

    pub(crate) fn chunks(self) -> usize {
        self.cube.count().div_ceil(1 << self.log_chunk)
    }

    pub(crate) fn groups(self) -> usize {
        self.cube.words().div_ceil(1 << self.log_group)
    }

    pub(crate) fn lanes(self) -> usize {
        self.chunks().saturating_mul(self.groups())
    }

    pub(crate) fn shape(self) -> Shape {
        Shape::new(self.lanes(), self.log_len())
    }

    /// Factors the eq weights of a claim's point: a weight for each lane, and a point within a lane.
    pub(crate) fn split(self, claim: &SliceClaim) -> (Vec<F128>, Vec<F128>) {
        assert_eq!(claim.instance.len(), self.cube.log_instances(), "a point of the cube");
        assert_eq!(claim.word.len(), self.cube.log_words(), "a point of the cube");
        let ([chunks, groups], point) = self.factors(&claim.instance, &claim.word);
        let of_chunk = |chunk: F128| groups.iter().map(move |&group| chunk * group);
        (chunks.into_iter().flat_map(of_chunk).collect(), point)
    }

    /// The weight of each chunk and of each group, and the point within a lane.
    pub(crate) fn factors(self, instance: &[F128], word: &[F128]) -> ([Vec<F128>; 2], Vec<F128>) {
        let (in_chunk, chunk) = instance.split_at(self.log_chunk);
        let (in_group, group) = word.split_at(self.log_group);
        let (mut chunks, mut groups) = (eq_table(chunk), eq_table(group));
        chunks.truncate(self.chunks());
        groups.truncate(self.groups());
        ([chunks, groups], [in_chunk, in_group].concat())
    }
}
