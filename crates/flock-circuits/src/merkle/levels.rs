//! The shape of a tree that is built level by level, two by two from the left.
//!
//! Node `i` is the lowest common ancestor of leaves `i` and `i + 1`. In this order every subtree is
//! contiguous, and the nodes of each level are evenly spaced. The nodes that give an odd last value
//! a filler for a sibling come after all those, lowest first.

use flock_statement::Stride;

use super::node_rules::NodeRules;
use super::{Scheme, Side, Value};

pub(super) struct Levels(Vec<Level>);

/// The nodes above one level of the tree.
struct Level {
    /// The number of values on the level.
    width: u64,
    /// The nodes that hash them two by two.
    pairs: Stride,
    /// The node that hashes an odd last value with a filler. Without one, that value moves up.
    lone: Option<(u64, Filler)>,
}

#[derive(Clone, Copy)]
enum Filler {
    Twin,
    Fixed(Value),
}

impl Levels {
    /// `depth` is that of an SSZ list, and nothing for other schemes.
    pub(super) fn new(scheme: Scheme, leaves: u64, depth: Option<u64>) -> Self {
        let needed = leaves.next_power_of_two().ilog2();
        let fillers = match depth {
            Some(depth) => {
                let zeros = std::iter::successors(Some([0; 32]), |&z| Some(scheme.parent(&[z, z])));
                let values = zeros.take(depth as usize).chain([super::ssz_length(leaves)]);
                values.map(|value| Some(Filler::Fixed(value))).collect()
            }
            None => vec![(scheme == Scheme::Bitcoin).then_some(Filler::Twin); needed as usize],
        };
        let mut spare = leaves - 1..;
        let level = |(height, filler): (u32, Option<Filler>)| {
            // Higher levels have one value and no pairs, however they are spaced.
            let height = height.min(needed);
            let width = leaves.div_ceil(1 << height);
            let pairs = Stride { start: (1 << height) - 1, step: 2 << height, count: width / 2 };
            let lone = filler.filter(|_| width % 2 == 1).and_then(|f| Some((spare.next()?, f)));
            Level { width, pairs, lone }
        };
        Self((0..).zip(fillers).map(level).collect())
    }

    pub(super) fn nodes(&self) -> u64 {
        self.0.iter().map(|level| level.pairs.count + u64::from(level.lone.is_some())).sum()
    }

    /// The node above each leaf, and which child the leaf is.
    pub(super) fn leaves(&self) -> Vec<(u64, Side)> {
        let Some(&Level { width, pairs, lone }) = self.0.first() else { return Vec::new() };
        let paired =
            (0..pairs.count).flat_map(|i| [Side::Left, Side::Right].map(|side| (2 * i, side)));
        // An odd last leaf gets a filler, or moves up until it meets the leaf before it.
        let odd = (width % 2 == 1)
            .then(|| lone.map_or_else(|| (width - 2, Side::Right), |(node, _)| (node, Side::Left)));
        paired.chain(odd).collect()
    }

    /// The root over the leaves `values`, given a way to `hash` a node's children.
    pub(super) fn root(
        &self,
        mut values: Vec<Value>,
        mut hash: impl FnMut(u64, [Value; 2]) -> Value,
    ) -> Value {
        for &Level { width, pairs, lone } in &self.0 {
            let (width, last) = (width as usize, values[width as usize - 1]);
            for i in 0..width / 2 {
                let node = pairs.start + i as u64 * pairs.step;
                values[i] = hash(node, [values[2 * i], values[2 * i + 1]]);
            }
            if width % 2 == 1 {
                values[width / 2] = match lone {
                    None => last,
                    Some((node, Filler::Twin)) => hash(node, [last, last]),
                    Some((node, Filler::Fixed(filler))) => hash(node, [last, filler]),
                };
            }
        }
        values[0]
    }

    /// Links each node to its parent, and returns the top node, if there is any.
    pub(super) fn link(&self, rules: &mut NodeRules) -> Option<u64> {
        // The pairs that made the current level, and the node that made its last value. Leaves have none.
        let (mut below, mut last) = (None::<Stride>, None);
        for &Level { width, pairs, lone } in &self.0 {
            if let Some(below) = below {
                let lefts = Stride { start: below.start, ..pairs };
                let rights = Stride { count: (width - 1) / 2, ..lefts.plus(below.step) };
                rules.link(lefts, Side::Left, pairs.start);
                rules.link(rights, Side::Right, pairs.start);
            }
            below = Some(pairs);
            let (parent, side) = match lone {
                Some((node, filler)) => {
                    match filler {
                        Filler::Twin => rules.twin(node),
                        Filler::Fixed(value) => rules.pin_child(node, Side::Right, value),
                    }
                    (node, Side::Left)
                }
                None if width % 2 == 1 => continue,
                None => (pairs.start + (pairs.count - 1) * pairs.step, Side::Right),
            };
            if let Some(child) = last.replace(parent) {
                rules.link(Stride::one(child), side, parent);
            }
        }
        last
    }
}
