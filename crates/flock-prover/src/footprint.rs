//! Bounds the prover's memory, and picks a segment size from that.

use std::ops::Range;

use flock_r1cs::Flow;
use flock_statement::{Compound, Extent, ItemWitness, Part};
use flock_sumcheck::TILE;
use flock_transcript::Format;
use flock_verifier::folded::Arranged;

use crate::fold::Demand;
use crate::{Config, Profile};

/// An upper estimate of the memory that proving a statement takes, beside what its caller holds.
///
/// It is the same on every machine, so shards that share a budget agree on the cut. A segment's size
/// counts [items](Compound), which for a statement of one circuit are its instances.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Footprint {
    fixed: u64,
    per_thread: u64,
    segments: Segments,
    items: u64,
    largest: u64,
    /// What folding holds beside the leaves, and what a node takes of the memory that they use in turn.
    folding: [u64; 2],
    is_folded: bool,
    /// Whether folding rounds the segment size down, to that of a full subtree.
    has_layout: bool,
}

/// What a segment takes, by its size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(clippy::large_enum_variant, reason = "a footprint is `Copy`")]
enum Segments {
    /// Each item is one instance.
    Even(Rates),
    /// Items differ. Entry `k` is for the heaviest segment of the cut after every [`rung(k)`](rung) items.
    Heaviest([u64; RUNGS]),
}

/// The sizes up to the most items, at four to each doubling.
const RUNGS: usize = 4 * <dyn Compound>::MAX_ITEMS.ilog2() as usize + 1;

fn rung(index: usize) -> u64 {
    ((4 + index as u64 % 4) << (index / 4)) / 4
}

/// What an instance takes in the commitment, and elsewhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Rates {
    committed: u64,
    other: u64,
    /// Whether a count that is no power of two wastes whole lanes.
    is_coarse: bool,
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
        Self {
            committed: per_word * cells.div_ceil(128),
            other,
            is_coarse: config.format() == Format::One,
        }
    }

    fn bytes(self, count: u64) -> u64 {
        // No proof holds more, and the products below then fit.
        let instances = count.min(1 << 32).next_multiple_of(TILE as u64);
        let padded = instances
            + instances / if self.is_coarse && !instances.is_power_of_two() { 4 } else { 16 };
        padded * self.committed + instances * self.other
    }
}

fn rates(config: Config, statement: &dyn Compound) -> Vec<Rates> {
    let flows = statement.flows();
    let flows = |part| flows.iter().map(Flow::part).filter(|&own| own == part).count();
    let parts = statement.parts().into_iter().enumerate();
    parts.map(|(index, part)| Rates::new(config, part, flows(index))).collect()
}

fn ports(part: Part) -> u64 {
    (part.circuit().input_bytes() + part.circuit().output_bytes()) as u64
}

/// The table of [`Segments::Heaviest`]. Items that do not fit their parts are left to the prover.
fn heaviest(
    (statement, witness): (&dyn Compound, Option<&dyn ItemWitness>),
    rates: &[Rates],
) -> [u64; RUNGS] {
    let items = statement.items().min(<dyn Compound>::MAX_ITEMS);
    let bytes = |items: Range<u64>| {
        let ahead = witness.and_then(|witness| witness.counts_ahead(statement, items.clone()));
        let counts = Demand::counts(&Extent::new(statement, items).ok()?, ahead);
        Some(rates.iter().zip(counts).map(|(rates, count)| rates.bytes(count)).sum())
    };
    std::array::from_fn(|index| {
        let (size, starts) = (rung(index), 0..items.div_ceil(rung(index)));
        starts.filter_map(|i| bytes(i * size..items.min((i + 1) * size))).max().unwrap_or(0)
    })
}

impl Footprint {
    /// The threads that every budget leaves room for.
    const THREADS: u64 = 2;

    /// The footprint of `statement` under `config`. With several circuits it visits every item, and
    /// takes each elastic part at its worst.
    pub fn new(config: Config, statement: &dyn Compound) -> Self {
        Self::of(config, statement, None)
    }

    /// The same with the counts that an unread `witness` [knows ahead](ItemWitness::counts_ahead). Zero
    /// knowledge pads to the worst case, and so takes no notice of them.
    pub fn of_witness(config: Config, statement: &dyn Compound, witness: &dyn ItemWitness) -> Self {
        let hides = config.for_statement(statement).is_zero_knowledge();
        Self::of(config, statement, Some(witness).filter(|_| !hides))
    }

