//! Which instances a segment has, and which segments a shard has.

use std::fmt;
use std::ops::Range;

use flock_statement::Compound;

use crate::Error;

/// A division of instances into segments of one size, of which the last may be shorter.
///
/// In a statement of several circuits, what it calls instances are the [items](Compound).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cut {
    instances: u64,
    segment_size: u64,
}

impl Cut {
    /// Cuts after every `segment_size` instances. The size is lowered to the number of instances, and
    /// then raised to 1.
    pub fn new(instances: u64, segment_size: u64) -> Self {
        Self { instances, segment_size: segment_size.min(instances).max(1) }
    }

    /// The number of instances in all segments.
    pub fn instances(self) -> u64 {
        self.instances
    }

    /// The number of instances in each segment but the last.
    pub fn segment_size(self) -> u64 {
        self.segment_size
    }

    /// The number of segments, which is 0 without instances.
    pub fn segments(self) -> u64 {
        self.instances.div_ceil(self.segment_size)
    }

    /// The first instance of `segment`. After the last segment, the number of instances.
    pub fn start(self, segment: u64) -> u64 {
        segment.saturating_mul(self.segment_size).min(self.instances)
    }

    /// The instances of `segment`.
    pub fn range(self, segment: u64) -> Range<u64> {
        self.start(segment)..self.start(segment.saturating_add(1))
    }

    /// The segments that `shard` proves, or all of them.
    pub fn share(self, shard: Option<Shard>) -> Range<u64> {
        let Shard { index, count } = shard.unwrap_or(Shard { index: 0, count: 1 });
        let first = |i| (u128::from(self.segments()) * u128::from(i) / u128::from(count)) as u64;
        first(index)..first(index + 1)
    }

    /// Checks what no rule of `statement` covers, and that it allows segments of this size.
    pub fn check(self, statement: &dyn Compound) -> Result<(), Error> {
        statement.validate()?;
        let (what, limit) = (statement.segment_unit(), statement.max_items());
        Ok(flock_statement::Error::limit(what, self.segment_size, limit)?)
    }
}

/// One of several provers that share a statement's segments, each taking a consecutive run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shard {
    index: u64,
    count: u64,
}

impl Shard {
    /// Shard `index` of `count`, if there is one. They are counted from 0.
    pub fn new(index: u64, count: u64) -> Option<Self> {
        (index < count).then_some(Self { index, count })
    }

    /// Which shard this is.
    pub fn index(self) -> u64 {
        self.index
    }

    /// How many there are.
    pub fn count(self) -> u64 {
        self.count
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}
