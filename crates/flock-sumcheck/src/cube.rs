//! The shape of a batch of bits.

use flock_field::{F128, log2_ceil};

/// The instances that provers work on at once: one bit of each fills a cache line.
pub const TILE: usize = 512;

/// `count` instances of `words` words of 128 bits, inside a Boolean cube that is zero elsewhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cube {
    count: usize,
    words: usize,
}

impl Cube {
    /// The cube for `count` instances of `cells` bits. It has at least one instance and one word.
    pub fn new(count: usize, cells: usize) -> Self {
        Self { count: count.max(1), words: cells.div_ceil(128).max(1) }
    }

    /// The number of live instances.
    pub fn count(self) -> usize {
        self.count
    }

    /// The number of live words in an instance.
    pub fn words(self) -> usize {
        self.words
    }

    /// The number of variables that index an instance (the paper's k). A tile's nine always exist.
    pub fn log_instances(self) -> usize {
        log2_ceil(self.count.max(TILE))
    }

    /// The number of variables that index a word. Three always exist, for the pinned challenges.
    pub fn log_words(self) -> usize {
        log2_ceil(self.words.max(8))
    }
}

/// A claim on a [`Cube`]: for each `v`, bit `v` of the words extends to `values[v]` at the point
/// `(instance, word)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SliceClaim {
    /// The point's instance coordinates.
    pub instance: Vec<F128>,
    /// The point's word coordinates.
    pub word: Vec<F128>,
    /// The paper's partial evaluations `s_v`.
    pub values: [F128; 128],
}
