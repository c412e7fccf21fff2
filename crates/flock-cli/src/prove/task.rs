//! What every `prove` does once it has a statement: plan, prove into a draft, and report.

use flock_circuits::{Bristol, Claim, Error as StatementError, ItemWitness};
use flock_input::checksums;
use flock_prover::{Config, Error, Job, JobKey, Prover, Summary};

use super::plan::Plan;
use super::progress::Progress;
use super::{interrupt, job_key};
use crate::args::Options;
use crate::console;
use crate::failure::{Failure, Result};
use crate::output::Output;
use crate::report::Report;
use crate::source::Source;

/// The bytes in memory for each byte of a statement: its parsed form, its witness's bookkeeping, and
/// the file's header while it is made.
const STATEMENT_COPIES: u64 = 10;

pub(super) struct Task<'a> {
    options: &'a Options,
    output: Output,
    config: Config,
    key: Option<JobKey>,
    json: bool,
}

impl<'a> Task<'a> {
    pub(super) fn new(
        options: &'a Options,
        inputs: impl IntoIterator<Item = &'a Source>,
        json: bool,
    ) -> Result<Self> {
        Self::start(options, options.config.zk, inputs, json)
    }

    /// The same for a statement that is always proved in zero knowledge.
    pub(super) fn hiding(
        options: &'a Options,
        inputs: impl IntoIterator<Item = &'a Source>,
        json: bool,
    ) -> Result<Self> {
        Self::start(options, true, inputs, json)
    }

    fn start(
        options: &'a Options,
        hides: bool,
        inputs: impl IntoIterator<Item = &'a Source>,
        json: bool,
    ) -> Result<Self> {
        interrupt::listen();
        options.config.check(hides)?;
        let output = Output::new(&options.output, inputs.into_iter().chain(&options.job_key))?;
        let (config, key) =
            (options.config.get().with_zero_knowledge(hides), job_key::read(options, hides)?);
        if hides {
            console::withhold_quotes();
        }
        Ok(Self { options, output, config, key, json })
    }

    pub(super) fn output(&self) -> &Output {
        &self.output
    }

    /// Proves `claim`, whose witness takes `held` bytes of memory.
    pub(super) fn prove(
        mut self,
        claim: &Claim,
        circuit: Option<&Bristol>,
        witness: impl ItemWitness,
        held: u64,
    ) -> Result<()> {
        let Options { backend, shard, .. } = self.options;
        let (statement, backend) = (claim.compound(circuit)?, backend.unwrap_or_default());
        let config = self.config.for_statement(&*statement);
        if self.options.config.format.is_some_and(|asked| asked != config.format()) {
            let (kind, format) = (claim.kind(), config.format());
            return Err(Failure::error(format!("the kind `{kind}` needs format {format}")));
        }
        if claim.has_secrets() && !config.is_zero_knowledge() {
            console::note(
                "the secret inputs are not hidden: without --zk, the proof can show them",
            );
        }
        let held = held + STATEMENT_COPIES * claim.to_bytes().len() as u64;
        let plan = Plan::new(self.options, config, &*statement, held)?;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(plan.threads).build_global();
        pool.map_err(|error| format!("cannot start {} threads: {error}", plan.threads))?;

        let job = Job::new(config, &*statement).with_segment_size(plan.segment_size);
        let job = self.key.take().into_iter().fold(job, Job::with_job_key);
        let prover = Prover::new().with_backend(backend);
        let summary = self.write(claim, job.with_shard(*shard), prover, witness)?;

        let mut report =
            Report::new(claim, config, &summary).with_shard(*shard).with_circuit(circuit);
        report.backend = Some(backend.to_string());
        self.print(&report)
    }

    /// Runs the job in the draft that is named after it, so that the same command resumes it.
    fn write(
        &self,
        claim: &Claim,
        job: Job,
        prover: Prover,
        witness: impl ItemWitness,
    ) -> Result<Summary> {
        let draft = self.output.draft(&hex::encode(&job.header().digest()[..4]))?;
        interrupt::set_draft(draft.path().map(|path| (path, job.can_be_joined())));
        let was_begun = draft.file().metadata().is_ok_and(|metadata| metadata.len() > 0);
        let progress = Progress::new(job.header().cut().share(self.options.shard));
        let (segments, phases) = (progress.clone(), progress.clone());
        let job = job.with_observer(move |index| segments.start_segment(index));
        let prover = prover.with_observer(move |phase| phases.start_phase(phase));

        let outcome = job.resume(&prover, witness, draft.file());
        interrupt::set_draft(None);
        let has_segments = progress.finish() || was_begun;
        let error = match outcome {
            Ok(summary) => return draft.finish().map(|()| summary),
            Err(error) => error,
        };
        // After any other error, the segments so far may be of a witness that is no longer true.
        let is_io = matches!(error, Error::Io(_) | Error::Statement(StatementError::Reread { .. }));
        let resumes =
            is_io && has_segments && job.can_be_joined() && job.header().cut().segments() > 1;
        match draft.path().filter(|_| resumes) {
            Some(path) => {
                console::note(format!("the same command resumes from {}", path.display()))
            }
            None => draft.discard(),
        }
        Err(self.explain(error, claim))
    }

    /// The error, with the name of the file that it is about.
    fn explain(&self, error: Error, claim: &Claim) -> Failure {
        let place = match (&error, claim) {
            (Error::Io(_) | Error::OtherWitness, _) => Some(self.output.name().to_string()),
            (
                Error::Statement(
                    StatementError::Changed { message } | StatementError::Reread { message, .. },
                ),
                Claim::Hash(preimages),
            ) => preimages.messages()[*message].name().map(String::from),
            _ => None,
        };
        place.into_iter().fold(error.into(), Failure::at)
    }

    fn print(&self, report: &Report) -> Result<()> {
        if self.json {
            return console::print_json(report);
        }
        let outcome = format!("{}: {}", self.output.name(), report.figures());
        if let Claim::Hash(preimages) = report.statement {
            // Standard output is a checksum file, and nothing else.
            console::print(|out| checksums::write(out, preimages.messages()))?;
            console::note(format!("wrote {outcome}"));
            return Ok(());
        }
        console::print(|out| {
            report.write_statement(out)?;
            writeln!(out, "Wrote {outcome}")
        })
    }
}
