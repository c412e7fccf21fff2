//! What is done with any statement: plan, prove in a pool of threads, and report.

use std::fmt;

use flock_circuits::{Bristol, Claim, ItemWitness};
use flock_prover::{Fold, Format, Job, Prover, Summary};
use flock_report::{Failure, Listener, Report, Result};

use crate::plan::{self, Plan};
use crate::witness::AnyWitness;
use crate::{Options, Run};

/// The bytes in memory for each byte of a statement: its parsed form, its witness's bookkeeping, and
/// the file's header while it is made.
const STATEMENT_COPIES: u64 = 10;

/// A built-in statement and its witness, ready to be proved.
pub struct Task {
    pub(crate) claim: Claim,
    pub(crate) circuit: Option<Bristol>,
    witness: AnyWitness,
    /// The bytes of memory that the witness takes.
    held: u64,
}

impl Task {
    pub(crate) fn new(
        claim: impl Into<Claim>,
        witness: impl ItemWitness + Send + 'static,
        held: u64,
    ) -> Self {
        Self { claim: claim.into(), circuit: None, witness: AnyWitness(Box::new(witness)), held }
    }

    /// Plans the proof, and calls `write` on a thread of its own pool to make it.
    pub fn prove(
        self,
        mut options: Options,
        listener: &Listener,
        write: impl FnOnce(Run) -> Result<Summary> + Send,
    ) -> Result<Report> {
        options.check()?;
        let Self { claim, circuit, witness, held } = self;
        let statement = claim.compound(circuit.as_ref())?;
        let least =
            if options.fold == Fold::Foldable { Format::Two } else { options.config.format() };
        let config =
            options.config.with_format(options.format.unwrap_or(least)).for_statement(&*statement);
        if options.format.is_some_and(|asked| asked != config.format()) {
            let (kind, format) = (claim.kind(), config.format());
            return Err(Failure::error(format!("the kind `{kind}` needs format {format}")));
        }
        if claim.has_secrets() && !config.is_zero_knowledge() {
            listener
                .note("the secret inputs are not hidden: without --zk, the proof can show them");
        }
        let held = held + STATEMENT_COPIES * claim.to_bytes().len() as u64;
        let plan = Plan::new(&options, config, (&*statement, &witness), held, listener)?;

        let (shard, key, compound) = (options.shard, options.job_key.take(), &*statement);
        let summary = plan::pool(plan.threads)?.install(|| {
            let job = Job::new(config, compound).with_segment_size(plan.segment_size);
            let job =
                key.into_iter().fold(job.with_fold(plan.fold).with_shard(shard), Job::with_job_key);
            job.unfoldable().iter().filter(|_| plan.fold == Fold::Folded).for_each(|reason| {
                listener.note(format!("the segments stay apart: {reason}"));
            });
            let prover = Prover::new().with_backend(options.backend);
            write(Run { claim: &claim, job, shard, prover, witness, listener })
        })?;
        drop(statement);
        let report = Report::new(claim, config, &summary).with_shard(shard);
        Ok(report.with_circuit(circuit.as_ref()).with_backend(options.backend))
    }
}

impl fmt::Debug for Task {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Task").field("claim", &self.claim).finish_non_exhaustive()
    }
}
