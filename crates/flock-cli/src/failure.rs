//! Why a command fails, which decides its exit status.

use std::fmt::Display;

pub(crate) type Result<T> = std::result::Result<T, Failure>;

#[derive(Debug)]
pub(crate) struct Failure {
    is_rejection: bool,
    message: String,
}

impl Failure {
    /// Bad usage, a bad input file, a limit passed or an I/O error.
    pub(crate) fn error(message: impl Display) -> Self {
        Self { is_rejection: false, message: message.to_string() }
    }

    /// A proof that does not hold, or a false claim.
    pub(crate) fn rejection(message: impl Display) -> Self {
        Self { is_rejection: true, message: message.to_string() }
    }

    fn with_causes(is_rejection: bool, error: &dyn std::error::Error) -> Self {
        let causes = std::iter::successors(Some(error), |error| error.source());
        Self { is_rejection, message: causes.map(|e| e.to_string()).collect::<Vec<_>>().join(": ") }
    }

    /// The same failure, said of a file or a line.
    pub(crate) fn at(self, place: impl Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }

    pub(crate) fn is_rejection(&self) -> bool {
        self.is_rejection
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.message)
    }
}

impl From<flock_input::Error> for Failure {
    fn from(error: flock_input::Error) -> Self {
        Self::with_causes(error.kind() == flock_input::ErrorKind::FalseClaim, &error)
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        Self::error(error)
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

impl From<flock_prover::Error> for Failure {
    fn from(error: flock_prover::Error) -> Self {
        Self::with_causes(error.is_false_claim(), &error)
    }
}

impl From<flock_verifier::Error> for Failure {
    fn from(error: flock_verifier::Error) -> Self {
        Self::with_causes(!matches!(error, flock_verifier::Error::Io(_)), &error)
    }
}

/// Says where an error is.
pub(crate) trait At<T> {
    fn at(self, place: impl Display) -> Result<T>;
}

impl<T, E: Into<Failure>> At<T> for std::result::Result<T, E> {
    fn at(self, place: impl Display) -> Result<T> {
        self.map_err(|error| error.into().at(place))
    }
}
