//! Whole trees under `openzeppelin`, against the array that its library builds.

use flock_circuits::{Hash, MerkleTree, Scheme, Statement, keccak, limits};

use crate::faults::{assert_fixed_bits_bind, near};
use crate::model::{Byte, Model};
use crate::segments::{assert_cuts_anywhere, cost};
use crate::structure::assert_matches;
use crate::{bytes, holds, leaves, oracle, records};

const SCHEME: Scheme = Scheme::OpenZeppelin;

/// Entry `i` of the array has the children `2i + 1` and `2i + 2`, and the leaves are last, backwards.
fn value(leaves: &[[u8; 32]], i: usize) -> [u8; 32] {
    match leaves.get(2 * leaves.len() - 2 - i) {
        Some(&leaf) => leaf,
        None => oracle::parent(SCHEME, value(leaves, 2 * i + 1), value(leaves, 2 * i + 2)),
    }
}

fn model(tree: &MerkleTree) -> Model {
    fn entry(model: &mut Model, leaves: u64, i: u64, next: &mut u64) -> Vec<Byte> {
        if i >= leaves - 1 {
            return vec![Byte::Secret; 32];
        }
        let left = entry(model, leaves, 2 * i + 1, next);
        let node = std::mem::replace(next, *next + 1);
        let children = [left, entry(model, leaves, 2 * i + 2, next)].concat();
        model.next = node;
        model.hash(Hash::Keccak256, &children)
    }
    let mut model = Model::default();
    let root = entry(&mut model, tree.leaves(), 0, &mut 0);
    model.publish(&root, &tree.root());
    model
}

#[test]
fn the_root_and_the_rules_are_those_of_the_array() {
    for size in (1..=35).chain([131, 256, 300, 511]) {
        let (tree, witness) = MerkleTree::compute(SCHEME, &leaves(size)).unwrap();
        assert_eq!(tree.root(), value(&leaves(size), 0), "{size}");
        assert_matches(&tree, &model(&tree));
        assert!(holds(&tree, &records(&tree, witness)), "{size}");
    }
}

#[test]
fn the_circuit_sorts_the_pair_and_nothing_else() {
    for byte in [0, 1, 30, 31] {
        let mut sorted = bytes(1, 200);
        sorted.copy_within(..byte, 32);
        (sorted[byte], sorted[32 + byte]) = (0x7f, 0x80);
        let swapped = [&sorted[32..64], &sorted[..32], &sorted[64..]].concat();
        for state in [&sorted, &swapped] {
            assert_eq!(SCHEME.tree_circuit().evaluate(state), keccak::circuit().evaluate(&sorted));
        }
    }
}

#[test]
fn a_cheating_witness_or_another_root_breaks_a_rule() {
    let (tree, witness) = MerkleTree::compute(SCHEME, &leaves(3)).unwrap();
    let honest = records(&tree, witness);
    assert_fixed_bits_bind(&tree, &model(&tree), &honest);
    for root in near(tree.root()) {
        assert!(!holds(&MerkleTree::new(SCHEME, 3, root).unwrap(), &honest));
    }
    // The hash of an unsorted pair is no root.
    let (plain, witness) = MerkleTree::compute(Scheme::Keccak256, &[[2; 32], [1; 32]]).unwrap();
    assert!(!holds(&MerkleTree::new(SCHEME, 2, plain.root()).unwrap(), &records(&plain, witness)));
}

#[test]
fn it_cuts_anywhere_and_has_short_rules() {
    for size in [2, 21, 200] {
        assert_cuts_anywhere(16, || MerkleTree::compute(SCHEME, &leaves(size)).unwrap());
    }
    let huge = MerkleTree::new(SCHEME, limits::LEAVES / 3 * 2, [1; 32]).unwrap();
    assert!(cost(&huge.rules(0..huge.count())) < 1000);
}
