//! A tree with all its layers, for files that have the leaves and stand for their paths.

use flock_circuits::Scheme;

use super::{Path, Paths};
use crate::error::{Error, Result, refuse};
use crate::limits;
use crate::value::Digest;

/// How a tree departs from that of its scheme.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Layout {
    /// Each pair is sorted.
    pub(super) sorts: bool,
    /// An odd last value pairs with itself.
    pub(super) duplicates: bool,
    /// Only so many leaves are paired that the next layer is a power of two.
    pub(super) is_complete: bool,
}

pub(super) struct Layers {
    scheme: Scheme,
    layout: Layout,
    /// From the leaves to the root.
    layers: Vec<Vec<Digest>>,
}

impl Layers {
    pub(super) fn new(scheme: Scheme, layout: Layout, leaves: Vec<Digest>) -> Result<Self> {
        if leaves.is_empty() {
            refuse!(Malformed, "there are no leaves in it");
        }
        let mut tree = Self { scheme, layout, layers: vec![leaves] };
        while let Some(layer) = tree.layers.last().filter(|layer| layer.len() > 1) {
            let (paired, rest) = layer.split_at(tree.paired(layer.len()));
            let parents = paired.chunks(2).map(|pair| match (pair[0], pair[pair.len() - 1]) {
                (left, right) if layout.sorts && right < left => scheme.parent_of(right, left),
                (left, right) => scheme.parent_of(left, right),
            });
            tree.layers.push(parents.chain(rest.iter().copied()).collect());
        }
        Ok(tree)
    }

    /// How many values of a layer get a parent. The others move up.
    fn paired(&self, width: usize) -> usize {
        if self.layout.is_complete {
            2 * width - width.next_power_of_two()
        } else if self.layout.duplicates || self.scheme == Scheme::Bitcoin {
            width
        } else {
            width - width % 2
        }
    }

    pub(super) fn leaves(&self) -> &[Digest] {
        &self.layers[0]
    }

    pub(super) fn root(&self) -> Digest {
        self.layers[self.layers.len() - 1][0]
    }

    /// The path of every leaf. In the scheme's own layout an index is the leaf's number and comes with
    /// the size. In any other, it is the turns.
    pub(super) fn paths(&self) -> Result<Paths> {
        let (size, below_root) =
            (self.leaves().len() as u64, &self.layers[..self.layers.len() - 1]);
        Error::limit("siblings in all", size * below_root.len() as u64, limits::SIBLINGS)?;
        let is_numbered = self.layout == Layout::default()
            && !matches!(self.scheme, Scheme::OpenZeppelin | Scheme::SszList);
        let mut paths = Paths::new(self.root(), is_numbered.then_some(size));
        for (number, &leaf) in self.leaves().iter().enumerate() {
            let (mut place, mut turns, mut siblings) = (number, 0, Vec::new());
            for layer in below_root {
                let paired = self.paired(layer.len());
                if place >= paired {
                    place -= paired / 2;
                    continue;
                }
                let sibling = layer[(place ^ 1).min(layer.len() - 1)];
                let is_right =
                    if self.layout.sorts { sibling < layer[place] } else { place % 2 == 1 };
                turns |= u64::from(is_right) << siblings.len();
                siblings.push(sibling);
                place /= 2;
            }
            paths.push(Path {
                leaf,
                index: if is_numbered { number as u64 } else { turns },
                siblings,
            })?;
        }
        Ok(paths)
    }
}
