//! What is mutated, and which tests judge it.

use std::path::Path;

use anyhow::Result;

use crate::files;

/// Some tests of one package.
#[derive(Clone, Copy)]
pub(super) struct Suite {
    pub(super) package: &'static str,
    /// Cargo's option for the test programs to build.
    pub(super) targets: &'static str,
    /// Parts of the tests' names, or nothing for all of them.
    pub(super) filters: &'static [&'static str],
}

const fn suite(package: &'static str, targets: &'static str) -> Suite {
    Suite { package, targets, filters: &[] }
}

// These need no prover, so they are the quickest to build.
const STORED: Suite = suite("flock-verifier", "--test=format_1");
const CHECKS: Suite = suite("flock-verifier", "--test=checks");
const PINNED: Suite = suite("flock-circuits", "--test=format_1");
const CIRCUITS: Suite = suite("flock-circuits", "--test=circuits");
const STATEMENTS: Suite = suite("flock-circuits", "--test=statements");
const FORMS: Suite =
    Suite { filters: &["batch::", "bristol::", "encoding::", "limits::"], ..STATEMENTS };

const CUTS: Suite = suite("flock-segments", "--tests");
const SEGMENTS: Suite = suite("flock-prover", "--test=segments");
const COMMANDS: Suite = suite("flock-cli", "--test=cli");

/// A crate, some files under its `src`, and their suites. A name stands for every file whose path
/// starts with it. Each suite sees only the mutants that those before it have missed, and the
/// crate's own tests come last.
type Group = (&'static str, &'static str, &'static [Suite]);

/// All that a verifier runs, except the vector kernels, which tests compare with their plain twins.
const GROUPS: &[Group] = &[
    ("flock-statement", "rules", &[PINNED, STATEMENTS]),
    (
        "flock-statement",
        "bits conformance encoding error row statement",
        &[FORMS, STATEMENTS, CUTS],
    ),
    ("flock-gadgets", "circuits hashes/b hashes/mod hashes/s", &[PINNED, CIRCUITS, STATEMENTS]),
    ("flock-bristol", "", &[FORMS, STATEMENTS]),
    ("flock-signatures", "entry parts scheme segment statement wiring", &[]),
    ("flock-circuits", "chain/hash chain/mod preimages/mod", &[PINNED]),
    ("flock-circuits", "merkle/node_ merkle/p merkle/s merkle/t", &[PINNED]),
    ("flock-circuits", "batch claim evaluations limits merkle/opening names", &[FORMS]),
    ("flock-segments", "", &[STORED, CHECKS, SEGMENTS]),
    ("flock-verifier", "", &[STORED, CHECKS, SEGMENTS]),
    ("flock-r1cs", "builder circuit word", &[PINNED, STORED]),
    ("flock-r1cs", "backward_walk error lincheck/mod relation rule", &[STORED, CHECKS]),
    ("flock-r1cs", "glue/mod glue/runs glue/verifier glue/weights", &[STORED, CHECKS]),
    ("flock-ringswitch", "layout verifier", &[STORED]),
    ("flock-pcs-basefold", "fold plan verifier", &[STORED]),
    ("flock-pcs-ligerito", "plan verifier", &[STORED]),
    ("flock-pcs", "code. folds/mod merkle parameters proximity scheme", &[STORED]),
    ("flock-sumcheck", "cube product/mod zerocheck/mod", &[STORED, CHECKS]),
    (
        "flock-sumcheck",
        "zerocheck/friendly_challenges zerocheck/univariate_skip",
        &[STORED, CHECKS],
    ),
    ("flock-transcript", "", &[]),
    ("flock-hash", "kind", &[]),
    ("flock-field", "bit_matrix f128 f8 multilinear tables tower", &[]),
    ("flock-report", "verify", &[COMMANDS]),
];

/// The functions in those files that only provers and builders of circuits call.
const NOT_THE_VERIFIERS: &str = "advance compute digest_reader digests drain evaluate evaluate_batch \
    extract gadget padding resume secret_child secrets squeeze wires witness Bristol::record ChainHash::step Hash::digest \
    Hash::record_bytes Message::of Message::read Opening::path Scheme::parent";

/// A pattern for the names of the mutants of those functions.
pub(super) fn excluded() -> String {
    let functions = Vec::from_iter(NOT_THE_VERIFIERS.split_whitespace()).join("|");
    format!(r"(: replace| in) (\S+::)?({functions})( ->| with|$)")
}

/// A file to mutate.
pub(super) struct Source {
    pub(super) package: &'static str,
    /// From the root of the checkout.
    pub(super) path: String,
    pub(super) suites: Vec<Suite>,
}

pub(super) fn sources() -> Result<Vec<Source>> {
    let mut sources = Vec::new();
    for &(package, names, quicker) in GROUPS {
        let folder = Path::new("crates").join(package).join("src");
        for file in files::under(&files::workspace().join(&folder), "rs")? {
            let path = file.strip_prefix(files::workspace())?;
            let inner = path.strip_prefix(&folder)?.to_string_lossy();
            if names.split(' ').any(|name| inner.starts_with(name)) {
                let suites = [quicker, &[suite(package, "--tests")]].concat();
                sources.push(Source { package, path: path.to_string_lossy().into(), suites });
            }
        }
    }
    Ok(sources)
}
