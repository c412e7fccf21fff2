//! Why a request fails, in words for its user.

use std::fmt::{self, Display};
use std::io;

/// A value or a [`Failure`].
pub type Result<T> = std::result::Result<T, Failure>;

/// A sentence that names the place and the cause of an error, and the error's class.
#[derive(Debug)]
pub struct Failure {
    is_rejection: bool,
    io_kind: Option<io::ErrorKind>,
    message: String,
}

impl Failure {
    /// Bad usage, a bad input file, or a limit passed.
    pub fn error(message: impl Display) -> Self {
        Self { is_rejection: false, io_kind: None, message: message.to_string() }
    }

    /// A proof that does not hold, or a false claim.
    pub fn rejection(message: impl Display) -> Self {
        Self { is_rejection: true, ..Self::error(message) }
    }

    /// `error` and all its sources, as a rejection or not.
    pub fn with_causes(is_rejection: bool, error: &(dyn std::error::Error + 'static)) -> Self {
        let causes = || std::iter::successors(Some(error), |error| error.source());
        let io_kind = causes().find_map(|cause| cause.downcast_ref().map(io::Error::kind));
        let message = Vec::from_iter(causes().map(ToString::to_string)).join(": ");
        Self { is_rejection, io_kind, message }
    }

    /// The same failure, said of a file or a line.
    #[must_use]
    pub fn at(self, place: impl Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }

    /// Whether a proof does not hold, or a claim is false.
    pub fn is_rejection(&self) -> bool {
        self.is_rejection
    }

    /// What went wrong, if it was reading or writing.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.io_kind
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Failure {}

impl From<flock_input::Error> for Failure {
    fn from(error: flock_input::Error) -> Self {
        match error.kind() {
            flock_input::ErrorKind::Io => io::Error::other(error).into(),
            kind => Self::with_causes(kind == flock_input::ErrorKind::FalseClaim, &error),
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self { io_kind: Some(error.kind()), ..Self::error(error) }
    }
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self::error(message)
    }
}

impl From<flock_circuits::Error> for Failure {
    fn from(error: flock_circuits::Error) -> Self {
        Self::with_causes(error.is_false_claim(), &error)
    }
}

impl From<flock_verifier::Error> for Failure {
    fn from(error: flock_verifier::Error) -> Self {
        match error {
            flock_verifier::Error::Io(error) => error.into(),
            other => Self::with_causes(true, &other),
        }
    }
}

/// Says where an error is.
pub trait At<T> {
    /// The error as a failure [at](Failure::at) `place`.
    fn at(self, place: impl Display) -> Result<T>;
}

impl<T, E: Into<Failure>> At<T> for std::result::Result<T, E> {
    fn at(self, place: impl Display) -> Result<T> {
        self.map_err(|error| error.into().at(place))
    }
}
