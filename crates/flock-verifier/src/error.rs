//! The crate's error.

use std::io;

use flock_transcript::{Format, Rejection};

use crate::Shard;

/// Why a proof is not accepted.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The reader failed.
    #[error(transparent)]
    Io(io::Error),
    /// The file does not start as a proof file does.
    #[error("this is not a Flock proof file")]
    NotAProof,
    /// The file has a later format than this crate knows.
    #[error("the file has format {0}, from a newer version of Flock; this one reads 1 and 2")]
    NewerFormat(u32),
    /// The header has a flag for a feature that this version lacks.
    #[error("the file needs a newer version of Flock: its header has the flags {0:#x}")]
    NewerFlags(u32),
    /// The statement, or the scheme given, cannot have a proof in the file's format.
    #[error("format {found} cannot have {what}: that takes format {needed}")]
    #[non_exhaustive]
    OtherFormat {
        /// The file's format.
        found: Format,
        /// What does not fit it.
        what: &'static str,
        /// The format that does.
        needed: Format,
    },
    /// No built-in profile, scheme or hash has this name.
    #[error("this version of Flock knows no {what} {name:?}")]
    UnknownName {
        /// What was to be named.
        what: &'static str,
        /// The start of the name given.
        name: String,
    },
    /// The file ends before its last segment does.
    #[error("the file ends early")]
    Truncated,
    /// Some bytes do not match their checksum.
    #[error("the file is damaged: a checksum does not match")]
    Damaged,
    /// The file's contents break the format.
    #[error("the file is malformed: {0}")]
    Malformed(&'static str),
    /// The file holds one shard's segments.
    #[error("this is only part {0} of a proof: merge all the parts first")]
    Part(Shard),
    /// The file is about another statement than the one given.
    #[error("the proof is of another statement")]
    OtherStatement,
    /// The file names no configuration, so the caller must supply the scheme.
    #[error("the proof was made under a custom scheme, which a file cannot name")]
    CustomScheme,
    /// The caller supplied a scheme, and the file names a built-in configuration.
    #[error("the proof was made under a built-in configuration, not the scheme given")]
    BuiltInScheme,
    /// Zero knowledge is asked for, or the statement needs it, and the scheme cannot hide.
    #[error("zero knowledge needs the built-in ligerito with blake3 trees")]
    CannotHide,
    /// The statement needs zero knowledge, and the proof does not have it.
    #[error("the statement needs zero knowledge, and the proof is not zero-knowledge")]
    NotZeroKnowledge,
    /// The statement is malformed, past a limit, or plainly false.
    #[error(transparent)]
    Statement(#[from] flock_circuits::Error),
    /// A segment is not where it belongs.
    #[error("found segment {found} in the place of segment {expected}")]
    Misplaced {
        /// The segment that is due.
        expected: u64,
        /// The segment that is there.
        found: u64,
    },
    /// A row has different crossing values at the two ends of a segment that it only passes over.
    #[error("a crossing value changes in a segment that has no term of its row")]
    Crossing,
    /// A segment's proof does not hold.
    #[error("in segment {segment}, {reason}")]
    Rejected {
        /// The segment's index.
        segment: u64,
        /// The check that fails.
        reason: Rejection,
    },
    /// A folded proof does not hold, or does not have the shape of the statement's segments.
    #[error("in the folded proof, {0}")]
    Folding(flock_fold::Error),
    /// A folded file was read as one with a proof for each segment, or the other way round.
    #[error("the file is {}folded", if *.0 { "" } else { "not " })]
    IsFolded(bool),
    /// A segment that the statement [calls regular](crate::Statement::regular_segments) is not.
    #[error(
        "the statement calls segment {0} regular, but its rules are not those of the first such"
    )]
    Irregular(u64),
}

impl Error {
    pub(crate) fn unknown(what: &'static str, name: &str) -> Self {
        Self::UnknownName { what, name: name.chars().take(40).collect() }
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => Self::Truncated,
            _ => Self::Io(error),
        }
    }
}

impl From<flock_segments::Error> for Error {
    fn from(error: flock_segments::Error) -> Self {
        match error {
            flock_segments::Error::Statement(error) => Self::Statement(error),
            flock_segments::Error::Changed => Self::Crossing,
            _ => Self::Malformed("crossing values do not fit their rows"),
        }
    }
}

impl From<flock_fold::Error> for Error {
    fn from(error: flock_fold::Error) -> Self {
        Self::Folding(error)
    }
}

impl From<flock_r1cs::Error> for Error {
    fn from(error: flock_r1cs::Error) -> Self {
        Self::Statement(error.into())
    }
}
