//! Hashes and Merkle trees straight from their definitions, on other people's libraries.

use flock_circuits::{Hash, Opening, Scheme};
use sha2::{Digest, Sha256};
use tiny_keccak::{Hasher, Keccak, Sha3};

pub(crate) fn digest(hash: Hash, message: &[u8]) -> [u8; 32] {
    fn sponge(mut hasher: impl Hasher, message: &[u8]) -> [u8; 32] {
        let mut digest = [0; 32];
        hasher.update(message);
        hasher.finalize(&mut digest);
        digest
    }
    match hash.name() {
        "sha256" => Sha256::digest(message).into(),
        "blake3" => blake3::hash(message).into(),
        "keccak256" => sponge(Keccak::v256(), message),
        "sha3-256" => sponge(Sha3::v256(), message),
        name => panic!("no oracle for {name}"),
    }
}

pub(crate) fn parent(scheme: Scheme, left: [u8; 32], right: [u8; 32]) -> [u8; 32] {
    match scheme {
        Scheme::Rfc6962 => digest(Hash::Sha256, &[&[1], &left[..], &right].concat()),
        Scheme::OpenZeppelin => {
            digest(Hash::Keccak256, &[left.min(right), left.max(right)].concat())
        }
        Scheme::Bitcoin => {
            let message: Vec<u8> = [right, left].concat().into_iter().rev().collect();
            let mut value = digest(Hash::Sha256, &digest(Hash::Sha256, &message));
            value.reverse();
            value
        }
        _ => digest(scheme.name().parse().unwrap(), &[left, right].concat()),
    }
}

/// The root over `leaves`, and the siblings of leaf `index`.
pub(crate) fn climb(
    scheme: Scheme,
    leaves: &[[u8; 32]],
    index: usize,
) -> ([u8; 32], Vec<[u8; 32]>) {
    let (mut level, mut index, mut siblings) = (leaves.to_vec(), index, Vec::new());
    while level.len() > 1 {
        if scheme == Scheme::Bitcoin && level.len() % 2 == 1 {
            level.push(level[level.len() - 1]);
        }
        siblings.extend(level.get(index ^ 1));
        let up = |pair: &[[u8; 32]]| {
            pair.get(1).map_or(pair[0], |&right| parent(scheme, pair[0], right))
        };
        (level, index) = (level.chunks(2).map(up).collect(), index / 2);
    }
    (level[0], siblings)
}

/// The root, the size to state and the openings of `indices`.
pub(crate) fn open(
    scheme: Scheme,
    leaves: &[[u8; 32]],
    indices: &[usize],
) -> ([u8; 32], Option<u64>, Vec<Opening>) {
    let opening = |&i: &usize| Opening::new(leaves[i], i as u64, climb(scheme, leaves, i).1);
    let size = (scheme != Scheme::OpenZeppelin).then_some(leaves.len() as u64);
    (climb(scheme, leaves, 0).0, size, indices.iter().map(opening).collect())
}
