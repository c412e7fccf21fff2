//! Where each tuple sits in the tree, and what each draw risks.

use std::cmp::Reverse;

use flock_transcript::{Budget, Round, Value};

/// Which of the two multisets a tuple joins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Side {
    /// The tuple is sent.
    Send,
    /// The tuple is received.
    Receive,
}

/// A run of leaves on one side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Block {
    side: Side,
    tuples: usize,
    log_len: usize,
}

impl Block {
    /// `2^log_len` leaves, of which at most `tuples` are enabled.
    ///
    /// # Panics
    /// If the tuples do not fit, or there are more than `2^30` leaves.
    pub fn new(side: Side, tuples: usize, log_len: usize) -> Self {
        assert!(log_len <= 30 && tuples <= 1 << log_len, "{tuples} tuples in 2^{log_len} leaves");
        Self { side, tuples, log_len }
    }
}

/// The shape of one bus.
///
/// A leaf is `1 + E·V`: the tuple's print if its *enable* `E` is 1, and 1 if that is 0. Each side
/// has `2^ν` leaves, sends first. Its blocks lie end to end by falling length, so each is aligned.
/// Outside the blocks `E` and `V` are 0. A node is the product of two neighbours.
#[derive(Clone, Debug, PartialEq)]
pub struct Bus {
    /// Each block's first leaf, and the logarithm of its length.
    pub(crate) places: Vec<(u64, usize)>,
    /// ν + 1.
    pub(crate) log_leaves: usize,
    pub(crate) fields: usize,
    most_tuples: usize,
    budget: Budget,
}

impl Bus {
    /// A bus with these `blocks`, and with so many `public` tuples sent and received beside them.
    /// The longest tuple has `fields` fields.
    pub fn new(blocks: &[Block], public: [usize; 2], fields: usize, budget: Budget) -> Self {
        let mut order: Vec<_> = (0..blocks.len()).collect();
        order.sort_by_key(|&block| Reverse(blocks[block].log_len));
        let (mut starts, mut ends, mut tuples) = (vec![0; blocks.len()], [0u64; 2], public);
        for block in order {
            let Block { side, tuples: count, log_len } = blocks[block];
            starts[block] = ends[side as usize];
            ends[side as usize] += 1 << log_len;
            tuples[side as usize] += count;
        }
        let log_side = ends[0].max(ends[1]).next_power_of_two().ilog2() as usize;
        let place = |(block, start): (&Block, u64)| {
            (((block.side as u64) << log_side) + start, block.log_len)
        };
        let places = blocks.iter().zip(starts).map(place).collect();
        Self {
            places,
            log_leaves: log_side + 1,
            fields,
            most_tuples: tuples[0].max(tuples[1]),
            budget,
        }
    }

    /// Splits the `point` of a claim on all leaves: into the weight of one `block`, and the point
    /// within it.
    pub fn locate<'p, V: Value>(&self, block: usize, point: &'p [V]) -> (V, &'p [V]) {
        let (start, log_len) = self.places[block];
        let (inside, outside) = point.split_at(log_len);
        (V::eq_at(outside, start >> log_len), inside)
    }

    /// The number of layers under the two products.
    pub fn layers(&self) -> usize {
        self.log_leaves
    }

    /// Every draw, in order.
    pub fn ledger(&self) -> Vec<Round> {
        let layer = |rounds| std::iter::once(self.descent()).chain(vec![self.round(); rounds]);
        std::iter::once(self.prints()).chain((1..=self.log_leaves).flat_map(layer)).collect()
    }

    /// Distinct tuples have distinct prints, which are monic in ξ. So unequal multisets give unequal
    /// products, whose degree is the number of tuples.
    pub(crate) fn prints(&self) -> Round {
        self.budget.round("bus prints", self.most_tuples)
    }

    /// A false pair of values is a false line.
    pub(crate) fn descent(&self) -> Round {
        self.budget.round("bus descent", 1)
    }

    pub(crate) fn round(&self) -> Round {
        self.budget.round("bus round", 2)
    }
}
