//! The layout of a hash tree in a folded proof, where all but a few segments must have the same rules.
//!
//! In a tree's own order, the roots of finished subtrees wait across cuts for their siblings, and no two
//! cuts are alike. So each full subtree of `C` items becomes a segment, which *absorbs* its root into a
//! running digest. That is the only value that crosses. The *crown* follows: the original statement, with
//! each of those subtrees shrunk to a vertex that takes its root as a secret and absorbs it likewise.
//!
//! ```text
//! original   [subtree 0][subtree 1] p [subtree 2] tail p p
//!
//! here       [subtree 0, a]→[subtree 1, a]→[subtree 2, a]    a→a p a tail p p
//!                                                      └─── equal ──┘
//! ```
//!
//! The two digests must end equal, so a false root in the crown is a collision in the tree's own hash.

mod subtree;
mod vertex;
mod witness;

use std::ops::Range;

use flock_r1cs::{Circuit, Port, PortRange, Rule};
use flock_statement::sealed::{BuiltIn, Rearranged, Token};
use flock_statement::{Rules, Stride, output};
use subtree::Subtree;
use vertex::Vertex;

use super::{Scheme, Side};
use crate::{Error, ItemWitness, Statement};

/// A tree, as full subtrees and their crown.
pub(crate) struct Crowned<'a> {
    original: &'a dyn Statement,
    subtree: Subtree,
    /// At least two, so that none is the whole tree.
    subtrees: u64,
    /// The original's first instance of each.
    start: Box<dyn Fn(u64) -> u64 + Sync>,
}

impl<'a> Crowned<'a> {
    /// For a statement that is the BLAKE3 hash of one message of `length` bytes.
    pub(crate) fn of_message(original: &'a dyn Statement, length: u64, size: u64) -> Option<Self> {
        let subtree = Subtree::within(Vertex::Parent, size)?;
        let chunks = subtree.items();
        let start = Box::new(move |j: u64| 17 * chunks * j - u64::from(j.count_ones()));
        Self { original, subtree, subtrees: length / 1024 / chunks, start }.checked()
    }

    /// For a Merkle tree whose node `i` lies between leaves `i` and `i + 1`. `runs` gives, for a number
    /// of leaves in each, two runs of adjacent subtrees: the first leaf of each run, and how many it has.
    pub(super) fn of_tree(
        original: &'a dyn Statement,
        (scheme, size): (Scheme, u64),
        runs: impl Fn(u64) -> [(u64, u64); 2],
    ) -> Option<Self> {
        let subtree = Subtree::within(Vertex::Node(scheme), size)?;
        let (leaves, [(first, count), (second, more)]) = (subtree.items(), runs(subtree.items()));
        let leaf =
            move |j| if j < count { first + j * leaves } else { second + (j - count) * leaves };
        let start = Box::new(move |j| leaf(j) * scheme.node_size());
        Self { original, subtree, subtrees: count + more, start }.checked()
    }

    fn checked(self) -> Option<Self> {
        (self.subtrees >= 2).then_some(self)
    }

    /// The first instance of the crown.
    fn crown(&self) -> u64 {
        self.subtrees * self.subtree.len()
    }

    /// Where an instance of the original is in the crown, if so many subtrees end before it.
    fn shrunk(&self, instance: u64, before: u64) -> u64 {
        let saved = self.subtree.original_len() - self.subtree.absorber().size();
        self.crown() + instance - before * saved
    }

    /// The crown's first instance of the vertex that stands for subtree `j`.
    fn stand_in(&self, j: u64) -> u64 {
        self.shrunk((self.start)(j), j)
    }

    /// The original's instances between subtree `j - 1` and subtree `j`.
    fn gap(&self, j: u64) -> Range<u64> {
        let start = j.checked_sub(1).map_or(0, |j| (self.start)(j) + self.subtree.original_len());
        start..if j < self.subtrees { (self.start)(j) } else { self.original.count() }
    }

    /// The number of subtrees that are `before` some point.
    fn search(&self, before: impl Fn(u64) -> bool) -> u64 {
        let mut range = 0..self.subtrees;
        while !range.is_empty() {
            let middle = range.start.midpoint(range.end);
            range = if before(middle) { middle + 1..range.end } else { range.start..middle };
        }
        range.start
    }

    /// The crown's place for a term of the original. Of a subtree it has only the root's outputs.
    fn place(&self, instance: u64, port: Port) -> Option<(u64, Port)> {
        let j = self.search(|j| self.gap(j + 1).start <= instance);
        match port {
            _ if instance < self.gap(j).end => Some((self.shrunk(instance, j), port)),
            Port::Output(bit) if instance == (self.start)(j) + self.subtree.original_root() => {
                Some((self.stand_in(j), self.subtree.absorber().left().plus(bit)))
            }
            _ => None,
        }
    }

