//! The crate's error.

use std::io;

use crate::{Pcs, Shard};

/// Why there is no proof. Parts are counted from 0, in the order given to [`merge`](crate::merge).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The statement or its witness is refused, or the witness cannot be read.
    #[error(transparent)]
    Statement(#[from] flock_circuits::Error),
    /// The witness breaks a rule.
    #[error("the witness breaks a rule in segment {segment}: {source}")]
    BrokenRule {
        /// The segment's index.
        segment: u64,
        /// The [`Mismatch`](flock_r1cs::Mismatch). Its rule and row are those of `rules(0..count)`,
        /// or under [ranged rules](crate::Statement::has_ranged_rules) those of the segment's range.
        /// A [local rule](crate::Compound::local_rules) is numbered within the segment.
        source: flock_r1cs::Error,
    },
    /// The witness does not balance a segment's bus.
    #[error("in segment {segment}, {source}")]
    #[non_exhaustive]
    Unbalanced {
        /// The segment's index.
        segment: u64,
        /// The [`Unmatched`](flock_r1cs::Unmatched) tuple. Its instance is numbered as in the whole
        /// statement, or in an elastic part as in the segment.
        source: flock_r1cs::Error,
    },
    /// The statement cannot be cut into such segments, or proved in this format.
    #[error(transparent)]
    Segments(flock_verifier::Error),
    /// The verifier in use knows a scheme that this prover does not.
    #[error("this version of the prover does not have {0}")]
    Unsupported(Pcs),
    /// The proof file cannot be written.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The segments to resume from do not join the witness.
    #[error("the segments already in the file were proved from another witness")]
    OtherWitness,
    /// The operating system gave no random bytes, which zero knowledge needs.
    #[error("the system gives no randomness")]
    Randomness(#[source] io::Error),
    /// The secret of a [`JobKey`](crate::JobKey) is too short.
    #[error(
        "a job key needs at least {} random bytes, and this has {bytes}",
        crate::JobKey::MIN_BYTES
    )]
    #[non_exhaustive]
    ShortJobKey {
        /// Its length.
        bytes: usize,
    },
    /// A shard of a zero-knowledge proof has no [job key](crate::Job::with_job_key).
    #[error("the shards of a zero-knowledge proof need a job key, the same for all")]
    JobKeyMissing,
    /// A part cannot be read, or is damaged.
    #[error("cannot use part {part}")]
    BadPart {
        /// The part's place in the list.
        part: usize,
        /// What is wrong with it.
        source: flock_verifier::Error,
    },
    /// A whole proof is given as a part.
    #[error("part {part} is a whole proof")]
    NotAPart {
        /// The part's place in the list.
        part: usize,
    },
    /// A part does not belong with the others.
    #[error("part {part} has another {what} than part {other}")]
    ForeignPart {
        /// The part's place in the list.
        part: usize,
        /// The place of a part that agrees with most.
        other: usize,
        /// What differs.
        what: &'static str,
    },
    /// Two parts are of one shard.
    #[error("parts {other} and {part} are both shard {shard}")]
    RepeatedPart {
        /// The later part's place in the list.
        part: usize,
        /// The earlier part's place.
        other: usize,
        /// Their shard.
        shard: Shard,
    },
    /// No part is of this shard, which is the first of those missing.
    #[error("the part of shard {0} is missing")]
    MissingPart(Shard),
    /// There is nothing to merge.
    #[error("there are no parts")]
    NoParts,
    /// The parts given to a partial merge are no group that makes a part.
    #[error(
        "a partial merge takes g consecutive shards, where g divides both the first one's index \
         and the number of shards"
    )]
    NoGroup,
    /// A foldable proof is asked for, and cannot be made.
    #[error("the proof cannot be foldable: {0}")]
    CannotFold(crate::Unfoldable),
    /// A proof to [join](crate::Prover::join) was not made foldable.
    #[error("proof {part} is not foldable")]
    #[non_exhaustive]
    NotFoldable {
        /// The proof's place in the list.
        part: usize,
    },
    /// There are not two proofs to join.
    #[error("folding takes at least two proofs")]
    TooFewProofs,
}

impl Error {
    /// Whether the input was well formed, but what it claims is false.
    pub fn is_false_claim(&self) -> bool {
        match self {
            Self::Statement(error) => error.is_false_claim(),
            other => matches!(other, Self::BrokenRule { .. } | Self::Unbalanced { .. }),
        }
    }
}

impl From<flock_segments::Error> for Error {
    fn from(error: flock_segments::Error) -> Self {
        flock_verifier::Error::from(error).into()
    }
}

impl From<flock_fold::Error> for Error {
    fn from(error: flock_fold::Error) -> Self {
        Self::Segments(error.into())
    }
}

impl From<flock_verifier::Error> for Error {
    fn from(error: flock_verifier::Error) -> Self {
        match error {
            flock_verifier::Error::Statement(error) => Self::Statement(error),
            flock_verifier::Error::Io(error) => Self::Io(error),
            other => Self::Segments(other),
        }
    }
}
