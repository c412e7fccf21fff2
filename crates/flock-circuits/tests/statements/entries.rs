//! Proofs of history, against Solana's rule for the next hash.

use flock_circuits::{Entries, Entry, Error, Hash, limits};

use crate::faults::{assert_fixed_bits_bind, near};
use crate::model::{Model, fixed};
use crate::segments::assert_cuts_anywhere;
use crate::structure::assert_matches;
use crate::{holds, oracle, promises, records};

const START: [u8; 32] = [1; 32];
const MIXIN: Option<[u8; 32]> = Some([2; 32]);
const EVERY_KIND: [(u64, Option<[u8; 32]>); 9] = [
    (0, None),
    (1, None),
    (1, MIXIN),
    (0, MIXIN),
    (0, None),
    (2, MIXIN),
    (40, None),
    (50, MIXIN),
    (0, None),
];

/// Takes `state` through an entry, given a way to `hash`.
fn next<T: Clone>(
    mut state: Vec<T>,
    entry: &Entry,
    mixin: Option<Vec<T>>,
    mut hash: impl FnMut(&[T]) -> Vec<T>,
) -> Vec<T> {
    if entry.num_hashes() == 0 && mixin.is_none() {
        return state;
    }
    (1..entry.num_hashes()).for_each(|_| state = hash(&state));
    hash(&[state, mixin.unwrap_or_default()].concat())
}

fn model(history: &Entries) -> Model {
    let (mut model, mut state) = (Model::default(), history.start());
    for entry in history.entries() {
        let mixin = entry.mixin().map(|mixin| fixed(&mixin));
        let end = next(fixed(&state), entry, mixin, |message| model.hash(Hash::Sha256, message));
        state = entry.hash();
        model.publish(&end, &state);
    }
    model
}

#[test]
fn the_hashes_and_the_rules_are_solanas() {
    let (history, witness) = Entries::compute(START, EVERY_KIND).unwrap();
    let mut state = START.to_vec();
    for entry in history.entries() {
        let hash = |message: &[u8]| oracle::digest(Hash::Sha256, message).to_vec();
        state = next(state, entry, entry.mixin().map(Vec::from), hash);
        assert_eq!(state, entry.hash());
    }
    assert_eq!(state, history.end());
    assert_matches(&history, &model(&history));
    assert!(holds(&history, &records(&history, witness)));
    promises::check(0, Entries::compute(START, EVERY_KIND).unwrap());
    assert_cuts_anywhere(1, || Entries::compute(START, EVERY_KIND).unwrap());
}

#[test]
fn a_cheating_witness_breaks_a_rule() {
    let (history, witness) = Entries::compute(START, [(2, None), (2, MIXIN), (1, MIXIN)]).unwrap();
    assert_fixed_bits_bind(&history, &model(&history), &records(&history, witness));
}

#[test]
fn every_public_value_is_compared() {
    let (history, witness) = Entries::compute(START, EVERY_KIND[..6].to_vec()).unwrap();
    let (honest, entries) = (records(&history, witness), history.entries());
    for start in near(START) {
        assert!(!holds(&Entries::new(start, entries.to_vec()).unwrap(), &honest));
    }
    for (i, entry) in entries.iter().enumerate() {
        let (steps, mixin, hash) = (entry.num_hashes(), entry.mixin(), entry.hash());
        let mixins = mixin.into_iter().flat_map(near).map(|m| Entry::new(steps, Some(m), hash));
        for other in mixins.chain(near(hash).map(|hash| Entry::new(steps, mixin, hash))) {
            let forged = [&entries[..i], &[other], &entries[i + 1..]].concat();
            assert!(!holds(&Entries::new(START, forged).unwrap(), &honest), "entry {i}");
        }
    }
    // Without any instance, only the check is left to compare them.
    let idle = |hash| Entries::new(START, vec![Entry::new(0, None, hash)]).unwrap();
    assert!(holds(&idle(START), &[]) && !holds(&idle([3; 32]), &[]));
}

#[test]
fn too_many_hashes_are_refused_before_any_is_done() {
    for entries in [[(limits::INSTANCES, None), (1, None)], [(1, None), (u64::MAX, MIXIN)]] {
        assert!(matches!(Entries::compute(START, entries), Err(Error::Limit { .. })));
    }
    assert!(matches!(Entries::compute(START, []), Err(Error::Empty("entry"))));
}
