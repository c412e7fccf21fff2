//! What must hold of each reader of untrusted input, whatever the bytes.
//!
//! The fuzzers in `crates/dev/fuzz` and the seeded tests of this crate run the same [`TARGETS`].

#![forbid(unsafe_code)]

mod bristol;
mod checksums;
mod claims;
mod entries;
mod frames;
mod lines;
mod merge;
mod merkle_files;
mod names;
mod proof_file;
mod signatures;
mod statement_json;
mod tables;
mod trees;

/// One reader and its property.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    /// The name of its fuzzer.
    pub name: &'static str,
    /// Makes inputs that the reader takes.
    pub seeds: fn() -> Vec<Vec<u8>>,
    /// Panics if the property fails, and otherwise says whether the reader took the input.
    pub check: fn(&[u8]) -> bool,
}

macro_rules! targets {
    ($($name:ident),+) => {
        /// Every target.
        pub const TARGETS: &[Target] =
            &[$(Target { name: stringify!($name), seeds: $name::seeds, check: $name::check }),+];
    };
}
targets!(
    proof_file,
    merge,
    bristol,
    checksums,
    statement_json,
    lines,
    tables,
    merkle_files,
    entries,
    names,
    signatures,
    trees
);

/// The target with this name.
///
/// # Panics
/// If there is none.
pub fn target(name: &str) -> Target {
    *TARGETS.iter().find(|target| target.name == name).expect("the name of a target")
}
