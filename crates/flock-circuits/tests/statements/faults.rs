//! False statements and cheating witnesses break a rule.

use flock_circuits::{
    Chain, ChainHash, Error, Hash, MerklePaths, MerkleTree, Message, Opening, Path, Preimages,
    Scheme, Statement,
};
use flock_r1cs::{Port, Relation, Rule};

use crate::model::{Byte, Model};
use crate::structure::{chain_model, paths_model, preimages_model, tree_model};
use crate::{PATHS, TREES, bytes, holds, leaves, oracle, records};

/// Gets one bit of each input byte that is not secret wrong in turn, recomputes what follows, and
/// lets the public result be whatever comes out.
pub(crate) fn assert_fixed_bits_bind(statement: &dyn Statement, model: &Model, honest: &[u8]) {
    let (circuit, count) = (statement.circuit(), statement.count());
    let mut rules = statement.rules(0..count);
    rules.retain(|rule: &Rule| !matches!(rule.terms(), [term] if term.port() == Port::Output(0)));
    let (relation, len) = (Relation::new(circuit, count, rules).unwrap(), circuit.input_bytes());
    relation.check(honest).unwrap();
    for (target, _) in model.inputs.values().flatten().enumerate().filter(|b| *b.1 != Byte::Secret)
    {
        let (mut forged, mut stale) = (honest.to_vec(), vec![target / len]);
        forged[target] ^= 1 << (target % 8);
        while let Some(changed) = stale.pop() {
            let mut outputs = None;
            for (at, &symbol) in model.inputs.values().flatten().enumerate() {
                let Byte::Output { instance, byte, xor } = symbol else { continue };
                if instance == changed as u64 {
                    let evaluate = || circuit.evaluate(&forged[changed * len..][..len]);
                    forged[at] = outputs.get_or_insert_with(evaluate)[byte] ^ xor;
                    stale.extend((stale.last() != Some(&(at / len))).then_some(at / len));
                }
            }
        }
        assert!(relation.check(&forged).is_err(), "byte {target} is free");
    }
}

#[test]
fn fixed_bits_of_chains_and_messages() {
    for &hash in ChainHash::ALL {
        let (chain, witness) = Chain::compute(hash, &bytes(1, hash.value_bytes()), 2).unwrap();
        assert_fixed_bits_bind(&chain, &chain_model(&chain), &records(&chain, witness));
    }
    for &hash in Hash::ALL {
        let messages = [bytes(2, if hash == Hash::Blake3 { 1025 } else { 140 })];
        let (statement, witness) = Preimages::compute(hash, &messages).unwrap();
        let honest = records(&statement, witness);
        assert_fixed_bits_bind(&statement, &preimages_model(&statement), &honest);
    }
}

#[test]
fn fixed_bits_of_trees_and_paths() {
    for scheme in TREES {
        let (tree, witness) = MerkleTree::compute(scheme, &leaves(3)).unwrap();
        assert_fixed_bits_bind(&tree, &tree_model(&tree), &records(&tree, witness));
    }
    for &scheme in PATHS {
        let (root, size, openings) = oracle::open(scheme, &leaves(2), &[1]);
        let (paths, witness) = MerklePaths::compute(scheme, root, size, &openings).unwrap();
        assert_fixed_bits_bind(&paths, &paths_model(&paths), &records(&paths, witness));
    }
}

/// `value` with its first bit flipped, and with its last.
pub(crate) fn near<T: AsMut<[u8]> + Clone>(value: T) -> [T; 2] {
    let (mut first, mut last) = (value.clone(), value);
    first.as_mut()[0] ^= 1;
    *last.as_mut().last_mut().unwrap() ^= 0x80;
    [first, last]
}

#[test]
fn public_values_are_compared() {
    for (&hash, steps) in ChainHash::ALL.iter().flat_map(|hash| [(hash, 0), (hash, 2)]) {
        let (chain, witness) = Chain::compute(hash, &bytes(1, hash.value_bytes()), steps).unwrap();
        let honest = records(&chain, witness);
        for (start, end) in near(chain.start().to_vec()).iter().zip(near(chain.end().to_vec())) {
            assert!(!holds(&Chain::new(hash, start, steps, chain.end()).unwrap(), &honest));
            assert!(!holds(&Chain::new(hash, chain.start(), steps, &end).unwrap(), &honest));
        }
    }
    for &hash in Hash::ALL {
        let (statement, witness) = Preimages::compute(hash, &[b"abc"]).unwrap();
        let honest = records(&statement, witness);
        for digest in near(statement.messages()[0].digest()) {
            assert!(!holds(&Preimages::new(hash, vec![Message::new(3, digest)]).unwrap(), &honest));
        }
    }
    for scheme in TREES {
        let (tree, witness) = MerkleTree::compute(scheme, &leaves(3)).unwrap();
        let honest = records(&tree, witness);
        for root in near(tree.root()) {
            assert!(!holds(&MerkleTree::new(scheme, 3, root).unwrap(), &honest));
        }
    }
}

