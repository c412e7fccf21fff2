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

    /// The number of variables that index a word in format 2.
    pub fn word_variables(self) -> usize {
        log2_ceil(self.words)
    }

    /// The same in format 1. Three always exist, for its pinned challenges.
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

/// Format 2's [`SliceClaim`], over any kind of value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PartClaim<V> {
    instance: Vec<V>,
    word: Vec<V>,
    values: Vec<V>,
}

impl<V> PartClaim<V> {
    /// For each `v`, bit `v` of the words extends to `values[v]` at the point `(instance, word)`.
    ///
    /// # Panics
    /// Unless there are 128 values.
    pub fn new(instance: Vec<V>, word: Vec<V>, values: Vec<V>) -> Self {
        assert_eq!(values.len(), 128, "a value for each bit of a word");
        Self { instance, word, values }
    }

    /// The point's instance coordinates.
    pub fn instance(&self) -> &[V] {
        &self.instance
    }

    /// The point's word coordinates.
    pub fn word(&self) -> &[V] {
        &self.word
    }

    /// The 128 values.
    pub fn values(&self) -> &[V] {
        &self.values
    }
}
