//! Proofs that different provers made, joined into one.

use std::ops::Range;
use std::sync::LazyLock;

use flock_circuits::{
    All, Chain, ChainHash, Circuit, Claim, Compound, MerklePaths, Path, Records, Rule, Scheme,
    Statement, Witness,
};
use flock_prover::{Config, Cut, Error, Fold, Job, Profile, Prover};
use flock_verifier::folded::Whole;
use flock_verifier::{Error as Refusal, Header, ProofFile, verify};

use super::{assemble, config, file_of, take_apart};
use crate::chain;

/// Chains of 0, 5 and 2 steps, with their foldable proofs.
static PROOFS: LazyLock<[(Chain, Vec<u8>); 3]> = LazyLock::new(|| {
    [0, 5, 2].map(|steps| {
        let (statement, witness) = chain(steps, steps.into());
        let file = foldable(&statement, witness, 4);
        (statement, file)
    })
});
/// The first two, joined.
static PAIR: LazyLock<Vec<u8>> = LazyLock::new(|| join(&[proof(0), proof(1)], true).unwrap());

fn foldable(statement: &dyn Compound, witness: impl Witness, size: u64) -> Vec<u8> {
    file_of(
        &Job::new(Config::default(), statement).with_segment_size(size).with_fold(Fold::Foldable),
        witness,
    )
}

fn proof(index: usize) -> (&'static dyn Compound, &'static [u8]) {
    (&PROOFS[index].0, &PROOFS[index].1)
}

fn all<const N: usize>(members: [usize; N]) -> All<'static> {
    All::new(members.map(|index| Box::new(&PROOFS[index].0) as _).into())
}

fn join(proofs: &[(&dyn Compound, &[u8])], is_foldable: bool) -> Result<Vec<u8>, Error> {
    let read = |(_, file): &(_, &[u8])| Whole::read(ProofFile::open(*file).unwrap()).unwrap();
    let (wholes, mut file) = (Vec::from_iter(proofs.iter().map(read)), Vec::new());
    let pairs = Vec::from_iter(proofs.iter().map(|(statement, _)| *statement).zip(&wholes));
    Prover::new().join(&pairs, is_foldable, &mut file).map(|_| file)
}

#[test]
fn a_joined_proof_is_of_exactly_its_members_in_order_and_joins_again() {
    let file = join(&[proof(2), (&all([0, 1]), &PAIR)], false).unwrap();
    let summary = verify(&all([2, 0, 1]), &file[..]).unwrap();
    assert_eq!((summary.fold(), summary.segments()), (Fold::Folded, 4));
    assert!(file.len() < PAIR.len() * 2 / 3);
    let claim = take_apart(&file).0.claim().unwrap();
    assert_eq!(claim.members(), [2, 0, 1].map(|index| Claim::from(PROOFS[index].0.clone())));
    assert_eq!(claim.compound(None).unwrap().claim_bytes(), all([2, 0, 1]).claim_bytes());
    assert_fails!(verify(&all([0, 2, 1]), &file[..]), Refusal::OtherStatement);
    assert_fails!(verify(&PROOFS[2].0, &file[..]), Refusal::OtherStatement);
    assert_fails!(
        join(&[proof(2), (&all([2, 0, 1]), &file)], false),
        Error::NotFoldable { part: 1, .. }
    );
}

#[test]
fn no_member_can_be_added_dropped_moved_or_given_a_stronger_label() {
    let (_, room, top) = take_apart(&PAIR);
    let relabelled = |members: &[usize], config: Config| {
        let header = |&index: &usize| {
            let own = &PROOFS[index].0;
            Header::folded(config, Fold::Foldable, Cut::new(own.count(), 4), &own.to_bytes())
        };
        let headers = Vec::from_iter(members.iter().map(header));
        let statement =
            All::new(members.iter().map(|&index| Box::new(&PROOFS[index].0) as _).collect());
        let header = Header::joining(&Vec::from_iter(&headers), true, &statement.claim_bytes());
        verify(&statement, &assemble(&header.unwrap(), &room, &top)[..]).is_ok()
    };
    assert!(relabelled(&[0, 1], config()));
    assert!(
        !relabelled(&[1, 0], config())
            && !relabelled(&[0, 1, 0], config())
            && !relabelled(&[0, 0], config())
    );
    assert!(!relabelled(&[0, 1], config().with_zero_knowledge(true)));
    assert!(!relabelled(&[0, 1], config().with_profile(Profile::Secure)));
    assert_fails!(
        verify(&PROOFS[0].0, &assemble(&take_apart(&PROOFS[0].1).0, &room, &top)[..]),
        Refusal::Folding(_)
    );
}

#[test]
fn only_valid_proofs_of_one_shape_are_joined() {
    let (other, witness) = chain(9, 2);
    let file = foldable(&other, witness, 5);
    assert_fails!(
        join(&[proof(0), (&other, &file)], false),
        Error::ForeignPart { part: 1, other: 0, .. }
    );
    assert_fails!(join(&[proof(0), (&other, proof(2).1)], false), Error::BadPart { part: 1, .. });
    assert_fails!(join(&[proof(0)], false), Error::TooFewProofs);
    let refusal = Prover::new().prove(config(), &all([0, 1]), Vec::<Records>::new());
    assert!(refusal.is_err_and(|error| !error.is_false_claim()));
}

/// A statement as a forger's prover sees it.
struct Unchecked<S>(S);

impl<S: Statement> Statement for Unchecked<S> {
    fn circuit(&self) -> &Circuit {
        self.0.circuit()
    }

    fn count(&self) -> u64 {
        self.0.count()
    }

    fn rules(&self, instances: Range<u64>) -> Vec<Rule> {
        self.0.rules(instances)
    }

    fn to_bytes(&self) -> Vec<u8> {
        self.0.to_bytes()
    }

    fn check(&self) -> Result<(), flock_circuits::Error> {
        Ok(())
    }
}

#[test]
fn what_no_rule_covers_is_checked_alone_and_in_all() {
    let chain = Chain::new(ChainHash::Blake3, &[1; 32], 0, &[2; 32]).unwrap();
    let paths =
        MerklePaths::new(Scheme::Blake3, [1; 32], None, vec![Path::new([2; 32], 0, 0)]).unwrap();
    for lie in [&chain as &dyn Statement, &paths] {
        let forged = Unchecked(lie);
        let file = foldable(&forged, Records::new(lie.circuit(), Vec::new()).unwrap(), 4);
        let is_false = |error| matches!(error, Refusal::Statement(error) if error.is_false_claim());
        assert!(verify(lie, &file[..]).is_err_and(is_false));
        let file = join(&[proof(2), (&forged, &file)], true).unwrap();
        assert!(
            verify(&All::new(vec![Box::new(&PROOFS[2].0), Box::new(lie)]), &file[..])
                .is_err_and(is_false)
        );
    }
}
