//! The crate's error.

use std::io;
use std::ops::Range;

use crate::Unconstrained;

/// Why a statement, a circuit file or a witness is refused. Entries are counted from 0, lines from 1.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Something is larger than its stated limit.
    #[error("{found} {what} is past the limit of {limit}")]
    Limit {
        /// What was counted.
        what: &'static str,
        /// How many there are.
        found: u64,
        /// How many there may be.
        limit: u64,
    },
    /// The statement has none of what it is about.
    #[error("a statement needs at least one {0}")]
    Empty(&'static str),
    /// Something has the wrong size.
    #[error("expected {expected} {what}, found {found}")]
    Size {
        /// What was counted.
        what: &'static str,
        /// How many there must be.
        expected: u64,
        /// How many there are.
        found: u64,
    },
    /// No hash, scheme or kind has this name.
    #[error("unknown {what} {name:?}")]
    UnknownName {
        /// What was to be named.
        what: &'static str,
        /// The name given.
        name: String,
    },
    /// The statement's parts do not fit together, or its bytes are not the encoding of one.
    #[error("malformed statement: {0}")]
    Malformed(&'static str),
    /// A range of bytes is not within its message.
    #[error("the range {}..{} passes the end of the message, which has {length} bytes", range.start, range.end)]
    #[non_exhaustive]
    PastTheEnd {
        /// The range.
        range: Range<u64>,
        /// The message's length.
        length: u64,
    },
    /// Under zero knowledge, a count or a hint depends on the witness.
    #[error(
        "zero knowledge needs each elastic part padded to its worst case, and the statement's own hints"
    )]
    NotPadded,
    /// The statement is false, which needs no proof to see.
    #[error("the statement is false: {0}")]
    False(&'static str),
    /// A Merkle path does not put its leaf at its index under the root.
    #[error("path {path} is false: {reason}")]
    FalsePath {
        /// The path's place in the list.
        path: usize,
        /// What is wrong with it.
        reason: &'static str,
    },
    /// A signature, or what it is about, is invalid.
    #[error("signature {index} is invalid: {reason}")]
    FalseSignature {
        /// The signature's place in the list.
        index: usize,
        /// What is wrong with it.
        reason: String,
    },
    /// A Bristol file is malformed or too large.
    #[error("line {line}: {reason}")]
    Bristol {
        /// Where the fault is.
        line: usize,
        /// What it is.
        reason: String,
    },
    /// An input or output of a Bristol circuit is absent or has an unusable value.
    #[error("{side} {index} {reason}")]
    Value {
        /// `input` or `output`.
        side: &'static str,
        /// Which of them.
        index: usize,
        /// What is wrong with it.
        reason: String,
    },
    /// A `circuit` statement came without its circuit.
    #[error("the statement is about a circuit, which was not supplied")]
    CircuitMissing,
    /// The circuit supplied has another digest than the statement names.
    #[error("the statement is about another circuit than the one supplied")]
    CircuitMismatch,
    /// A statement of several circuits was asked for as a [`Statement`](crate::Statement).
    #[error("the statement has several circuits: take it with `Claim::compound`")]
    SeveralCircuits,
    /// A message could not be read.
    #[error("cannot read a message")]
    Read(#[source] io::Error),
    /// A message could not be opened or read for its witness.
    #[error("cannot read message {message} again")]
    Reread {
        /// The message's place in the list.
        message: usize,
        /// The reader's error.
        source: io::Error,
    },
    /// A message no longer has the length and digest in the statement.
    #[error("message {message} has changed since its digest was computed")]
    Changed {
        /// The message's place in the list.
        message: usize,
    },
    /// A buffer of records ends inside a record.
    #[error("{found} bytes are not whole records of {record} bytes")]
    PartialRecord {
        /// The length of one record.
        record: usize,
        /// The length of the buffer.
        found: usize,
    },
    /// A witness was asked for more records than its statement has instances.
    #[error("the witness has no more records")]
    Exhausted,
    /// A witness has more records than its statement has instances.
    #[error("the witness has {records} records, but the statement has only {instances} instances")]
    #[non_exhaustive]
    Surplus {
        /// How many records there are.
        records: u64,
        /// How many instances there are.
        instances: u64,
    },
    /// A [`Witness`](crate::Witness) cannot say how many records of an elastic part some items have.
    #[error(
        "part {part} is elastic, so its witness must be an `ItemWitness`, or else know its length \
         and be proved in one segment"
    )]
    #[non_exhaustive]
    Elastic {
        /// The part.
        part: usize,
    },
    /// The rules of a range lack a row of the whole statement that reaches it.
    #[error(
        "the statement's `rules({asked:?})` leaves out the row on {row}, so a proof in these \
         segments would not enforce it; return all the rules for any range"
    )]
    DroppedRow {
        /// The range.
        asked: Range<u64>,
        /// The row's terms, in words.
        row: String,
    },
    /// The rules of a range have a row that those of the whole statement lack.
    #[error("the statement's `rules({asked:?})` has a row on {row} that the whole statement lacks")]
    #[non_exhaustive]
    ForeignRow {
        /// The range.
        asked: Range<u64>,
        /// The row's terms, in words.
        row: String,
    },
    /// [`relation`](crate::Statement::relation) is overridden to ask for this, which no proof enforces.
    #[error(
        "the statement's `relation` has {0}, but a proof enforces only its `circuit`, `count` and `rules`"
    )]
    OtherRelation(String),
    /// The prover could choose these inputs, which are not declared secret.
    #[error("these are neither constrained nor declared secret: {}", excerpt(.0))]
    Unconstrained(Vec<Unconstrained>),
    /// The circuit or the rules were refused.
    #[error(transparent)]
    Relation(#[from] flock_r1cs::Error),
}

/// The first few of `all`.
fn excerpt(all: &[Unconstrained]) -> String {
    const SHOWN: usize = 4;
    let more = (all.len() > SHOWN).then(|| format!("and {} more", all.len() - SHOWN));
    Vec::from_iter(all.iter().take(SHOWN).map(ToString::to_string).chain(more)).join("; ")
}

impl Error {
    /// [`PastTheEnd`](Self::PastTheEnd).
    pub fn past_the_end(range: Range<u64>, length: u64) -> Self {
        Self::PastTheEnd { range, length }
    }

    /// Whether the input was well formed, but what it claims is false.
    pub fn is_false_claim(&self) -> bool {
        matches!(
            self,
            Self::False(_)
                | Self::FalsePath { .. }
                | Self::FalseSignature { .. }
                | Self::Relation(
                    flock_r1cs::Error::BrokenRule { .. }
                        | flock_r1cs::Error::Mismatch(_)
                        | flock_r1cs::Error::Unmatched(_)
                )
        )
    }

    /// Refuses more than `limit` of `what`.
    pub fn limit(what: &'static str, found: u64, limit: u64) -> Result<(), Self> {
        if found > limit { Err(Self::Limit { what, found, limit }) } else { Ok(()) }
    }

    /// Refuses any number of `what` but the `expected` one.
    pub fn size(what: &'static str, expected: u64, found: usize) -> Result<(), Self> {
        let found = found as u64;
        if found == expected { Ok(()) } else { Err(Self::Size { what, expected, found }) }
    }

    /// Refuses a statement with no `what`.
    pub fn nonempty(what: &'static str, found: u64) -> Result<(), Self> {
        if found == 0 { Err(Self::Empty(what)) } else { Ok(()) }
    }

    /// The error for an unknown `name`, of which it keeps only enough to recognise.
    pub fn unknown(what: &'static str, name: &str) -> Self {
        Self::UnknownName { what, name: name.chars().take(40).collect() }
    }
}
