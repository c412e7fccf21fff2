//! What each stored proof is about.

use flock_circuits::{
    Bristol, Chain, ChainHash, Claim, Evaluations, Hash, MerklePaths, MerkleTree, Message, Path,
    Preimages, Scheme,
};
use flock_verifier::HashKind::{Blake3, Sha256};
use flock_verifier::Pcs::{BaseFold, Ligerito};
use flock_verifier::Profile::{Fast, Secure, Slim};
use flock_verifier::{Config, HashKind, Pcs, Profile};

/// A stored proof under a built-in configuration.
pub(crate) struct Case {
    pub(crate) name: &'static str,
    pub(crate) config: Config,
    pub(crate) segments: u64,
    pub(crate) claim: fn() -> Claim,
}

/// Every statement, every configuration, and one proof in segments.
pub(crate) fn all() -> [Case; 13] {
    let case = |name, (profile, pcs, hash): (Profile, Pcs, HashKind), segments, claim| {
        let config = Config::default().with_profile(profile).with_pcs(pcs).with_commit_hash(hash);
        Case { name, config, segments, claim }
    };
    [
        case("circuit", (Secure, BaseFold, Sha256), 1, circuit),
        case("hash-in-segments", (Slim, Ligerito, Sha256), 3, || hash(Hash::Blake3, &[3000, 9])),
        case("tree-blake3", (Secure, Ligerito, Sha256), 1, || tree(Scheme::Blake3, 601)),
        case("chain-blake3", (Secure, BaseFold, Blake3), 1, || chain(ChainHash::Blake3, 1500)),
        case("chain-of-no-steps", (Fast, Ligerito, Blake3), 0, || chain(ChainHash::Blake3, 0)),
        case("chain-solana", (Fast, Ligerito, Blake3), 1, solana),
        case("hash-sha256", (Secure, Ligerito, Blake3), 1, || hash(Hash::Sha256, &[0, 56, 3000])),
        case("tree-bitcoin", (Fast, BaseFold, Sha256), 1, || tree(Scheme::Bitcoin, 11)),
        case("paths-rfc6962", (Fast, BaseFold, Blake3), 1, || paths(Scheme::Rfc6962, Some(4))),
        case("chain-keccak-f", (Slim, BaseFold, Sha256), 1, || chain(ChainHash::KeccakF, 40)),
        case("hash-keccak256", (Slim, BaseFold, Blake3), 1, || hash(Hash::Keccak256, &[135, 300])),
        case("hash-sha3-256", (Fast, Ligerito, Sha256), 1, || hash(Hash::Sha3_256, &[136])),
        case("paths-openzeppelin", (Slim, Ligerito, Blake3), 1, || {
            paths(Scheme::OpenZeppelin, None)
        }),
    ]
}

fn bytes(len: usize) -> Vec<u8> {
    (0..len).map(|i| (i % 251) as u8).collect()
}

fn chain(hash: ChainHash, steps: u64) -> Claim {
    Chain::compute(hash, &bytes(hash.value_bytes()), steps).unwrap().0.into()
}

/// The first tick of Solana mainnet's proof of history.
fn solana() -> Claim {
    let [start, end] = [
        "45296998a6f8e2a784db5d9f95e18fc23f70441a1039446801089879b08c7ef0",
        "981664522a75b9b91fbcf13b900cee9d48f8439a2b446dffd693ade4c4db9476",
    ]
    .map(|digits| hex::decode(digits).unwrap());
    Chain::new(ChainHash::Sha256, &start, 12_500, &end).unwrap().into()
}

fn hash(hash: Hash, lengths: &[usize]) -> Claim {
    let message = |&len: &usize| Message::of(hash, &bytes(len)).with_name(format!("{len}.bin"));
    Preimages::new(hash, lengths.iter().map(message).collect()).unwrap().into()
}

fn tree(scheme: Scheme, leaves: usize) -> Claim {
    MerkleTree::compute(scheme, bytes(32 * leaves).as_chunks().0).unwrap().0.into()
}

/// Two paths in a tree of four leaves, whose pairs happen to be sorted.
fn paths(scheme: Scheme, size: Option<u64>) -> Claim {
    let leaves = [1, 2, 3, 6].map(|byte| [byte; 32]);
    let plain = if scheme == Scheme::OpenZeppelin { Scheme::Keccak256 } else { scheme };
    let root = MerkleTree::compute(plain, &leaves).unwrap().0.root();
    let paths = [2, 1].map(|index| Path::new(leaves[index], index as u64, 2));
    MerklePaths::new(scheme, root, size, paths.into()).unwrap().into()
}

/// A full adder on the lowest bits of three inputs.
pub(crate) fn bristol() -> Bristol {
    let gates = "2 1 0 301 303 XOR\n2 1 300 301 304 XOR\n2 1 303 304 305 AND\n\
        2 1 303 300 306 XOR\n2 1 305 301 307 XOR";
    Bristol::parse(&format!("5 308\n3 300 1 2\n2 1 1\n{gates}")).unwrap()
}

fn circuit() -> Claim {
    Evaluations::compute(&bristol(), &bytes(38 * 260), &[0, 2]).unwrap().into()
}
