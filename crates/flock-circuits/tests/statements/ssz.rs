//! SSZ lists, against the definition of `hash_tree_root`.

use flock_circuits::{Error, MerklePaths, MerkleTree, Opening, Scheme, limits};

use crate::faults::{assert_fixed_bits_bind, near};
use crate::model::{Byte, Model, fixed};
use crate::segments::assert_cuts_anywhere;
use crate::structure::assert_matches;
use crate::{holds, leaves, oracle, promises, records};

fn length(leaves: u64) -> [u8; 32] {
    std::array::from_fn(|i| leaves.to_le_bytes().get(i).copied().unwrap_or(0))
}

/// The root, and the siblings of leaf `index`, with every zero written out.
fn climb(depth: u64, leaves: &[[u8; 32]], index: usize) -> ([u8; 32], Vec<[u8; 32]>) {
    let (mut padded, length) = (leaves.to_vec(), length(leaves.len() as u64));
    padded.resize(1 << depth, [0; 32]);
    let (top, mut siblings) = oracle::climb(Scheme::Sha256, &padded, index);
    siblings.push(length);
    (oracle::parent(Scheme::Sha256, top, length), siblings)
}

fn model(tree: &MerkleTree) -> Model {
    fn subtree(m: &mut Model, size: u64, first: u64, height: u64, spare: &mut u64) -> Vec<Byte> {
        if first >= size {
            return fixed(&oracle::climb(Scheme::Sha256, &vec![[0; 32]; 1 << height], 0).0);
        }
        let Some(below) = height.checked_sub(1) else { return vec![Byte::Secret; 32] };
        let middle = first + (1 << below);
        let children = [first, middle].map(|first| subtree(m, size, first, below, spare));
        let node = if middle < size { middle - 1 } else { std::mem::replace(spare, *spare + 1) };
        m.node(Scheme::Sha256, node, &children.concat())
    }
    let (mut model, size, mut spare) = (Model::default(), tree.leaves(), tree.leaves() - 1);
    let top = subtree(&mut model, size, 0, tree.depth().unwrap(), &mut spare);
    let root = model.node(Scheme::Sha256, spare, &[top, fixed(&length(size))].concat());
    model.publish(&root, &tree.root());
    model
}

#[test]
fn the_root_and_the_rules_are_those_of_the_padded_tree() {
    let small = (0..5).flat_map(|depth| (1..=1 << depth).map(move |size| (depth, size)));
    for (depth, size) in small.chain([(9, 1), (9, 131)]) {
        let (tree, witness) = MerkleTree::compute_ssz_list(depth, &leaves(size)).unwrap();
        assert_eq!(tree.root(), climb(depth, &leaves(size), 0).0);
        assert_matches(&tree, &model(&tree));
        assert!(holds(&tree, &records(&tree, witness)));
    }
    for depth in [8, limits::DEPTH] {
        assert_cuts_anywhere(16, || MerkleTree::compute_ssz_list(depth, &leaves(133)).unwrap());
    }
    assert!(matches!(MerkleTree::compute_ssz_list(2, &leaves(5)), Err(Error::Limit { .. })));
}

#[test]
fn a_cheating_witness_or_another_root_or_length_breaks_a_rule() {
    let (tree, witness) = MerkleTree::compute_ssz_list(3, &leaves(3)).unwrap();
    let honest = records(&tree, witness);
    assert_fixed_bits_bind(&tree, &model(&tree), &honest);
    for root in near(tree.root()) {
        assert!(!holds(&MerkleTree::ssz_list(3, 3, root).unwrap(), &honest));
    }
    // A last leaf of zeros gives the same values, up to the length.
    let (zero, witness) = MerkleTree::compute_ssz_list(1, &[[1; 32], [0; 32]]).unwrap();
    assert!(!holds(&MerkleTree::ssz_list(1, 1, zero.root()).unwrap(), &records(&zero, witness)));
}

#[test]
fn a_path_with_a_size_binds_it() {
    let (root, siblings) = climb(3, &leaves(5), 4);
    let openings = [Opening::new(leaves(5)[4], 4, siblings)];
    let compute = |size| MerklePaths::compute(Scheme::SszList, root, size, &openings);
    let (paths, witness) = compute(None).unwrap();
    let honest = records(&paths, witness);
    for (size, is_true) in [(5, true), (6, false), (8, false)] {
        let sized = MerklePaths::new(Scheme::SszList, root, Some(size), paths.paths().to_vec());
        assert_eq!(holds(&sized.unwrap(), &honest), is_true);
        assert_eq!(compute(Some(size)).is_ok(), is_true);
    }
    for size in [4, 9] {
        assert!(MerklePaths::new(Scheme::SszList, root, Some(size), paths.paths().into()).is_err());
    }
    promises::check(32 * 3, compute(Some(5)).unwrap());
    assert_cuts_anywhere(4, || compute(Some(5)).unwrap());
}
