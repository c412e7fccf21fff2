//! One chain in seven segments: shards, resuming, and files that say something else.

use std::io::{Read, Seek, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{LazyLock, Mutex};

use flock_circuits::{Chain, ChainHash, Hash, Message, Preimages, Statement};
use flock_fold::Sizes;
use flock_prover::{Config, Cut, Error, Fold, Job, Pcs, Profile, Prover, Shard, Unfoldable, merge};
use flock_verifier::file::Room;
use flock_verifier::{Error as Refusal, Header, ProofFile, verify};

use super::{assemble, config, file_of, fold, take_apart};
use crate::chain;

const STEPS: u64 = 20;
static FILE: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let (statement, witness) = chain(1, STEPS);
    fold(config(), &statement, witness, 3)
});

#[test]
fn the_file_has_a_ticket_for_each_end_and_nothing_for_the_leaves_between() {
    let statement = chain(1, STEPS).0;
    let summary = verify(&statement, &FILE[..]).unwrap();
    assert_eq!((summary.segments(), summary.fold(), summary.shortfall()), (7, Fold::Folded, None));
    assert!(summary.security_bits() >= 100.0 && FILE.len() < 140 << 10);
    assert_eq!(take_apart(&FILE).2.tree().notes().len(), 2);

    let inspection = ProofFile::open(&FILE[..]).unwrap().inspect(Some(&statement)).unwrap();
    assert_eq!((inspection.summary(), inspection.is_traced()), (&summary, true));
    assert_eq!(inspection.parts().iter().map(|part| part.1).sum::<u64>(), FILE.len() as u64);
    assert!(inspection.ledger().rounds().iter().any(|round| round.name() == "merge round"));
    assert_fails!(ProofFile::open(&FILE[..]).unwrap().next_segment(), Refusal::IsFolded(true));
}

#[test]
fn shards_merged_in_a_tree_give_the_same_bytes() {
    let parts = [0, 1, 2, 3].map(|index| {
        let (statement, witness) = chain(1, STEPS);
        let job = Job::new(config(), &statement).with_segment_size(3);
        file_of(&job.with_shard(Shard::new(index, 4)), witness)
    });
    let group = |first: usize| {
        let mut part = Vec::new();
        let merged = Prover::new().merge(2, |i| Ok(&parts[first + 1 - i][..]), true, &mut part);
        merged.map(|(_, shard)| (shard, part))
    };
    assert_fails!(group(1), Error::NoGroup);
    let halves = [0, 2].map(|first| group(first).unwrap());
    assert_eq!([halves[0].0, halves[1].0], [0, 1].map(|index| Shard::new(index, 2)));
    let mut file = Vec::new();
    merge(2, |i| Ok(&halves[i].1[..]), &mut file).unwrap();
    assert!(file == *FILE);
    assert_fails!(verify(&chain(1, STEPS).0, &parts[0][..]), Refusal::Part(_));
}

#[test]
fn a_killed_run_goes_on_from_its_intact_trees() {
    let (mut draft, begun) = (tempfile::tempfile().unwrap(), Mutex::new(Vec::new()));
    let run = |draft: &std::fs::File, stop: u64| {
        let (statement, witness) = chain(1, STEPS);
        let job = Job::new(config(), &statement).with_segment_size(3).with_observer(|index| {
            assert_ne!(index, stop, "killed");
            begun.lock().unwrap().push(index);
        });
        catch_unwind(AssertUnwindSafe(|| job.resume(&Prover::new(), witness, draft).unwrap()))
            .is_ok()
    };
    assert!(!run(&draft, 6));
    draft.set_len(draft.metadata().unwrap().len() - 1).unwrap();
    assert!(run(&draft, 99));
    draft.seek(std::io::SeekFrom::End(0)).and_then(|_| draft.write_all(b"stale")).unwrap();
    assert!(run(&draft, 99));
    let mut file = Vec::new();
    draft.rewind().and_then(|()| draft.read_to_end(&mut file)).unwrap();
    assert!(file == *FILE);
    assert_eq!(*begun.lock().unwrap(), [0, 1, 2, 3, 4, 5, 5, 6]);
}