#[test]
fn a_path_binds_its_root_leaf_and_direction() {
    for (&scheme, size) in PATHS.iter().flat_map(|scheme| [(scheme, 1), (scheme, 4)]) {
        let (root, stated, openings) = oracle::open(scheme, &leaves(size), &[size - 1]);
        let (paths, witness) = MerklePaths::compute(scheme, root, stated, &openings).unwrap();
        let (honest, path) = (records(&paths, witness), paths.paths()[0]);
        let accepts = |root, leaf, index| {
            let paths = vec![Path::new(leaf, index, path.depth())];
            holds(&MerklePaths::new(scheme, root, stated, paths).unwrap(), &honest)
        };
        assert!(accepts(root, path.leaf(), path.index()));
        assert!(!near(root).iter().any(|&root| accepts(root, path.leaf(), path.index())));
        assert!(!near(path.leaf()).iter().any(|&leaf| accepts(root, leaf, path.index())));
        assert!(!(0..path.depth()).any(|bit| accepts(root, path.leaf(), path.index() ^ 1 << bit)));
    }
}

#[test]
fn the_prover_does_not_choose_the_length() {
    for &hash in Hash::ALL {
        for length in [1, 55, 56, 63, 64, 65, 120, 135, 136, 137, 1024, 1025] {
            // Trailing zeros are what a longer message would look like under weak padding.
            let messages = [vec![0; length]];
            let (statement, witness) = Preimages::compute(hash, &messages).unwrap();
            let honest = records(&statement, witness);
            for other in [length - 1, length + 1] {
                let message = Message::new(other as u64, statement.messages()[0].digest());
                let other = Preimages::new(hash, vec![message]).unwrap();
                let mut forged = honest.clone();
                forged.resize(other.count() as usize * hash.circuit().input_bytes(), 0);
                assert!(!holds(&other, &forged), "{hash} {length}");
            }
        }
    }
}

#[test]
fn paths_that_share_a_node_each_stay_binding() {
    for &scheme in PATHS {
        let (root, size, openings) = oracle::open(scheme, &leaves(8), &[2, 3, 6]);
        let (paths, witness) = MerklePaths::compute(scheme, root, size, &openings).unwrap();
        let (honest, path) = (records(&paths, witness), paths.paths()[0]);
        // A true path again, another leaf at its place, and a leaf where another path has a node.
        let mut extras = vec![(path, true), (Path::new([7; 32], path.index(), 3), false)];
        if scheme != Scheme::Rfc6962 {
            extras.push((Path::new([7; 32], path.index() / 2, 2), false));
        }
        for (extra, expected) in extras {
            for place in [0, 3] {
                let mut all = paths.paths().to_vec();
                all.insert(place, extra);
                let size = size.filter(|_| scheme == Scheme::Rfc6962);
                assert_eq!(
                    holds(&MerklePaths::new(scheme, root, size, all).unwrap(), &honest),
                    expected
                );
            }
        }
    }
}

#[test]
fn a_false_path_is_named() {
    for &scheme in PATHS {
        let leaves = leaves(6);
        let (root, size, honest) = oracle::open(scheme, &leaves, &[0, 1]);
        let siblings = oracle::climb(scheme, &leaves, 1).1;
        let mut false_paths = vec![
            Opening::new([7; 32], 1, siblings.clone()),
            Opening::new(leaves[1], 1, vec![siblings[0], siblings[1], [7; 32]]),
            Opening::new(leaves[1], 1, siblings[..2].to_vec()),
        ];
        if size.is_some() {
            false_paths
                .extend([0, 6, 9].map(|index| Opening::new(leaves[1], index, siblings.clone())));
        }
        for opening in false_paths {
            let openings = [honest[0].clone(), opening, honest[1].clone()];
            let error = MerklePaths::compute(scheme, root, size, &openings).err().unwrap();
            assert!(matches!(error, Error::FalsePath { path: 1, .. }), "{error}");
        }
    }
}

#[test]
fn bitcoins_odd_last_node_pairs_only_with_itself() {
    let (scheme, leaves) = (Scheme::Bitcoin, leaves(4));
    let (root, _, openings) = oracle::open(scheme, &leaves, &[2]);
    let (paths, witness) = MerklePaths::compute(scheme, root, Some(4), &openings).unwrap();
    let of_three = MerklePaths::new(scheme, root, Some(3), paths.paths().to_vec()).unwrap();
    assert!(!holds(&of_three, &records(&paths, witness)));
    assert!(MerklePaths::compute(scheme, root, Some(3), &openings).is_err());

    // The same nodes in the order of a tree of three leaves: first pair, root, second pair.
    let (tree, witness) = MerkleTree::compute(scheme, &leaves).unwrap();
    assert!(!holds(&MerkleTree::new(scheme, 3, root).unwrap(), &records(&tree, witness)));
}

#[test]
fn openzeppelin_refuses_an_unsorted_pair() {
    let (mut early, mut late) = ([5; 32], [5; 32]);
    (early[31], late[30]) = (0xff, 6);
    for (pair, sorted) in [([early, late], true), ([early, early], true), ([late, early], false)] {
        let (tree, witness) = MerkleTree::compute(Scheme::Keccak256, &pair).unwrap();
        let paths = vec![Path::new(pair[0], 0, 1)];
        let paths = MerklePaths::new(Scheme::OpenZeppelin, tree.root(), None, paths).unwrap();
        assert_eq!(holds(&paths, &records(&tree, witness)), sorted);
    }
}
