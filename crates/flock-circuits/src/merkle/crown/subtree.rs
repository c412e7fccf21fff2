//! One full subtree of `C` items as a segment, laid out in columns so that its rules are a few runs.
//!
//! An *item* is a leaf of a Merkle tree, which takes no instance, or a BLAKE3 chunk, which takes 16.
//! Vertex `i` has the children `2i` and `2i + 1`, item `u` is vertex `C + u`, and the spare vertex 0 is
//! the absorber.
//!
//! | Instance | Is |
//! |---|---|
//! | `b·C + u` | Block `b` of chunk `u` |
//! | `(blocks + k)·C + i` | Instance `k` of vertex `i`, for `i < C` |

use flock_r1cs::{Instances, PortRange, Rule};
use flock_statement::{Row, Rules, input, output};

use super::vertex::{COUNTER, FLAGS, Vertex, whole_block};
use crate::merkle::Side;
use crate::{blake3, limits};

pub(super) struct Subtree {
    vertex: Vertex,
    log_items: u32,
    /// The instances of an item.
    blocks: u64,
}

impl Subtree {
    /// The largest that fits a segment of `size` instances, if that has two items.
    pub(super) fn within(vertex: Vertex, size: u64) -> Option<Self> {
        let blocks = if vertex == Vertex::Parent { 16 } else { 0 };
        // The crown's rules are lists.
        let log_items =
            (size.min(limits::LISTED_SEGMENT) / (blocks + vertex.size())).checked_ilog2();
        log_items.filter(|&log| log > 0).map(|log_items| Self { vertex, log_items, blocks })
    }

    pub(super) fn items(&self) -> u64 {
        1 << self.log_items
    }

    pub(super) fn absorber(&self) -> Vertex {
        self.vertex.absorber()
    }

    /// Its instances here.
    pub(super) fn len(&self) -> u64 {
        self.instance(0, self.vertex.size())
    }

    /// Instance `k` of `vertex`.
    pub(super) fn instance(&self, vertex: u64, k: u64) -> u64 {
        (self.blocks + k) * self.items() + vertex
    }

    /// Its instances in the original, which has no absorber.
    pub(super) fn original_len(&self) -> u64 {
        self.len() - self.vertex.size()
    }

    /// The one of those that outputs the root.
    pub(super) fn original_root(&self) -> u64 {
        if self.blocks > 0 {
            self.original_len() - 1
        } else {
            self.items() / 2 * self.vertex.size() - 1
        }
    }

    /// The place here of each of those, in the original's order.
    pub(super) fn places(&self) -> impl Iterator<Item = u64> {
        (0..self.items()).flat_map(move |item| {
            // A chunk is followed by the parents that it completes, and a leaf by the node after it.
            let (ones, blocks) = (item.trailing_ones(), 0..self.blocks);
            let heights = if self.blocks > 0 { 1..=ones } else { ones + 1..=ones + 1 };
            let vertices = heights.map(move |height| (self.items() + item) >> height);
            let instances =
                move |vertex| (0..self.vertex.size()).map(move |k| self.instance(vertex, k));
            let vertices = vertices.filter(|&vertex| vertex > 0).flat_map(instances);
            blocks.map(move |block| block * self.items() + item).chain(vertices)
        })
    }

    /// The high bits of the first chunk's counter, which are the subtree's number.
    pub(super) fn numbered(&self) -> Option<PortRange> {
        let low = self.log_items as usize;
        (self.blocks > 0).then(|| PortRange::new(input(COUNTER).plus(low), 64 - low))
    }

    /// The rules of subtree `number`, but for the digest that its absorber takes in.
    pub(super) fn rules(&self, number: u64) -> Vec<Rule> {
        let (items, last) = (self.items(), self.vertex.size() - 1);
        let run = |start, log_step| Instances::Run { start: number * self.len() + start, log_step };
        let mut rules = if self.blocks > 0 { self.chunk_rules(number) } else { Vec::new() };
        for (kind, vertices) in [(self.absorber(), 0..1), (self.vertex, 1..items)] {
            let mut one = Rules::new(0..last + 1, last + 1);
            kind.constrain(&mut one, 0);
            rules.extend(Row::all(&one.finish()).map(|row| {
                let rule =
                    Rule::new(row.width(), vertices.end - vertices.start).equals(row.value());
                let term = |rule: Rule, &(_, k, port): &(usize, u64, _)| {
                    rule.term(port, run(self.instance(vertices.start, k), 0))
                };
                row.terms().iter().fold(rule, term)
            }));
        }
        let root = Rule::new(256, 1).term(output(0), run(self.instance(1, last), 0));
        rules.push(root.term(self.absorber().left(), run(self.instance(0, 0), 0)));

        // Parents, and the instance that outputs the first one's left child.
        let on_chunks = self.blocks.checked_sub(1).map(|last| (items / 2..items, last * items));
        let on_vertices = (items > 2).then(|| (1..items / 2, self.instance(2, last)));
        for (parents, left) in on_vertices.into_iter().chain(on_chunks) {
            for side in [Side::Left, Side::Right] {
                rules.extend(self.vertex.slot(side).into_iter().map(|(k, port, bytes)| {
                    Rule::new(8 * bytes.len(), parents.end - parents.start)
                        .term(output(bytes.start), run(left + side as u64, 1))
                        .term(port, run(self.instance(parents.start, k), 0))
                }));
            }
        }
        rules
    }

    fn chunk_rules(&self, number: u64) -> Vec<Rule> {
        let (items, base, low) = (self.items(), number * self.len(), self.log_items as usize);
        let blocks = |from: u64, to: u64| base + from * items..base + to * items;
        let [value, counter, flags] = [(0, 256), (COUNTER, 64), (FLAGS, 64)]
            .map(|(at, width)| PortRange::new(input(at), width));
        let high = self.numbered().expect("a subtree of chunks");
        let mut rules = vec![
            Rule::pin(value, blocks(0, 1)).equals(blake3::IV),
            Rule::link((PortRange::new(output(0), 256), blocks(0, 15)), (value, base + items)),
            Rule::pin(flags, blocks(0, 1)).equals(whole_block(1)),
            Rule::pin(flags, blocks(1, 15)).equals(whole_block(0)),
            Rule::pin(flags, blocks(15, 16)).equals(whole_block(2)),
            Rule::link((counter, blocks(0, 15)), (counter, base + items)),
            Rule::pin(PortRange::new(input(COUNTER), low), base..base + 1),
            Rule::pin(high, base..base + 1)
                .equals(&number.to_le_bytes()[..high.width().div_ceil(8)]),
        ];
        // The counters double: the next `2^i` chunks have those of the first `2^i`, with bit `i` set.
        rules.extend((0..low).map(|i| 1u64 << i).map(|half| {
            Rule::link((counter, base..base + half), (counter, base + half))
                .equals(half.to_le_bytes())
        }));
        rules
    }
}
