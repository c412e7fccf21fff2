//! Bounds the prover's memory, and picks a segment size from that.

use flock_r1cs::Flow;
use flock_statement::{Compound, Extent, Part};
use flock_sumcheck::TILE;
use flock_transcript::Format;

use crate::Config;

/// An upper estimate of the memory that proving a statement takes, beside what its caller holds.
///
/// It is the same on every machine, so shards that share a budget agree on the cut. A segment's size
/// counts [items](Compound), which for a statement of one circuit are its instances.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Footprint {
    fixed: u64,
    per_thread: u64,
    segments: Segments,
    largest: u64,
}

/// What a segment takes, by its size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(clippy::large_enum_variant, reason = "a footprint is `Copy`")]
enum Segments {
    /// Each item is one instance.
    Even(Rates),
    /// Items differ. Entry `k` is for the heaviest segment of the cut after every `2^k` items.
    Heaviest([u64; LOGS]),
}

/// The powers of two up to the most items.
const LOGS: usize = <dyn Compound>::MAX_ITEMS.ilog2() as usize + 1;

/// What an instance takes in the commitment, and elsewhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Rates {
    committed: u64,
    other: u64,
}

impl Rates {
    /// A tuple is a leaf in each of three tables of elements, and padding makes at most eight of it.
    const PER_TUPLE: u64 = 3 * 16 * 8;

    fn new(config: Config, part: Part, flows: usize) -> Self {
        let (cells, ports) = (part.circuit().cells() as u64, ports(part));
        // A word takes 16 bytes in each repeat of the first codeword. Trees, later codewords and
        // folded tables come to less than that again, and in format 2 to a fifth more in all.
        let per_word = 6 + (23 << config.parameters().log_inv_rate());
        let per_word = if config.format() == Format::One { per_word } else { per_word * 6 / 5 };
        // Masks add two lanes, and seven tables of a lane's length.
        let per_word = per_word + if config.is_zero_knowledge() { per_word / 8 } else { 0 };
        let other = 256 + 2 * ports + Self::PER_TUPLE * flows as u64;
        Self { committed: per_word * cells.div_ceil(128), other }
    }

    fn bytes(self, count: u64) -> u64 {
        // No proof holds more, and the products below then fit.
        let instances = count.min(1 << 32).next_multiple_of(TILE as u64);
        // Lanes round any other count up further.
        let padded = instances + instances / if instances.is_power_of_two() { 16 } else { 4 };
        padded * self.committed + instances * self.other
    }
}

fn ports(part: Part) -> u64 {
    (part.circuit().input_bytes() + part.circuit().output_bytes()) as u64
}

/// The table of [`Segments::Heaviest`]. Items that do not fit their parts are left to the prover.
fn heaviest(statement: &dyn Compound, rates: &[Rates]) -> [u64; LOGS] {
    let items = statement.items().min(<dyn Compound>::MAX_ITEMS);
    std::array::from_fn(|log| {
        let bytes = |start: u64| {
            let extent = Extent::new(statement, start..items.min(start + (1 << log))).ok()?;
            Some((0..rates.len()).map(|part| rates[part].bytes(extent.count(part))).sum())
        };
        (0..items.div_ceil(1 << log)).filter_map(|index| bytes(index << log)).max().unwrap_or(0)
    })
}

impl Footprint {
    /// The threads that every budget leaves room for.
    const THREADS: u64 = 2;

    /// The footprint of `statement` under `config`. With several circuits it visits every item, and
    /// takes each elastic part at its worst.
    pub fn new(config: Config, statement: &dyn Compound) -> Self {
        let (config, parts, flows) =
            (config.for_statement(statement), statement.parts(), statement.flows());
        let flows = |part| flows.iter().map(Flow::part).filter(|&own| own == part).count();
        let rates =
            Vec::from_iter((0..parts.len()).map(|i| Rates::new(config, parts[i], flows(i))));
        let (mut fixed, mut per_thread) = (20 << 20, 1 << 20);
        let seals = config
            .is_zero_knowledge()
            .then(|| Part::new(flock_circuits::Hash::Blake3.circuit(), 1));
        for part in parts.iter().copied().chain(seals) {
            let circuit = part.circuit();
            let [cells, gates] = [circuit.cells(), circuit.gates().len()].map(|size| size as u64);
            fixed += 64 * gates + 128 * cells + 512 * ports(part);
            per_thread += 64 * cells + 2048 * ports(part);
        }
        let segments = if statement.is_plain() {
            Segments::Even(rates[0])
        } else {
            Segments::Heaviest(heaviest(statement, &rates))
        };
        let largest = statement.items().min(statement.max_items()).max(1);
        Self { fixed, per_thread, segments, largest }
    }

    /// The bytes that segments of this size take, on up to two threads.
    pub fn bytes(&self, segment_size: u64) -> u64 {
        let size = segment_size.clamp(1, self.largest);
        let segment = match self.segments {
            Segments::Even(rates) => rates.bytes(size),
            Segments::Heaviest(table) => {
                let log = flock_field::log2_ceil(size as usize).min(LOGS - 1);
                // A segment of any other size lies within two of the next power of two.
                let spanned = if size.is_power_of_two() { 1 } else { 2 };
                table[log].saturating_mul(spanned).min(table[log].max(table[LOGS - 1]))
            }
        };
        self.fixed + Self::THREADS * self.per_thread + segment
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
