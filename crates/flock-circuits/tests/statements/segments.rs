//! Rules by range and witnesses in pieces agree with the whole, and stay small.

use std::collections::BTreeSet;
use std::ops::Range;

use flock_circuits::{
    Batch, Chain, ChainHash, Hash, MerklePaths, MerkleTree, Message, Path, Preimages, Records, Row,
    Scheme, Statement, Witness, limits, sha256,
};
use flock_r1cs::{Instances, Rule, Values};

use crate::{PATHS, TREES, bytes, leaves, oracle, records};

/// The rows of `rules` whose span meets `range`.
fn rows_near(rules: &[Rule], range: &Range<u64>) -> BTreeSet<Row> {
    let rows = rules.iter().flat_map(|rule| (0..rule.rows()).map(|row| Row::new(rule, row)));
    rows.filter(|row| meets(row, range)).collect()
}

fn meets(row: &Row, range: &Range<u64>) -> bool {
    row.terms()[0].1 < range.end && row.terms().last().unwrap().1 >= range.start
}

/// `make` gives the same statement and a fresh witness each time.
pub(crate) fn assert_cuts_anywhere<S: Statement, W: Witness>(
    most_crossing: usize,
    make: impl Fn() -> (S, W),
) {
    let (statement, witness) = make();
    let (count, len, whole) =
        (statement.count(), witness.record_bytes(), records(&statement, witness));
    let all = rows_near(&statement.rules(0..count), &(0..count));
    let mut rng = fastrand::Rng::with_seed(count);
    for start in 0..count {
        for range in [start..start + 1, start..rng.u64(start + 1..=count.min(start + 70))] {
            let rules = statement.rules(range.clone());
            let found = rows_near(&rules, &(0..count));
            assert!(found.is_subset(&all));
            assert!(all.iter().filter(|row| meets(row, &range)).all(|row| found.contains(row)));
        }
        let crosses = |row: &&Row| row.terms()[0].1 < start && meets(row, &(start..count));
        let crossing = Row::crossing(&statement, start);
        assert!(all.iter().filter(crosses).eq(&crossing));
        assert!(crossing.len() <= most_crossing, "{} rows cross {start}", crossing.len());
    }
    for outside in [0..0, count..u64::MAX, u64::MAX..u64::MAX] {
        assert!(statement.rules(outside).iter().all(|rule| rule.rows() == 0));
    }
    let ((_, mut witness), mut at) = (make(), 0);
    while at < count as usize {
        let take = rng.usize(..=(count as usize - at).min(20));
        if rng.bool() {
            witness.skip(take as u64).unwrap();
        } else {
            assert_eq!(witness.next_records(take).unwrap(), whole[at * len..][..take * len]);
        }
        at += take;
    }
    assert!(witness.skip(1).is_err() && witness.fill(&mut [0]).is_err());
}

#[test]
fn chains_batches_and_messages() {
    for &hash in ChainHash::ALL {
        assert_cuts_anywhere(1, || {
            Chain::compute(hash, &bytes(1, hash.value_bytes()), 90).unwrap()
        });
    }
    let (circuit, inputs) = (sha256::circuit(), bytes(2, 96 * 50));
    assert_cuts_anywhere(0, || {
        (Batch::digests(circuit, &inputs).unwrap(), Records::new(circuit, &inputs).unwrap())
    });
    let messages = [0, 300, 15 << 10, 64, 8 << 10, 5200].map(|len| bytes(3, len));
    for &hash in Hash::ALL {
        assert_cuts_anywhere(4, || Preimages::compute(hash, &messages).unwrap());
    }
}

