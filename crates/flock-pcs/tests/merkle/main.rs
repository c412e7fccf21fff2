//! Merkle openings bind their width, depth and positions, against a tree built one hash at a time.

mod strata;

use std::collections::BTreeSet;

use flock_field::{Engine, F128, tower};
use flock_hash::{Digest, HashKind};
use flock_pcs::Codeword;
use flock_pcs::merkle::{Commitment, opening_bytes};
use flock_transcript::{Reader, Rejection, Writer};

const HASH: HashKind = HashKind::Blake3;
const PATH: Rejection = Rejection::Check("Merkle path");
const DEPTH: usize = 7;
/// Four symbols are as long as two digests, so a leaf and a node hash inputs of one length.
const LANES: usize = 4;

struct Tree {
    word: Vec<F128>,
    lanes: usize,
    /// The leaves' digests first, and the root last.
    levels: Vec<Vec<Digest>>,
}

impl Tree {
    fn new(hash: HashKind, lanes: usize) -> Self {
        let mut rng = fastrand::Rng::with_seed(1);
        let word = (0..lanes << DEPTH).map(|_| F128::new(rng.u128(..))).collect();
        let mut tree = Self { word, lanes, levels: Vec::new() };
        tree.levels.push((0..1 << DEPTH).map(|at| hash.digest(&tree.column(at))).collect());
        for below in 0..DEPTH {
            let parents = tree.levels[below].chunks(2).map(|pair| hash.digest(pair.as_flattened()));
            tree.levels.push(parents.collect());
        }
        tree
    }

    fn root(&self) -> Digest {
        self.levels[DEPTH][0]
    }

    fn column(&self, at: usize) -> Vec<u8> {
        self.word[at * self.lanes..][..self.lanes]
            .iter()
            .flat_map(|&x| tower::coordinates(x))
            .collect()
    }

    /// The siblings that the nodes at `positions` of level `from` need.
    fn path(&self, from: usize, positions: &[usize]) -> Vec<u8> {
        let siblings = |level: usize| {
            let known: BTreeSet<_> = positions.iter().map(|at| at >> (level - from)).collect();
            let alone = known.iter().filter(|&at| !known.contains(&(at ^ 1)));
            alone.flat_map(|at| self.levels[level][at ^ 1]).collect::<Vec<_>>()
        };
        (from..DEPTH).flat_map(siblings).collect()
    }

    fn open(&self, positions: &[usize]) -> Vec<u8> {
        positions.iter().flat_map(|&at| self.column(at)).chain(self.path(0, positions)).collect()
    }

    fn read(&self, positions: &[usize], proof: &[u8]) -> Result<(), Rejection> {
        read(Commitment::new(HASH, self.root(), self.lanes, DEPTH), positions, proof).map(drop)
    }
}

fn read(tree: Commitment, positions: &[usize], proof: &[u8]) -> Result<Vec<F128>, Rejection> {
    let mut transcript = Reader::new(b"", proof);
    let columns = tree.read_columns(positions, &mut transcript)?;
    transcript.finish().map(|()| columns.concat())
}

/// Pads a proof, so that its length is never what rejects it.
fn padded(proof: Vec<u8>) -> Vec<u8> {
    [proof, vec![0; 1000]].concat()
}

#[test]
fn trees_and_openings_match_the_plain_tree() {
    let all: Vec<_> = (0..1 << DEPTH).collect();
    for (hash, log_lanes) in HashKind::ALL.iter().flat_map(|&h| [(h, 0), (h, 2), (h, 7)]) {
        let tree = Tree::new(hash, 1 << log_lanes);
        let codeword = Codeword::commit_cosets(&Engine::default(), hash, &tree.word, log_lanes);
        assert_eq!(codeword.root(), tree.root());
        for positions in [&[0][..], &[127], &[4, 5], &[5, 6], &[0, 1, 2, 64, 100, 127], &all] {
            let mut transcript = Writer::new(b"");
            codeword.open(positions, &mut transcript);
            let proof = transcript.finish();
            assert_eq!(proof, tree.open(positions));
            let columns =
                positions.iter().flat_map(|at| &tree.word[at * tree.lanes..][..tree.lanes]);
            let commitment = Commitment::new(hash, tree.root(), tree.lanes, DEPTH);
            assert_eq!(read(commitment, positions, &proof), Ok(columns.copied().collect()));
        }
    }
}

