//! What a node says of the leaves under it, and how that follows from its children.
//!
//! | Words | Meaning |
//! |---|---|
//! | Two links | Those at the start of its first leaf and at the end of its last |
//! | 1 | Whether any leaf is listed |
//! | 2 | The *log*: a digest of the listed leaves' tickets in order, or zero |
//! | 1 | The *height*: as many low bits set as it has levels |
//! | For each matrix | The claim that it carries |
//!
//! Along regular leaves the links' numbers rise by one. So two tickets fix the number and the order of
//! all the leaves between them.

use flock_transcript::Value;

use crate::hints::hash;

/// The start of a state, for a child or for all children so far.
#[derive(Clone, Debug)]
pub(crate) struct Stretch<V> {
    pub(crate) start: Vec<V>,
    pub(crate) end: Vec<V>,
    pub(crate) any: V,
    pub(crate) log: [V; 2],
}

impl<V: Value> Stretch<V> {
    /// Its words, with links of this length.
    pub(crate) fn len(link: usize) -> usize {
        2 * link + 3
    }

    pub(crate) fn read(link: usize, words: &[V]) -> Self {
        let (start, end, rest) = (&words[..link], &words[link..2 * link], &words[2 * link..]);
        Self { start: start.into(), end: end.into(), any: rest[0], log: [rest[1], rest[2]] }
    }

    pub(crate) fn words(&self) -> Vec<V> {
        [&self.start[..], &self.end, &[self.any], &self.log].concat()
    }

    /// Joins the `children`, each with its enable bit. `require(e, x, check)` demands `e·x = 0`.
    pub(crate) fn join(
        link: usize,
        children: impl Iterator<Item = (V, Self)>,
        require: impl Fn(V, V, &'static str),
    ) -> Self {
        let (mut all, mut seen) = (Self::read(link, &vec![V::zero(); Self::len(link)]), V::zero());
        for (enable, child) in children {
            let follows = enable * seen;
            for i in 0..link {
                require(follows, all.end[i] + child.start[i], "link");
                all.start[i] += (enable + follows) * child.start[i];
                all.end[i] = enable.between(all.end[i], child.end[i]);
            }
            seen += enable + follows;

            let (adds, pair) = (enable * child.any, pair(all.log, child.log));
            for i in 0..2 {
                all.log[i] = adds.between(all.log[i], all.any.between(child.log[i], pair[i]));
            }
            all.any = all.any.between(adds, V::one());
        }
        require(V::one(), seen + V::one(), "some child");
        all
    }
}

/// The log of two logs, one after the other.
pub(crate) fn pair<V: Value>(first: [V; 2], second: [V; 2]) -> [V; 2] {
    hash("flock 2 pair", [first, second].as_flattened())
}

pub(crate) fn digest<V: Value>(state: &[V]) -> [V; 2] {
    hash("flock 2 state", state)
}

/// The word with these bits, lowest first.
pub(crate) fn from_bits<V: Value>(bits: impl IntoIterator<Item = V>) -> V {
    bits.into_iter().zip(0..128).map(|(bit, i)| bit * flock_field::F128::new(1 << i).into()).sum()
}
