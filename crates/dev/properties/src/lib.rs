//! What must hold of each reader of untrusted input, whatever the bytes.
//!
//! The fuzzers in `crates/dev/fuzz` and the seeded tests of this crate run the same [`TARGETS`].

#![forbid(unsafe_code)]

mod bristol;
mod checksums;
mod claims;
mod frames;
mod lines;
mod merge;
mod proof_file;
mod scratch;
mod statement_json;

// `flock-cli` has no library, so its readers are compiled here from their own files.
#[allow(dead_code, reason = "only the readers are called")]
#[path = "../../../flock-cli/src/failure.rs"]
mod failure;
#[allow(dead_code, unused_imports, reason = "only the readers are called")]
#[path = "../../../flock-cli/src/input/mod.rs"]
mod input;
#[path = "../../../flock-cli/src/size.rs"]
mod size;

/// The readers' remarks, which are formatted and dropped.
mod console {
    pub(crate) fn note(_: String) {}
    pub(crate) fn tell(_: &str, _: &str) {}
}

/// The readers' wording of a count.
mod report {
    pub(crate) fn counted(count: u64, _: &str, many: &str) -> String {
        format!("{count} {many}")
    }
}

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
targets!(proof_file, merge, bristol, checksums, statement_json, lines);

/// The target with this name.
///
/// # Panics
/// If there is none.
pub fn target(name: &str) -> Target {
    *TARGETS.iter().find(|target| target.name == name).expect("the name of a target")
}
