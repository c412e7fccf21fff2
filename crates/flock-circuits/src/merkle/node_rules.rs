//! The rules of a tree's nodes.

use std::ops::Range;

use flock_r1cs::{Port, PortRange, Rule};
use flock_statement::{Rules, Secret, Stride, input, output};

use super::{Scheme, Side, Value};
use crate::Hash;

/// Rules written in terms of nodes. Node `i` is the instances from `i * node_size` on.
pub(super) struct NodeRules {
    scheme: Scheme,
    rules: Rules,
}

impl NodeRules {
    pub(super) fn new(scheme: Scheme, rules: Rules) -> Self {
        Self { scheme, rules }
    }

    /// The nodes that have an instance in the range asked for.
    pub(super) fn range(&self) -> Range<u64> {
        let (instances, size) = (self.rules.range(), self.scheme.node_size());
        instances.start / size..instances.end.div_ceil(size)
    }

    /// The first instance of each of `nodes`.
    fn firsts(&self, nodes: Stride) -> Stride {
        let size = self.scheme.node_size();
        Stride { start: nodes.start * size, step: nodes.step * size, count: nodes.count }
    }

    /// The instance of each of `nodes` that outputs its value.
    fn lasts(&self, nodes: Stride) -> Stride {
        self.firsts(nodes).plus(self.scheme.node_size() - 1)
    }

    /// Each of `nodes` hashes some two children.
    pub(super) fn hash(&mut self, nodes: Stride) {
        let firsts = self.firsts(nodes);
        Self::hash_from(self.scheme, &mut self.rules, firsts);
    }

    /// The same for the nodes that start at these instances.
    pub(super) fn hash_from(scheme: Scheme, rules: &mut Rules, firsts: Stride) {
        scheme.hash().constrain(rules, firsts, scheme.prefix().len() as u64 + 64);
        match scheme {
            Scheme::Rfc6962 => rules.pin(firsts, input(32), scheme.prefix()),
            Scheme::Bitcoin => {
                Hash::Sha256.constrain(rules, firsts.plus(2), 32);
                rules.link((firsts.plus(1), output(0)), (firsts.start + 2, input(32)), 32);
            }
            _ => {}
        }
    }

    /// Each of `nodes`, which are on `openzeppelin` paths, has its children in order.
    pub(super) fn sorted(&mut self, nodes: Stride) {
        self.rules.pin(self.firsts(nodes), output(200), &[0]);
    }

    /// `children` are on this `side` of nodes with the same spacing, from `parent` on.
    pub(super) fn link(&mut self, children: Stride, side: Side, parent: u64) {
        let (from, to) = (self.lasts(children), parent * self.scheme.node_size());
        for (instance, port, bytes) in self.scheme.slot(side) {
            self.rules.link((from, output(bytes.start)), (to + instance, port), bytes.len());
        }
    }

    /// The child on this `side` of `node` is `value`, given as it is written.
    pub(super) fn pin_child(&mut self, node: u64, side: Side, value: Value) {
        let (first, value) = (self.firsts(Stride::one(node)), self.scheme.reorder(value));
        for (instance, port, bytes) in self.scheme.slot(side) {
            self.rules.pin(first.plus(instance), port, &value[bytes]);
        }
    }

    /// The two children of the Bitcoin node `node` are equal.
    pub(super) fn twin(&mut self, node: u64) {
        let first = self.firsts(Stride::one(node));
        self.rules.link((first, input(32)), (first.start, input(64)), 32);
    }

    /// `node` hashes to `root`, given as it is written.
    pub(super) fn pin_root(&mut self, node: u64, root: Value) {
        self.rules.pin(self.lasts(Stride::one(node)), output(0), &self.scheme.reorder(root));
    }

    pub(super) fn finish(self) -> Vec<Rule> {
        self.rules.finish()
    }
}

impl Scheme {
    /// Declares the child on this `side` of `node` secret.
    pub(super) fn secret_child(self, node: u64, side: Side) -> impl Iterator<Item = Secret> {
        self.slot(side).map(move |(instance, port, bytes)| {
            let instance = node * self.node_size() + instance;
            Secret::new(PortRange::new(port, 8 * bytes.len()), instance..instance + 1)
        })
    }

    /// Where a child lies in a node: an instance, its first port there, and which bytes those are.
    pub(super) fn slot(self, side: Side) -> impl Iterator<Item = (u64, Port, Range<usize>)> {
        let (block, start) =
            (self.hash().message_offset(), self.prefix().len() + 32 * side as usize);
        // After a prefix, the end of the right child spills into the second block.
        let fits = (64 - start).min(32);
        let pieces = [(0, input(block + start), 0..fits), (1, input(block), fits..32)];
        pieces.into_iter().filter(|(.., bytes)| !bytes.is_empty())
    }
}
