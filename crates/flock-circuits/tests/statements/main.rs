//! The statements, tested at the level of rules.

mod batch;
mod bristol;
mod complete;
mod dialects;
mod encoding;
mod entries;
mod faults;
mod helpers;
mod honest;
mod limits;
mod model;
mod oracle;
mod promises;
mod segments;
mod ssz;
mod structure;

use flock_circuits::{Error, Scheme, Statement, Witness};

/// The schemes whose paths the oracle opens.
const PATHS: &[Scheme] = Scheme::ALL.split_at(6).0;

/// The schemes whose trees are no more than their levels.
const TREES: [Scheme; 5] =
    [Scheme::Sha256, Scheme::Blake3, Scheme::Keccak256, Scheme::Rfc6962, Scheme::Bitcoin];

/// Lengths around every boundary of a block, a padding, a rate and a chunk.
fn lengths() -> Vec<usize> {
    let around = [1, 32, 55, 64, 119, 128, 136, 272, 408, 1024, 1088, 2048, 3072, 4096];
    around.into_iter().flat_map(|length| length - 1..=length + 1).chain([5121, 7168]).collect()
}

fn bytes(seed: u64, len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}

fn leaves(count: usize) -> Vec<[u8; 32]> {
    bytes(count as u64, 32 * count).as_chunks().0.to_vec()
}

/// All records of `witness`, which must have just as many as `statement` has instances.
fn records(statement: &dyn Statement, mut witness: impl Witness) -> Vec<u8> {
    assert_eq!(witness.record_bytes(), statement.circuit().input_bytes());
    let records = witness.next_records(statement.count() as usize).unwrap();
    assert!(matches!(witness.next_records(1), Err(Error::Exhausted)));
    records
}

/// Whether `records` satisfy `statement`. Anything but a false claim is a failure of the test.
fn holds(statement: &dyn Statement, records: &[u8]) -> bool {
    let checked = statement.relation().and_then(|relation| match relation {
        Some(relation) => Ok(relation.check(records)?),
        None => Ok(()),
    });
    checked.inspect_err(|error| assert!(error.is_false_claim(), "{error}")).is_ok()
}
