//! A planned proof, which its caller directs into memory or into a file.

use std::fmt;
use std::fs::File;
use std::io::Write;

use flock_circuits::{Claim, Error as StatementError};
use flock_prover::{Error, Job, Prover, Shard, Summary};
use flock_report::{Failure, Listener, Result};

use crate::witness::AnyWitness;
use crate::{Progress, progress};

/// A [`Task`](crate::Task) with its plan.
pub struct Run<'a> {
    pub(crate) claim: &'a Claim,
    pub(crate) job: Job<'a>,
    pub(crate) shard: Option<Shard>,
    pub(crate) prover: Prover,
    pub(crate) witness: AnyWitness,
    pub(crate) listener: &'a Listener,
}

impl<'a> Run<'a> {
    /// The statement.
    pub fn claim(&self) -> &'a Claim {
        self.claim
    }

    /// The job, with its header.
    pub fn job(&self) -> &Job<'a> {
        &self.job
    }

    /// Calls `observer`, and gives the listener a pulse, at each phase of each segment.
    #[must_use]
    pub fn with_progress(self, observer: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        let listener = self.listener.clone();
        let (job, prover) = progress::watch(self.job, self.prover, self.shard, move |progress| {
            listener.pulse();
            observer(progress);
        });
        Self { job, prover, ..self }
    }

    /// Writes the whole proof.
    pub fn write(self, file: impl Write) -> Result<Summary> {
        let outcome = self.job.prove(&self.prover, self.witness, file);
        outcome.map_err(|error| failure(error, Some(self.claim)))
    }

    /// [Resumes](Job::resume) the proof in `file`. See [`failure`] for its error in words.
    pub fn resume(self, file: &File) -> std::result::Result<Summary, Error> {
        self.job.resume(&self.prover, self.witness, file)
    }
}

/// The prover's error in words, with the name of the message of `claim` that it is about.
pub fn failure(error: Error, claim: Option<&Claim>) -> Failure {
    let name = match (&error, claim) {
        (
            Error::Statement(
                StatementError::Changed { message } | StatementError::Reread { message, .. },
            ),
            Some(Claim::Hash(preimages)),
        ) => preimages.messages()[*message].name(),
        _ => None,
    };
    name.into_iter().fold(Failure::with_causes(error.is_false_claim(), &error), Failure::at)
}

impl fmt::Debug for Run<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Run").field("job", &self.job).finish_non_exhaustive()
    }
}
