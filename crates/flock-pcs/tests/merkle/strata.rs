//! Format 2's positions and paths.

use flock_field::{Engine, F128, dot};
use flock_hash::HashKind;
use flock_pcs::Codeword;
use flock_pcs::strata::Strata;
use flock_transcript::{Chain, Format, Reader, Rejection, Writer, digest_words};

use crate::{DEPTH, HASH, LANES, PATH, Tree};

const CAP: Rejection = Rejection::Check("Merkle cap");

fn drawn(strata: Strata) -> Vec<F128> {
    Chain::new([F128::ZERO; 2]).draw(strata.words())
}

fn opening(tree: &Tree, strata: Strata, at: usize) -> Vec<u8> {
    let siblings = (0..strata.siblings()).flat_map(|level| tree.levels[level][at >> level ^ 1]);
    tree.column(at).into_iter().chain(siblings).collect()
}

fn on_lanes() -> [F128; LANES] {
    [1, 2, 3, 4].map(F128::new)
}

fn read(hash: HashKind, tree: &Tree, strata: Strata, proof: &[u8]) -> Result<Vec<F128>, Rejection> {
    let (mut reader, root) =
        (Reader::with_format(Format::Two, b"", proof), digest_words(&tree.root()));
    let positions = strata.position_bits(&drawn(strata));
    let symbols = strata.read_symbols(hash, root, &positions, &on_lanes(), &mut reader)?;
    reader.finish().map(|()| symbols)
}

/// A program written apart from this one gave these.
#[test]
fn positions_are_pinned() {
    let [short, deep] = [Strata::new(11, 7), Strata::new(5, 32)].map(|s| s.positions(&drawn(s)));
    assert_eq!(short, [3, 24, 38, 54, 78, 92, 109, 116, 37, 117, 97]);
    assert_eq!(deep, [973118659, 1236703976, 2356647974, 3284436102, 3819942766]);
}

#[test]
fn any_number_of_queries_opens_down_to_paths_of_no_siblings() {
    for (&hash, step) in HashKind::ALL.iter().zip([1, 9]) {
        let tree = Tree::new(hash, LANES);
        let codeword = Codeword::commit_cosets(&Engine::default(), hash, &tree.word, 2);
        for queries in (1..2 << DEPTH).step_by(step) {
            let (strata, mut sent) = (Strata::new(queries, DEPTH), Writer::new(b""));
            let positions = strata.positions(&drawn(strata));
            let proof = Vec::from_iter(positions.iter().flat_map(|&at| opening(&tree, strata, at)));
            codeword.open_strata(strata, &positions, &mut sent);
            assert!(sent.bytes() == proof && positions.len() == queries);
            let symbols = positions.iter().map(|at| dot(&tree.word[at * LANES..], &on_lanes()));
            assert_eq!(read(hash, &tree, strata, &proof), Ok(symbols.collect()));
        }
    }
}

#[test]
fn every_word_and_every_position_is_bound_by_the_root_or_by_the_cap() {
    let (tree, strata) = (Tree::new(HASH, LANES), Strata::new(15, DEPTH));
    let positions = strata.positions(&drawn(strata));
    let honest = Vec::from_iter(positions.iter().map(|&at| opening(&tree, strata, at)));
    for (query, &at) in positions.iter().enumerate() {
        let with_word_changed = |word: usize| {
            let mut changed = honest[query].clone();
            changed[16 * word] ^= 1;
            changed
        };
        // True openings of other positions, also under another node of the cap.
        let moved = (0..DEPTH).map(|bit| opening(&tree, strata, at ^ 1 << bit));
        for forged in (0..honest[query].len() / 16).map(with_word_changed).chain(moved) {
            let mut openings = honest.clone();
            openings[query] = forged;
            let expected = if query < 8 { PATH } else { CAP };
            assert_eq!(read(HASH, &tree, strata, &openings.concat()), Err(expected));
        }
    }
}

/// Every set of 8 positions, and every draw of up to 7 queries.
#[test]
fn no_set_holds_stratified_queries_more_often_than_independent_ones() {
    for queries in 1..8 {
        // A query reads only its own bits, so equal draws show each query's whole range.
        let strata = Strata::new(queries, 3);
        let draw = |low: u128| F128::new(low * 0x1_0000_0001_0000_0001_0000_0001);
        let draws = Vec::from_iter((0..8).map(|low| strata.positions(&[draw(low); 2])));
        for set in 0..=u8::MAX {
            let hits = |query: usize| draws.iter().filter(|at| set >> at[query] & 1 == 1).count();
            let ways: usize = (0..queries).map(hits).product();
            assert!(ways <= (set.count_ones() as usize).pow(queries as u32), "{queries}, {set:#b}");
        }
    }
}
