//! Bounds the prover's memory, and picks a segment size from that.

use flock_circuits::Statement;
use flock_sumcheck::TILE;

use crate::Config;

/// An upper estimate of the memory that proving a statement takes, beside what its caller holds.
///
/// It is the same on every machine, so shards that share a budget agree on the cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Footprint {
    fixed: u64,
    per_thread: u64,
    /// What an instance takes in the commitment, and elsewhere.
    per_instance: (u64, u64),
    largest: u64,
}

impl Footprint {
    /// The threads that every budget leaves room for.
    const THREADS: u64 = 2;

    /// The footprint of `statement` under `config`.
    pub fn new(config: Config, statement: &dyn Statement) -> Self {
        let circuit = statement.circuit();
        let [cells, gates] = [circuit.cells(), circuit.gates().len()].map(|size| size as u64);
        let ports = (circuit.input_bytes() + circuit.output_bytes()) as u64;
        // A word takes 16 bytes in each repeat of the first codeword. Trees, later codewords and
        // folded tables come to less than that again.
        let per_word = 6 + (23 << config.parameters().log_inv_rate());
        Self {
            fixed: (20 << 20) + 64 * gates + 128 * cells + 512 * ports,
            per_thread: (1 << 20) + 64 * cells + 2048 * ports,
            per_instance: (per_word * cells.div_ceil(128), 256 + 2 * ports),
            largest: statement.count().min(statement.max_segment()).max(1),
        }
    }

    /// The bytes that segments of this many instances take, on up to two threads.
    pub fn bytes(&self, segment_size: u64) -> u64 {
        let instances = segment_size.clamp(1, self.largest).next_multiple_of(TILE as u64);
        // Lanes round any other count up further.
        let padded = instances + instances / if instances.is_power_of_two() { 16 } else { 4 };
        let (committed, other) = self.per_instance;
        self.fixed + Self::THREADS * self.per_thread + padded * committed + instances * other
    }

    /// The largest segment size within `budget` bytes: the whole statement, or else a power of two.
    /// There is none if the budget is below [`bytes(1)`](Self::bytes).
    pub fn segment_size(&self, budget: u64) -> Option<u64> {
        let powers = (0..=self.largest.ilog2()).rev().map(|log| 1 << log);
        [self.largest].into_iter().chain(powers).find(|&size| self.bytes(size) <= budget)
    }

    /// The most threads for which `budget` has room beside such segments, and at least two.
    pub fn threads(&self, segment_size: u64, budget: u64) -> usize {
        let more = budget.saturating_sub(self.bytes(segment_size)) / self.per_thread;
        usize::try_from(Self::THREADS + more).unwrap_or(usize::MAX)
    }
}
