//! Format 2's queries, whose openings have a fixed length.
//!
//! Write the number of queries `t` as distinct powers of two. A term `2^e` gives one query to each
//! subtree at depth `e`. All of them pass with the product of the subtrees' shares of passing
//! columns, which is at most the mean share to the power `2^e`. So they are as sound as independent
//! queries.
//!
//! The largest term, `2^c`, has a path through every node at depth `c`, the *cap*. Paths stop
//! there, and the verifier hashes the cap up to the root. That saves about what pruning would, but
//! where each digest goes never depends on the draw.

use flock_field::F128;
use flock_hash::HashKind;
use flock_transcript::{Machine, Rejection, Value};

/// The bits of a drawn word that one query may use.
const DRAWN_BITS: usize = 32;

/// A number of queries, spread evenly over a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Strata {
    queries: usize,
    depth: usize,
}

/// A query's position as bits, lowest first.
pub type Position<V> = Vec<V>;

impl Strata {
    /// `queries` queries to a tree of `2^depth` columns.
    ///
    /// # Panics
    /// Unless there is a query, the depth is at most 32, and the cap is within the tree.
    pub fn new(queries: usize, depth: usize) -> Self {
        let strata = Self { queries, depth };
        assert!(queries > 0 && (strata.cap_depth()..=DRAWN_BITS).contains(&depth), "{strata:?}");
        strata
    }

    /// The number of words to draw.
    pub fn words(self) -> usize {
        self.queries.div_ceil(128 / DRAWN_BITS)
    }

    /// The number of siblings in each path.
    pub fn siblings(self) -> usize {
        self.depth - self.cap_depth()
    }

    fn cap_depth(self) -> usize {
        self.queries.ilog2() as usize
    }

    /// Each query's subtree: its depth, and its number from the left.
    fn subtrees(self) -> impl Iterator<Item = (usize, usize)> {
        let terms = (0..=self.cap_depth()).rev().filter(move |e| self.queries >> e & 1 == 1);
        terms.flat_map(|e| (0..1 << e).map(move |subtree| (e, subtree)))
    }

    /// The positions that the `drawn` words give, as bits. Repeats stay.
    pub fn position_bits<V: Value>(self, drawn: &[V]) -> Vec<Position<V>> {
        let position = |(query, (e, subtree)): (usize, (usize, usize))| {
            let (word, first) = (query * DRAWN_BITS / 128, query * DRAWN_BITS % 128);
            let mut bits = drawn[word].split(first..first + self.depth - e);
            bits.extend((0..e).map(|bit| V::from(F128::new((subtree >> bit & 1) as u128))));
            bits
        };
        self.subtrees().enumerate().map(position).collect()
    }

    /// The same positions as numbers.
    pub fn positions(self, drawn: &[F128]) -> Vec<usize> {
        let number =
            |bits: Vec<F128>| bits.iter().rfold(0, |high, bit| 2 * high + bit.bits() as usize);
        self.position_bits(drawn).into_iter().map(number).collect()
    }

    /// Reads the column and the path of each position, and checks them against `root`. Returns each
    /// column's symbols, summed under `on_lanes`, which has a weight for each lane.
    pub fn read_symbols<M: Machine>(
        self,
        hash: HashKind,
        root: [M::Value; 2],
        positions: &[Position<M::Value>],
        on_lanes: &[M::Value],
        machine: &mut M,
    ) -> Result<Vec<M::Value>, Rejection> {
        let parent = |pair: &[[M::Value; 2]]| Value::digest(hash, pair.as_flattened());
        let (mut symbols, mut ends) = (Vec::new(), Vec::new());
        for position in positions {
            machine.begin("columns");
            let column = machine.read_words(on_lanes.len())?;
            machine.begin("paths");
            let siblings = machine.read_words(2 * self.siblings())?;
            let climb = |node, (sibling, &is_right)| parent(&order(is_right, node, sibling));
            let path = siblings.as_chunks().0.iter().copied().zip(position);
            ends.push(path.fold(Value::digest(hash, &column), climb));
            symbols.push(Value::dot(
                &column.into_iter().map(Value::tower).collect::<Vec<_>>(),
                on_lanes,
            ));
        }

        let cap = &ends[..1 << self.cap_depth()];
        let top =
            (0..self.cap_depth()).fold(cap.to_vec(), |row, _| row.chunks(2).map(parent).collect());
        machine.require_equal(&top[0], &root, "Merkle path")?;
        for ((end, position), (e, subtree)) in
            ends.iter().zip(positions).zip(self.subtrees()).skip(cap.len())
        {
            let free = &position[self.siblings()..self.depth - e];
            let node = select(&cap[subtree << free.len()..][..1 << free.len()], free);
            machine.require_equal(end, &node, "Merkle cap")?;
        }
        Ok(symbols)
    }
}

/// The two children, left first.
fn order<V: Value>(is_right: V, node: [V; 2], sibling: [V; 2]) -> [[V; 2]; 2] {
    let swaps = [0, 1].map(|i| is_right * (node[i] + sibling[i]));
    [node, sibling].map(|child| [0, 1].map(|i| child[i] + swaps[i]))
}

/// The node whose index has these bits, lowest first.
fn select<V: Value>(nodes: &[[V; 2]], bits: &[V]) -> [V; 2] {
    let halve = |nodes: Vec<[V; 2]>, &bit: &V| {
        nodes.chunks(2).map(|pair| [0, 1].map(|i| bit.between(pair[0][i], pair[1][i]))).collect()
    };
    bits.iter().fold(nodes.to_vec(), halve)[0]
}