#[test]
fn the_expected_size_is_the_mean_over_all_draws() {
    let tree = Tree::new(HASH, LANES);
    let size = |draw: usize| {
        let positions = Vec::from_iter(BTreeSet::from([draw >> DEPTH, draw % (1 << DEPTH)]));
        tree.open(&positions).len()
    };
    let total: usize = (0..1 << (2 * DEPTH)).map(size).sum();
    assert_eq!(opening_bytes(DEPTH, 2, LANES), total as f64 / f64::from(1 << (2 * DEPTH)));
}

#[test]
fn every_byte_is_bound() {
    let (tree, positions) = (Tree::new(HASH, LANES), [4, 5, 6, 100]);
    let proof = tree.open(&positions);
    for at in 0..proof.len() {
        let mut altered = proof.clone();
        altered[at] ^= 1;
        assert_eq!(tree.read(&positions, &altered), Err(PATH));
        assert_eq!(tree.read(&positions, &proof[..at]), Err(Rejection::Truncated));
    }
}

#[test]
fn an_opening_holds_only_at_its_positions() {
    let tree = Tree::new(HASH, LANES);
    for bit in 0..DEPTH {
        assert_eq!(tree.read(&[37 ^ 1 << bit], &tree.open(&[37])), Err(PATH));
    }
    let swapped = [tree.column(5), tree.column(4), tree.path(0, &[4, 5])].concat();
    assert_eq!(tree.read(&[4, 5], &swapped), Err(PATH));
}

#[test]
fn an_opening_holds_only_at_its_width_depth_and_hash() {
    let tree = Tree::new(HASH, LANES);
    let others = [(HASH, 3, DEPTH), (HASH, 5, DEPTH), (HASH, LANES, 6), (HASH, LANES, 8)];
    for (hash, lanes, depth) in others.into_iter().chain([(HashKind::Sha256, LANES, DEPTH)]) {
        let commitment = Commitment::new(hash, tree.root(), lanes, depth);
        assert_eq!(read(commitment, &[9], &padded(tree.open(&[9]))), Err(PATH));
    }
}

#[test]
fn a_node_is_not_a_leaf() {
    let tree = Tree::new(HASH, LANES);
    let forged = [tree.levels[0][..2].concat(), tree.path(1, &[0])].concat();
    // The forgery is a real opening of a shallower tree, so only the fixed depth stops it.
    assert!(read(Commitment::new(HASH, tree.root(), LANES, DEPTH - 1), &[0], &forged).is_ok());
    assert_eq!(tree.read(&[0], &padded(forged)), Err(PATH));
}

#[test]
fn a_sibling_cannot_stand_in_for_an_opened_column() {
    let tree = Tree::new(HASH, LANES);
    let forged = [tree.column(4), tree.column(99), tree.path(0, &[4])].concat();
    assert_eq!(tree.read(&[4, 5], &forged), Err(PATH));
    let spare = [tree.open(&[4, 5]), tree.levels[0][5].to_vec()].concat();
    assert_eq!(tree.read(&[4, 5], &spare), Err(Rejection::Trailing));
}

#[test]
#[should_panic = "increasing order"]
fn no_position_is_opened_twice() {
    let _ = Tree::new(HASH, LANES).read(&[4, 4], &[0; 1000]);
}

#[test]
#[should_panic = "in the tree"]
fn no_position_lies_outside_the_tree() {
    let _ = Tree::new(HASH, LANES).read(&[1 << DEPTH], &[0; 1000]);
}

#[test]
#[should_panic = "in the tree"]
fn an_opening_is_never_empty() {
    let _ = Tree::new(HASH, LANES).read(&[], &[]);
}