#[test]
fn no_flag_count_or_size_can_be_relabelled() {
    let ((header, room, top), statement) = (take_apart(&FILE), chain(1, STEPS).0);
    let under = |config, fold, size| {
        Header::folded(config, fold, Cut::new(STEPS, size), header.statement())
    };
    assert!(assemble(&under(config(), Fold::Folded, 3), &room, &top) == *FILE);
    let headers = [
        under(config(), Fold::Foldable, 3),
        under(config(), Fold::Apart, 3),
        under(config(), Fold::Folded, 2),
        under(config().with_zero_knowledge(true), Fold::Folded, 3),
        under(config().with_profile(Profile::Slim), Fold::Folded, 3),
        under(config().with_profile(Profile::Secure), Fold::Folded, 3),
        under(Config::default(), Fold::Folded, 3),
    ];
    for header in &headers {
        assert!(verify(&statement, &assemble(header, &room, &top)[..]).is_err(), "{header:?}");
    }
    let [compressions, words, rows] = room.sizes().numbers();
    let sizes = |numbers| Sizes::new(numbers).unwrap();
    let rooms = [
        Room::new(vec![4, 0], [0; 2], room.sizes()),
        Room::new(vec![3, 1], [0; 2], room.sizes()),
        Room::new(vec![0, 0], [0; 2], room.sizes()),
        Room::new(vec![3], [0; 2], room.sizes()),
        Room::new(vec![3, 0], [1, 0], room.sizes()),
        Room::new(vec![3, 0], [0; 2], sizes([compressions + 1, words, rows])),
        Room::new(vec![3, 0], [0; 2], sizes([1 << 10, 1 << 14, 13])),
        room.clone().with_outline(vec![0]),
    ];
    for room in &rooms {
        assert!(verify(&statement, &assemble(&header, room, &top)[..]).is_err(), "{room:?}");
    }
}

/// The top is valid, so the verifier gets as far as the first ticket, and no further.
#[test]
fn a_true_top_proves_no_longer_chain_and_buys_no_time() {
    let ((_, room, top), honest) = (take_apart(&FILE), chain(1, STEPS).0);
    let claim = |steps, end| Chain::new(ChainHash::Blake3, honest.start(), steps, end).unwrap();
    let message = Preimages::new(Hash::Blake3, vec![Message::new(1 << 44, [0; 32])]).unwrap();
    let lies: [&dyn Statement; 4] = [
        &claim(STEPS + 3, honest.end()),
        &claim(1 << 40, honest.end()),
        &claim(STEPS, &[0; 32]),
        &message,
    ];
    for lie in lies {
        let header =
            Header::folded(config(), Fold::Folded, Cut::new(lie.count(), 3), &lie.to_bytes());
        let verdict = verify(lie, &assemble(&header, &room, &top)[..]);
        assert_fails!(verdict, Refusal::Rejected { segment: 0, .. } | Refusal::Folding(_));
    }
}

#[test]
fn a_job_says_why_it_cannot_fold() {
    let (statement, witness) = chain(1, STEPS);
    let job = |config, size| Job::new(config, &statement).with_segment_size(size);
    let other = config().with_pcs(Pcs::BaseFold);
    let reasons = [(config(), 3), (Config::default(), 3), (other, 3), (other, STEPS)];
    let reasons = reasons.map(|(config, size)| job(config, size).unfoldable());
    assert_eq!(reasons, [None, Some(Unfoldable::Format), Some(Unfoldable::Scheme), None]);
    assert_eq!(job(config(), STEPS).header().fold(), Fold::Apart);
    let refusal =
        job(other, 3).with_fold(Fold::Foldable).prove(&Prover::new(), witness, Vec::new());
    assert_fails!(refusal, Error::CannotFold(Unfoldable::Scheme));
}
