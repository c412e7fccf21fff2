//! The crate's error.

use std::{fmt, io};

use crate::limits;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Returns an error of a kind, with a formatted reason.
macro_rules! refuse {
    ($kind:ident, $($reason:tt)+) => {
        return Err($crate::Error::new($crate::ErrorKind::$kind, format_args!($($reason)+)))
    };
}
pub(crate) use refuse;

/// Why an input is refused. It shows as a sentence that names the line, if any, and the cause.
#[derive(Debug)]
pub struct Error {
    kind: ErrorKind,
    line: Option<u64>,
    reason: String,
}

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input could not be read.
    Io,
    /// It is in no form that the reader knows, or lacks something.
    Malformed,
    /// It has two meanings. The message says what settles them.
    Ambiguous,
    /// It is past a [limit](crate::limits).
    Limit,
    /// It is well formed, but what it claims is false.
    FalseClaim,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, reason: impl fmt::Display) -> Self {
        Self { kind, line: None, reason: reason.to_string() }
    }

    pub(crate) fn at_line(self, line: u64) -> Self {
        Self { line: self.line.or(Some(line)), ..self }
    }

    /// The same, of a text that starts on this `line` of its file.
    pub(crate) fn on_line(self, line: u64) -> Self {
        Self { line: Some(line + self.line.map_or(0, |own| own - 1)), ..self }
    }

    pub(crate) fn about(self, what: impl fmt::Display) -> Self {
        Self { reason: format!("{what}: {}", self.reason), ..self }
    }

    pub(crate) fn limit(what: &str, found: u64, limit: u64) -> Result<()> {
        if found > limit {
            refuse!(Limit, "there may be at most {limit} {what}");
        }
        Ok(())
    }

    /// The class.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The line where the fault is, if that is known, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.line
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.line.iter().try_for_each(|line| write!(f, "line {line}: "))?;
        f.write_str(&self.reason)
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        if error.kind() != io::ErrorKind::FileTooLarge {
            return Self::new(ErrorKind::Io, error);
        }
        let most = limits::FILE_BYTES >> 30;
        Self::new(ErrorKind::Limit, format_args!("a text file may have at most {most}GiB"))
    }
}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        if error.is_io() {
            io::Error::from(error).into()
        } else {
            Self::new(ErrorKind::Malformed, error)
        }
    }
}

impl From<flock_circuits::Error> for Error {
    fn from(error: flock_circuits::Error) -> Self {
        let kind = match error {
            flock_circuits::Error::Limit { .. } => ErrorKind::Limit,
            _ if error.is_false_claim() => ErrorKind::FalseClaim,
            _ => ErrorKind::Malformed,
        };
        Self::new(kind, error)
    }
}
