//! True statements agree with independent libraries, and their witnesses satisfy their rules.

use std::io::{self, Read};

use flock_circuits::{
    Chain, ChainHash, Error, Hash, MerklePaths, MerkleTree, Message, Opening, Preimages, Scheme,
    Statement, Witness,
};

use crate::{PATHS, TREES, bytes, holds, leaves, lengths, oracle, records};

#[test]
fn chains() {
    for &hash in ChainHash::ALL {
        let start = bytes(1, hash.value_bytes());
        let mut end = start.clone();
        for steps in 0..=40 {
            if steps < 4 || steps == 40 {
                let (chain, witness) = Chain::compute(hash, &start, steps).unwrap();
                assert_eq!(chain.end(), end);
                assert!(holds(&chain, &records(&chain, witness)));
            }
            end = match hash.name().parse() {
                Ok(hash) => oracle::digest(hash, &end).to_vec(),
                Err(_) => hash.circuit().evaluate(&end),
            };
        }
    }
}

#[test]
fn a_chain_too_long_to_keep_is_hashed_again() {
    let (steps, start) = ((1 << 20) + 3, bytes(2, 32));
    let (chain, mut witness) = Chain::compute(ChainHash::Blake3, &start, steps).unwrap();
    witness.skip(steps - 4).unwrap();
    let tail = witness.next_records(4).unwrap();
    let shorter = Chain::new(ChainHash::Blake3, &tail[32..64], 4, chain.end()).unwrap();
    assert!(holds(&shorter, &tail));
}

#[test]
fn messages() {
    let messages: Vec<_> = lengths().into_iter().map(|len| bytes(len as u64, len)).collect();
    for &hash in Hash::ALL {
        let (statement, witness) = Preimages::compute(hash, &messages).unwrap();
        for (public, message) in statement.messages().iter().zip(&messages) {
            assert_eq!(*public, Message::new(message.len() as u64, oracle::digest(hash, message)));
            assert_eq!(*public, Message::read(hash, &message[..]).unwrap());
        }
        let all = records(&statement, witness);
        assert!(holds(&statement, &all));
        assert_eq!(all, records(&statement, statement.witness(|i| Ok(&messages[i][..]))));
    }
}

#[test]
fn a_changed_or_unreadable_message_is_named() {
    for &hash in Hash::ALL {
        let messages = [bytes(1, 10), bytes(2, 1100)];
        let (statement, _) = Preimages::compute(hash, &messages).unwrap();
        let longer = [&messages[1][..], &[0]].concat();
        for second in [&bytes(3, 1100), &messages[1][..1099], &longer] {
            let mut witness = statement.witness(|i| Ok([&messages[0], second][i]));
            let error = witness.next_records(statement.count() as usize).unwrap_err();
            assert!(matches!(error, Error::Changed { message: 1 }), "{error}");
            assert!(witness.next_records(1).is_err());
        }
        let mut witness = statement.witness(|_| Err::<&[u8], _>(io::ErrorKind::NotFound.into()));
        witness.skip(1).expect("a message skipped whole is not opened");
        assert!(matches!(witness.skip(1), Err(Error::Reread { message: 1, .. })));
    }
}

#[test]
fn a_large_message_streams() {
    let open = |_| Ok(io::repeat(7).take((3 << 20) + 1));
    for &hash in Hash::ALL {
        let message = Message::read(hash, open(0).unwrap()).unwrap();
        let statement = Preimages::new(hash, vec![message.clone()]).unwrap();
        let mut witness = statement.witness(open);
        witness.skip(statement.count() - 1).unwrap();
        let last = hash.circuit().evaluate(&witness.next_records(1).unwrap());
        assert_eq!(last[..32], message.digest());
    }
}

#[test]
fn trees() {
    for scheme in TREES {
        for size in (1..=17).chain([67]) {
            let leaves = leaves(size);
            let (tree, witness) = MerkleTree::compute(scheme, &leaves).unwrap();
            assert_eq!(tree.root(), oracle::climb(scheme, &leaves, 0).0);
            assert!(holds(&tree, &records(&tree, witness)), "{scheme} {size}");
        }
    }
}

#[test]
fn paths() {
    let mut rng = fastrand::Rng::with_seed(3);
    for &scheme in PATHS {
        for size in 1..=13 {
            let some: Vec<usize> = (0..3).map(|_| rng.usize(..size)).collect();
            for indices in [vec![size - 1], some, (0..size).rev().collect()] {
                let (root, stated, openings) = oracle::open(scheme, &leaves(size), &indices);
                let (paths, witness) =
                    MerklePaths::compute(scheme, root, stated, &openings).unwrap();
                assert!(holds(&paths, &records(&paths, witness)), "{scheme} {size} {indices:?}");
            }
        }
    }
}

#[test]
fn all_paths_together_cost_one_tree() {
    for scheme in TREES {
        let (root, size, openings) = oracle::open(scheme, &leaves(21), &Vec::from_iter(0..21));
        let (paths, _) = MerklePaths::compute(scheme, root, size, &openings).unwrap();
        assert_eq!(paths.count(), MerkleTree::new(scheme, 21, root).unwrap().count());
    }
}

#[test]
fn the_deepest_path_with_its_inner_nodes_as_leaves() {
    let (scheme, index, siblings) = (Scheme::Blake3, 0x8000_1234_5678_9abd_u64, leaves(64));
    let (mut value, mut openings) = ([9; 32], Vec::new());
    for (height, &sibling) in siblings.iter().enumerate() {
        openings.push(Opening::new(value, index >> height, siblings[height..].to_vec()));
        let [left, right] =
            if index >> height & 1 == 0 { [value, sibling] } else { [sibling, value] };
        value = oracle::parent(scheme, left, right);
    }
    openings.push(Opening::new(value, 0, Vec::new()));
    let (paths, witness) = MerklePaths::compute(scheme, value, None, &openings).unwrap();
    let all = records(&paths, witness);
    assert_eq!(paths.count(), 64);
    assert!(holds(&paths, &all));
    let (sized, _) = MerklePaths::compute(scheme, value, Some(u64::MAX), &openings[..1]).unwrap();
    assert!(holds(&sized, &all));
}