    fn of(config: Config, statement: &dyn Compound, witness: Option<&dyn ItemWitness>) -> Self {
        let (config, parts) = (config.for_statement(statement), statement.parts());
        let rates = rates(config, statement);
        let (mut fixed, mut per_thread) = (20 << 20, 1 << 20);
        // A node's size follows the number of queries, and hardly that of the leaves.
        let node = if config.profile() == Profile::Secure { 2 } else { 1 };
        let mut folding = [(node * 70) << 20, (node * 260) << 20];
        let seals = config
            .is_zero_knowledge()
            .then(|| Part::new(flock_circuits::Hash::Blake3.circuit(), 1));
        for part in parts.iter().copied().chain(seals) {
            let circuit = part.circuit();
            let [cells, gates] = [circuit.cells(), circuit.gates().len()].map(|size| size as u64);
            fixed += 64 * gates + 128 * cells + 512 * ports(part);
            per_thread += 64 * cells + 2048 * ports(part);
            folding[0] += 32 * gates + 32 * cells;
            folding[1] += 64 * gates + 1024 * cells;
        }
        let segments = if statement.is_plain() {
            Segments::Even(rates[0])
        } else {
            Segments::Heaviest(heaviest((statement, witness), &rates))
        };
        let (items, has_layout) =
            (statement.items(), Arranged::new(statement, 1 << 10).layout().is_some());
        let largest = items.min(statement.max_items()).max(1);
        Self { fixed, per_thread, segments, items, largest, folding, is_folded: false, has_layout }
    }

    /// The same if the segments are [folded](crate::Fold), under the configuration of
    /// [their leaves](Config::of_leaves).
    #[must_use]
    pub fn folded(self) -> Self {
        Self { is_folded: true, ..self }
    }

    /// The footprint of a [foldable](crate::Fold::Foldable) proof, whose every item is as large as any
    /// of its kind may be.
    pub fn foldable(config: Config, statement: &dyn Compound) -> Self {
        let config = config.with_format(Format::Two).for_statement(statement).of_leaves();
        let bounds = Demand::of_item(statement).map(|item| item.counts).unwrap_or_default();
        let of_size = |size: u64| {
            let parts = rates(config, statement).into_iter().zip(&bounds);
            parts.map(|(rates, count)| rates.bytes(count.saturating_mul(size))).sum()
        };
        let own = Self::new(config, statement).folded();
        let Segments::Heaviest(table) = own.segments else { return own };
        let table = std::array::from_fn(|index| table[index].max(of_size(rung(index))));
        Self { segments: Segments::Heaviest(table), ..own }
    }

    /// The bytes that segments of this size take, on up to two threads.
    pub fn bytes(&self, segment_size: u64) -> u64 {
        let size = segment_size.clamp(1, if self.is_folded { u64::MAX } else { self.largest });
        let segment = match self.segments {
            Segments::Even(rates) => rates.bytes(size),
            Segments::Heaviest(table) => {
                let index = (0..RUNGS).find(|&index| rung(index) >= size).unwrap_or(RUNGS - 1);
                // A segment of any other size lies within two of the next rung.
                let spanned = if rung(index) == size { 1 } else { 2 };
                table[index].saturating_mul(spanned).min(table[index].max(table[RUNGS - 1]))
            }
        };
        let [held, node] = if self.is_folded { self.folding } else { [0; 2] };
        self.fixed + Self::THREADS * self.per_thread + held + segment.max(node)
    }

    /// The largest segment size within `budget` bytes: the whole statement, or else in one of one circuit
    /// a power of two. There is none if the budget is below [`bytes(1)`](Self::bytes).
    ///
    /// Folding pads the last segment and pays a node for every two, so there it is the fastest size,
    /// from four in each doubling.
    pub fn segment_size(&self, budget: u64) -> Option<u64> {
        let fits = |&size: &u64| size <= self.largest && self.bytes(size) <= budget;
        let rungs = || [self.largest].into_iter().chain((0..RUNGS).rev().map(rung)).filter(fits);
        let Segments::Even(rates) = self.segments else { return rungs().next() };
        let most = rungs().find(|size| *size == self.largest || size.is_power_of_two())?;
        if !self.is_folded {
            Some(most)
        } else if self.has_layout {
            (0..16).rev().map(|sixteenths| most + most * sixteenths / 16).find(fits)
        } else {
            // Time follows memory, and a node takes as long as a leaf of its memory would.
            let leaves = |size: u64| u128::from(self.items.div_ceil(size));
            let time = |&size: &u64| {
                leaves(size) * u128::from(size * rates.committed)
                    + leaves(size).div_ceil(2) * u128::from(self.folding[1])
            };
            rungs().min_by_key(time)
        }
    }

    /// The most threads for which `budget` has room beside such segments, and at least two.
    pub fn threads(&self, segment_size: u64, budget: u64) -> usize {
        let more = budget.saturating_sub(self.bytes(segment_size)) / self.per_thread;
        usize::try_from(Self::THREADS + more).unwrap_or(usize::MAX)
    }
}
