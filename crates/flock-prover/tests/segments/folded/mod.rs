//! Folded proofs through the file. A node takes a good part of a second here, so each test makes few.

mod custom;
mod files;
mod joined;
mod layouts;

use flock_circuits::{Compound, ItemWitness};
use flock_prover::{Config, Fold, Format, Job, Prover};
use flock_verifier::file::{Branch, Room};
use flock_verifier::{Header, ProofFile};

fn config() -> Config {
    Config::default().with_format(Format::Two)
}

fn file_of(job: &Job, witness: impl ItemWitness) -> Vec<u8> {
    let mut file = Vec::new();
    let summary = job.prove(&Prover::new(), witness, &mut file).unwrap();
    assert_eq!((summary.fold(), summary.file_bytes()), (job.header().fold(), file.len() as u64));
    assert_ne!(summary.fold(), Fold::Apart);
    file
}

fn fold(config: Config, statement: &dyn Compound, witness: impl ItemWitness, size: u64) -> Vec<u8> {
    file_of(&Job::new(config, statement).with_segment_size(size), witness)
}

fn take_apart(file: &[u8]) -> (Header, Room, Branch) {
    let mut file = ProofFile::open(file).unwrap();
    (file.header().clone(), file.room().unwrap(), file.next_branch().unwrap().unwrap())
}

/// A file with good checksums, as a forger would write it.
fn assemble(header: &Header, room: &Room, top: &Branch) -> Vec<u8> {
    let mut file = Vec::new();
    header.write(None, &mut file).unwrap();
    room.write(&mut file).unwrap();
    Branch::new(header.share(None), top.tree().clone()).write(&mut file).unwrap();
    file
}
