//! Files as people and other tools write them give the right values, or an error that names the cause.

mod checksums;
mod entries;
mod foreign;
mod names;
mod paths;
mod tables;

use std::fmt::Debug;

use flock_circuits::{Hash, MerklePaths, MerkleTree, Scheme};
use flock_input::merkle::{self, Options};
use flock_input::{Error, ErrorKind, Text};

fn file(name: &str) -> String {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/readers/files");
    std::fs::read_to_string(format!("{folder}/{name}")).unwrap()
}

fn text(text: &str) -> Text<'_> {
    Text::new(text.as_bytes())
}

fn digest(text: &str) -> [u8; 32] {
    flock_input::value::digest(text).unwrap()
}

/// The leaves that the files of the libraries were made from.
fn leaves(count: u8) -> Vec<[u8; 32]> {
    (0..count).map(|i| Hash::Sha256.digest(&[i])).collect()
}

fn tree(scheme: Scheme, file: &str) -> Result<MerkleTree, Error> {
    Ok(merkle::tree(text(file), &Options::new(scheme))?.0)
}

fn paths(scheme: Scheme, file: &str) -> Result<MerklePaths, Error> {
    Ok(merkle::paths(text(file), &Options::new(scheme))?.0)
}

#[track_caller]
fn refused<T: Debug>(result: Result<T, Error>, kind: ErrorKind, reason: &str) {
    let error = result.unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(reason), "{error:?}");
}