#[test]
fn trees_and_paths() {
    for scheme in TREES {
        for size in [2, 21, 133] {
            assert_cuts_anywhere(16, || MerkleTree::compute(scheme, &leaves(size)).unwrap());
        }
    }
    let mut rng = fastrand::Rng::with_seed(4);
    for &scheme in PATHS {
        for paths in [1, 7, 60] {
            let indices: Vec<usize> = (1..paths).map(|_| rng.usize(..45)).chain([44]).collect();
            let (root, size, openings) = oracle::open(scheme, &leaves(45), &indices);
            assert_cuts_anywhere(12, || {
                MerklePaths::compute(scheme, root, size, &openings).unwrap()
            });
        }
    }
}

/// What a verifier must look at: a unit for each term that is a run, list entry and value.
pub(crate) fn cost(rules: &[Rule]) -> u64 {
    let of = |rule: &Rule| {
        let lists = rule.terms().iter().map(|term| matches!(term.instances(), Instances::List(_)));
        let parts = lists.chain([matches!(rule.values(), Values::PerRow(_))]);
        parts.map(|listed| if listed { rule.rows() } else { 1 }).sum::<u64>()
    };
    rules.iter().map(of).sum()
}

fn one_message(hash: Hash, length: u64) -> Preimages {
    Preimages::new(hash, vec![Message::new(length, [1; 32])]).unwrap()
}

#[test]
fn long_statements_have_short_rules() {
    let whole = |statement: &dyn Statement| cost(&statement.rules(0..statement.count()));
    for &hash in ChainHash::ALL {
        let value = bytes(1, hash.value_bytes());
        assert!(whole(&Chain::new(hash, &value, limits::INSTANCES, &value).unwrap()) < 16);
    }
    for hash in [Hash::Sha256, Hash::Keccak256, Hash::Sha3_256] {
        assert!(whole(&one_message(hash, limits::MESSAGE_BYTES - 3)) < 16);
    }
    for scheme in [Scheme::Sha256, Scheme::Blake3, Scheme::Keccak256, Scheme::Rfc6962] {
        assert!(whole(&MerkleTree::new(scheme, limits::LEAVES - 77, [1; 32]).unwrap()) < 1000);
    }
}

#[test]
fn a_range_of_a_huge_statement_is_cheap_and_the_whole_is_refused() {
    let paths = (0..1 << 16).map(|i: u64| Path::new([1; 32], i.reverse_bits(), 64)).collect();
    let statements: [&dyn Statement; 3] = [
        &one_message(Hash::Blake3, limits::MESSAGE_BYTES - 3),
        &MerkleTree::new(Scheme::Bitcoin, limits::LEAVES - 77, [1; 32]).unwrap(),
        &MerklePaths::new(Scheme::Bitcoin, [1; 32], None, paths).unwrap(),
    ];
    for statement in statements {
        let count = statement.count();
        for start in [0, count / 3, count - 1000] {
            assert!(cost(&statement.rules(start..start + 1000)) < 6000);
            assert!(Row::crossing(statement, start).len() <= 64);
        }
        assert!(statement.relation().is_err());
    }
}

#[test]
fn rules_do_not_depend_on_the_order_of_paths() {
    for &scheme in PATHS {
        let (root, size, mut openings) = oracle::open(scheme, &leaves(11), &[0, 3, 4, 7, 10]);
        let rules = |openings: &[_]| {
            MerklePaths::compute(scheme, root, size, openings).unwrap().0.rules(0..99)
        };
        let forward = rules(&openings);
        openings.reverse();
        assert_eq!(forward, rules(&openings));
        assert!(forward.is_sorted_by_key(|rule| Row::new(rule, 0)));
        for (rule, first) in forward.iter().map(|rule| (rule, rule.terms()[0].instances())) {
            assert!((0..rule.rows()).is_sorted_by_key(|row| first.at(row)));
        }
    }
}

#[test]
fn many_short_messages_share_their_rules() {
    let messages: Vec<_> = (0..5000).map(|i| Message::new(i % 1500, [i as u8; 32])).collect();
    for &hash in Hash::ALL {
        let statement = Preimages::new(hash, messages.clone()).unwrap();
        assert!(statement.rules(0..statement.count()).len() < 280);
    }
}
