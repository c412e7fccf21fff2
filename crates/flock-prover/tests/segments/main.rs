//! Statements through the proof file: honest jobs, damaged files, and provers that cheat across cuts.

macro_rules! assert_fails {
    ($result:expr, $error:pat) => {
        match $result {
            Err($error) => {}
            other => panic!("expected {}, found {:?}", stringify!($error), other.map(drop)),
        }
    };
}

mod careless;
mod compound;
mod compound_faults;
mod faults;
mod file;
mod folded;
mod formats;
mod hiding;
mod jobs;
mod overridden;
mod random;
mod steps;
mod walks;

use flock_circuits::{Chain, ChainHash, Statement, Witness};
use flock_prover::{Config, Fold, Job, Prover};
use flock_verifier::file::Segment;
use flock_verifier::{Header, ProofFile};

fn chain(seed: u8, steps: u64) -> (Chain, impl Witness) {
    Chain::compute(ChainHash::Blake3, &[seed; 32], steps).unwrap()
}

fn prove(statement: &dyn Statement, witness: impl Witness, segment_size: u64) -> Vec<u8> {
    prove_under(Config::default(), statement, witness, segment_size)
}

fn prove_under(
    config: Config,
    statement: &dyn Statement,
    witness: impl Witness,
    size: u64,
) -> Vec<u8> {
    let (job, mut file) = (Job::new(config, statement), Vec::new());
    job.with_segment_size(size)
        .with_fold(Fold::Apart)
        .prove(&Prover::new(), witness, &mut file)
        .unwrap();
    file
}

fn take_apart(file: &[u8]) -> (Header, Vec<Segment>) {
    let mut file = ProofFile::open(file).unwrap();
    (file.header().clone(), std::iter::from_fn(|| file.next_segment().unwrap()).collect())
}

/// A file with good checksums, as a forger would write it.
fn assemble<'a>(header: &Header, segments: impl IntoIterator<Item = &'a Segment>) -> Vec<u8> {
    let mut file = Vec::new();
    header.write(None, &mut file).unwrap();
    segments.into_iter().for_each(|segment| _ = segment.write(&mut file).unwrap());
    file
}
