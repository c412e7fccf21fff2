//! Honest jobs: built-in statements in segments and shards, and resuming.

use std::fs::File;
use std::io::{Read, Seek, Write};
use std::sync::Mutex;

use flock_circuits::{
    Batch, Hash, MerkleTree, Preimages, Records, Scheme, Statement, Witness, blake3,
};
use flock_prover::{Config, Error, Fold, Footprint, Job, Prover, Shard, merge};
use flock_verifier::file::Segment;
use flock_verifier::verify;

use crate::{assemble, chain, prove, take_apart};

fn assert_shards_agree<S: Statement, W: Witness>(make: impl Fn() -> (S, W)) {
    let (statement, witness) = make();
    let size = statement.count() / 4 + 1;
    let (whole, mut merged) = (prove(&statement, witness, size), Vec::new());
    assert_eq!(verify(&statement, &whole[..]).unwrap().file_bytes(), whole.len() as u64);
    let parts = [2, 0, 1].map(|index| {
        let (job, mut part) = (Job::new(Config::default(), &statement), Vec::new());
        let job =
            job.with_segment_size(size).with_fold(Fold::Apart).with_shard(Shard::new(index, 3));
        job.prove(&Prover::new(), make().1, &mut part).unwrap();
        assert_fails!(verify(&statement, &part[..]), flock_verifier::Error::Part(_));
        part
    });
    merge(3, |i| Ok(&parts[i][..]), &mut merged).unwrap();
    assert!(merged == whole);
}

#[test]
fn shards_make_the_bytes_of_one_prover() {
    let messages = [vec![], vec![3; 9000], vec![4; 70]];
    for hash in [Hash::Sha256, Hash::Blake3, Hash::Keccak256] {
        assert_shards_agree(|| Preimages::compute(hash, &messages).unwrap());
    }
    let leaves = Vec::from_iter((0..75).map(|i| [i; 32]));
    for scheme in [Scheme::Bitcoin, Scheme::Rfc6962] {
        assert_shards_agree(|| MerkleTree::compute(scheme, &leaves).unwrap());
    }
}

/// Resumes from `left`, and returns the file and the segments that were proved.
fn resume(left: &[u8]) -> Result<(Vec<u8>, Vec<u64>), Error> {
    let mut file: File = tempfile::tempfile()?;
    file.write_all(left)?;
    let ((statement, witness), proved) = (chain(1, 10), Mutex::new(Vec::new()));
    let summary = Job::new(Config::default(), &statement)
        .with_segment_size(4)
        .with_observer(|index| proved.lock().unwrap().push(index))
        .resume(&Prover::new(), witness, &file)?;
    let mut bytes = Vec::new();
    file.rewind().and_then(|()| file.read_to_end(&mut bytes))?;
    assert_eq!(summary, verify(&statement, &bytes[..]).unwrap());
    Ok((bytes, proved.into_inner().unwrap()))
}

#[test]
fn resuming_proves_only_what_is_not_intact() {
    let (whole, proved) = resume(&[]).unwrap();
    assert_eq!(proved, [0, 1, 2]);
    let mut damaged = whole.clone();
    damaged[whole.len() / 2] ^= 1;
    let (other, witness) = chain(2, 20);
    let cases: [(&[u8], &[u64]); 5] = [
        (&whole[..30], &[0, 1, 2]),
        (&whole[..whole.len() - 1], &[2]),
        (&damaged, &[1, 2]),
        (&[&whole[..], b"more"].concat(), &[]),
        (&prove(&other, witness, 4), &[0, 1, 2]),
    ];
    for (left, due) in cases {
        let (file, proved) = resume(left).unwrap();
        assert!(file == whole);
        assert_eq!(proved, due);
    }
    let (header, segments) = take_apart(&whole);
    let astray = Segment::new(0, vec![9; 32], segments[0].proof().into());
    assert_fails!(resume(&assemble(&header, [&astray])), Error::OtherWitness);
}

#[test]
fn a_witness_that_does_not_fit_is_an_error() {
    let statement = Preimages::compute(Hash::Blake3, &[[1; 300]]).unwrap().0;
    let job = Job::new(Config::default(), &statement).with_segment_size(2);
    let changed = statement.witness(|_| Ok(&[2; 300][..]));
    assert_fails!(
        job.with_shard(Shard::new(0, 3)).prove(&Prover::new(), changed, Vec::new()),
        Error::Statement(flock_circuits::Error::Changed { message: 0 })
    );
    for witness in
        [flock_circuits::sha256::circuit(), blake3::circuit()].map(|c| Records::new(c, vec![]))
    {
        let refused = Prover::new().prove(Config::default(), &statement, witness.unwrap());
        assert_fails!(refused, Error::Statement(_));
    }
}

#[test]
fn a_budget_gives_the_largest_segments_that_fit() {
    let batch = Batch::new(blake3::circuit(), 100_000).unwrap();
    let footprint = Footprint::new(Config::default(), &batch);
    assert_eq!(footprint.segment_size(footprint.bytes(1) - 1), None);
    assert_eq!(footprint.segment_size(footprint.bytes(1)), Some(512));
    assert_eq!(footprint.segment_size(footprint.bytes(8192) - 1), Some(4096));
    assert_eq!(footprint.segment_size(u64::MAX), Some(100_000));
    assert_eq!(footprint.threads(4096, footprint.bytes(4096)), 2);
}