    /// Adds those rows of the original that meet `piece` and start within `starts`, unless they lie in a subtree.
    fn carry_over(&self, rules: &mut Rules, piece: Range<u64>, starts: Range<u64>) {
        // Most terms are in the tail, where one shift places them.
        let tail = self.gap(self.subtrees).start;
        let shift = self.shrunk(tail, self.subtrees);
        let place = |at: u64, port| match at.checked_sub(tail) {
            Some(offset) => Some((shift + offset, port)),
            None => self.place(at, port),
        };
        for rule in self.original.rules(piece) {
            for row in 0..rule.rows() {
                let mut terms =
                    rule.terms().iter().map(|term| (term.instances().at(row), term.port()));
                if !terms.clone().map(|(at, _)| at).min().is_some_and(|at| starts.contains(&at)) {
                    continue;
                }
                let mut next = || terms.next().map(|(at, port)| place(at, port));
                match [next(), next(), next()] {
                    [Some(Some((at, port))), None, _] => {
                        rules.pin(Stride::one(at), port, rule.value(row))
                    }
                    [Some(Some((at, port))), Some(Some(to)), None] => {
                        rules.link_xor((Stride::one(at), port), to, rule.value(row))
                    }
                    [.., last] => assert!(last.is_none(), "a tree's rows are pins and links"),
                }
            }
        }
    }

    /// Feeds the absorber of subtree `j` with the digest so far. `at(j, k)` is an absorber's instance `k`.
    fn chain(&self, rules: &mut Rules, j: u64, at: impl Fn(u64, u64) -> u64) {
        let absorber = self.subtree.absorber();
        for (k, port, bytes) in absorber.slot(Side::Right) {
            match j.checked_sub(1).map(|before| Stride::one(at(before, absorber.size() - 1))) {
                Some(from) => {
                    rules.link((from, output(bytes.start)), (at(j, k), port), bytes.len())
                }
                None => rules.pin(Stride::one(at(j, k)), port, &[0; 32][bytes]),
            }
        }
    }

    fn crown_rules(&self, rules: &mut Rules) {
        let (range, size) = (rules.range(), self.subtree.absorber().size());
        let first = self.search(|j| self.stand_in(j) + size <= range.start);
        let last = self.search(|j| self.stand_in(j) + size < range.end);
        let mut done = 0;
        let mut carry_over = |rules: &mut Rules, piece: Range<u64>| {
            if !piece.is_empty() {
                self.carry_over(
                    rules,
                    piece.clone(),
                    std::mem::replace(&mut done, piece.end)..piece.end,
                );
            }
        };
        for j in first..=last {
            let gap = self.gap(j);
            let [from, to] = [range.start, range.end]
                .map(|at| gap.end.min(gap.start + at.saturating_sub(self.shrunk(gap.start, j))));
            carry_over(rules, from..to);
            if j < self.subtrees && self.stand_in(j) < range.end {
                let root = gap.end + self.subtree.original_root();
                carry_over(rules, root..root + 1);
            }
        }
        for j in first..self.subtrees.min(last + 2) {
            self.subtree.absorber().constrain(rules, self.stand_in(j));
            self.chain(rules, j, |j, k| self.stand_in(j) + k);
        }
    }
}

impl Statement for Crowned<'_> {
    fn circuit(&self) -> &Circuit {
        self.original.circuit()
    }

    fn count(&self) -> u64 {
        self.shrunk(self.original.count(), self.subtrees)
    }

    fn rules(&self, instances: Range<u64>) -> Vec<Rule> {
        let (mut rules, len) = (Rules::new(instances, self.count()), self.subtree.len());
        let (range, last) = (rules.range(), self.subtree.absorber().size() - 1);
        let segments = range.start / len..range.end.div_ceil(len).min(self.subtrees);
        let absorber = |j: u64, k: u64| j * len + self.subtree.instance(0, k);
        for j in segments.start..self.subtrees.min(segments.end + 1) {
            self.chain(&mut rules, j, absorber);
        }
        let ends = (absorber(self.subtrees - 1, last), self.stand_in(self.subtrees - 1) + last);
        rules.link((Stride::one(ends.0), output(0)), (ends.1, output(0)), 32);
        if range.end > self.crown() {
            self.crown_rules(&mut rules);
        }
        segments.flat_map(|j| self.subtree.rules(j)).chain(rules.finish()).collect()
    }

    fn has_ranged_rules(&self) -> bool {
        true
    }

    /// The first subtree starts the digest, and the last hands it to the crown.
    fn regular_segments(&self, segment_size: u64) -> Vec<Range<u64>> {
        Vec::from_iter((segment_size == self.subtree.len()).then_some(1..self.subtrees - 1))
    }

    fn built_in(&self, _: Token) -> Option<&dyn BuiltIn> {
        Some(self)
    }

    fn to_bytes(&self) -> Vec<u8> {
        self.original.to_bytes()
    }

    fn check(&self) -> Result<(), Error> {
        self.original.check()
    }

    fn max_segment(&self) -> u64 {
        self.original.max_segment().min(crate::limits::LISTED_SEGMENT)
    }
}

impl BuiltIn for Crowned<'_> {
    fn numbered(&self) -> Option<PortRange> {
        self.subtree.numbered()
    }
}

impl Rearranged for Crowned<'_> {
    fn segment_size(&self) -> u64 {
        self.subtree.len()
    }

    fn witness<'w>(&'w self, original: &'w mut dyn ItemWitness) -> Box<dyn ItemWitness + 'w> {
        Box::new(witness::Permuted::new(self, original))
    }
}
