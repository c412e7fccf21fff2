//! Every input bit is pinned by the rules or meant to be secret: the rules are the model's equations.

use std::collections::BTreeSet;

use flock_circuits::{
    Chain, ChainHash, Hash, MerklePaths, MerkleTree, Message, Preimages, Scheme, Statement,
};
use flock_r1cs::Port;

use crate::model::{Byte, Equation, Model, fixed};
use crate::{PATHS, TREES, bytes, leaves, lengths, oracle};

pub(crate) fn assert_matches(statement: &dyn Statement, model: &Model) {
    assert!(model.inputs.keys().copied().eq(0..statement.count()));
    assert!(
        model.inputs.values().all(|inputs| 8 * inputs.len() == statement.circuit().input_bits())
    );
    let mut equations = BTreeSet::<Equation>::new();
    for rule in statement.relation().unwrap().iter().flat_map(|relation| relation.rules()) {
        assert!(rule.width().is_multiple_of(8));
        for row in 0..rule.rows() {
            for (i, &value) in rule.value(row).iter().enumerate() {
                let terms = rule.terms().iter().map(|term| match term.port() {
                    Port::Input(at) => (term.instances().at(row), Port::Input(at + 8 * i)),
                    Port::Output(at) => (term.instances().at(row), Port::Output(at + 8 * i)),
                });
                equations.insert((terms.collect(), value));
            }
        }
    }
    assert_eq!(equations.symmetric_difference(&model.equations()).next(), None);
}

pub(crate) fn chain_model(chain: &Chain) -> Model {
    let (mut model, mut value) = (Model::default(), fixed(chain.start()));
    for _ in 0..chain.steps() {
        value = match chain.hash().name().parse() {
            Ok(hash) => model.hash(hash, &value),
            Err(_) => model.instance(value, 200),
        };
    }
    model.publish(&value, chain.end());
    model
}

pub(crate) fn preimages_model(statement: &Preimages) -> Model {
    let mut model = Model::default();
    for message in statement.messages() {
        let digest = model.hash(statement.hash(), &vec![Byte::Secret; message.length() as usize]);
        model.publish(&digest, &message.digest());
    }
    model
}

fn as_hashed(scheme: Scheme, value: [u8; 32]) -> Vec<u8> {
    if scheme == Scheme::Bitcoin { value.into_iter().rev().collect() } else { value.to_vec() }
}

pub(crate) fn tree_model(tree: &MerkleTree) -> Model {
    /// The subtree of `span` places from leaf `first` on. `spare` numbers the self-paired nodes.
    fn subtree(
        m: &mut Model,
        tree: &MerkleTree,
        first: u64,
        span: u64,
        spare: &mut u64,
    ) -> Vec<Byte> {
        if span == 1 {
            return vec![Byte::Secret; 32];
        }
        let (left, middle) = (subtree(m, tree, first, span / 2, spare), first + span / 2);
        if middle < tree.leaves() {
            let right = subtree(m, tree, middle, span / 2, spare);
            m.node(tree.scheme(), middle - 1, &[left, right].concat())
        } else if tree.scheme() == Scheme::Bitcoin {
            *spare += 1;
            m.twin(*spare - 1);
            m.node(tree.scheme(), *spare - 1, &[left, vec![Byte::Secret; 32]].concat())
        } else {
            left
        }
    }
    let (mut model, size) = (Model::default(), tree.leaves());
    let root = subtree(&mut model, tree, 0, size.next_power_of_two(), &mut (size - 1));
    model.publish(&root, &as_hashed(tree.scheme(), tree.root()));
    model
}

/// For paths none of whose leaves is above another.
pub(crate) fn paths_model(statement: &MerklePaths) -> Model {
    fn subtree(m: &mut Model, s: &MerklePaths, first: u64, span: u64, next: &mut u64) -> Vec<Byte> {
        let (scheme, middle) = (s.scheme(), first + span / 2);
        let depth_of = |depth: u64| s.size().map_or(top(s) >> depth, |_| 1);
        let places = |path: &&flock_circuits::Path| {
            (first..first + span).contains(&(path.index() * depth_of(path.depth())))
        };
        let Some(path) = s.paths().iter().find(places) else { return vec![Byte::Secret; 32] };
        if span == depth_of(path.depth()) {
            return fixed(&as_hashed(scheme, path.leaf()));
        }
        let lone = s.size().is_some_and(|size| middle >= size);
        if lone && scheme != Scheme::Bitcoin {
            return subtree(m, s, first, span / 2, next);
        }
        let node = std::mem::replace(next, *next + 1);
        if lone {
            m.twin(node);
        }
        let children = [first, middle].map(|first| subtree(m, s, first, span / 2, next));
        m.node(scheme, node, &children.concat())
    }
    fn top(s: &MerklePaths) -> u64 {
        s.size().map_or(1 << 20, u64::next_power_of_two)
    }
    let mut model = Model::default();
    let root = subtree(&mut model, statement, 0, top(statement), &mut 0);
    model.publish(&root, &as_hashed(statement.scheme(), statement.root()));
    model
}

#[test]
fn chains() {
    for &hash in ChainHash::ALL {
        for steps in [1, 2, 3, 50] {
            let [start, end] = [1, 2].map(|seed| bytes(seed, hash.value_bytes()));
            let chain = Chain::new(hash, &start, steps, &end).unwrap();
            assert_matches(&chain, &chain_model(&chain));
        }
    }
}

#[test]
fn messages() {
    let lengths = || lengths().into_iter().chain(0..=137).chain([11 << 10, 23_000]);
    let messages: Vec<_> =
        lengths().map(|len| Message::new(len as u64, leaves(len + 1)[0])).collect();
    for &hash in Hash::ALL {
        let statement = Preimages::new(hash, messages.clone()).unwrap();
        assert_matches(&statement, &preimages_model(&statement));
    }
}

#[test]
fn trees() {
    for scheme in TREES {
        for size in (1..=20).chain([33, 131, 256]) {
            let tree = MerkleTree::new(scheme, size, leaves(1)[0]).unwrap();
            assert_matches(&tree, &tree_model(&tree));
        }
    }
}

#[test]
fn paths() {
    let mut rng = fastrand::Rng::with_seed(1);
    for &scheme in PATHS {
        for size in (1..=20).chain([131]) {
            let indices: Vec<usize> = (0..4).map(|_| rng.usize(..size)).chain([size - 1]).collect();
            let (root, stated, openings) = oracle::open(scheme, &leaves(size), &indices);
            let (paths, _) = MerklePaths::compute(scheme, root, stated, &openings).unwrap();
            assert_matches(&paths, &paths_model(&paths));
            if scheme == Scheme::Bitcoin || (size.is_power_of_two() && scheme != Scheme::Rfc6962) {
                let (paths, _) = MerklePaths::compute(scheme, root, None, &openings).unwrap();
                assert_matches(&paths, &paths_model(&paths));
            }
        }
    }
}
