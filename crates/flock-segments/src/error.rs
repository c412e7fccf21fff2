//! The crate's error.

/// Why a segment has no relation.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The statement is malformed, past a limit, or plainly false.
    #[error(transparent)]
    Statement(#[from] flock_statement::Error),
    /// The crossing values given are not one of the right width for each row.
    #[error("crossing values do not fit their rows")]
    Unfit,
    /// A row has different crossing values at the two ends of a segment that it only passes over.
    #[error("a crossing value changes in a segment that has no term of its row")]
    Changed,
}

impl From<flock_r1cs::Error> for Error {
    fn from(error: flock_r1cs::Error) -> Self {
        Self::Statement(error.into())
    }
}
