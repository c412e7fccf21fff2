//! What every `prove` does around its task: check the options, prove into a draft, and report.

use flock_circuits::{Claim, Error as StatementError};
use flock_input::checksums;
use flock_prover::{Error, Fold, Summary};
use flock_report::{Report, Result, Source};
use flock_task::{Run, Task};

use super::progress::Bar;
use super::{interrupt, job_key};
use crate::args::Options;
use crate::console;
use crate::output::Output;

pub(super) struct Request {
    options: flock_task::Options,
    output: Output,
}

impl Request {
    pub(super) fn new<'a>(
        args: &'a Options,
        inputs: impl IntoIterator<Item = &'a Source>,
    ) -> Result<Self> {
        Self::start(args, args.config.zk, inputs)
    }

    /// The same for a statement that is always proved in zero knowledge.
    pub(super) fn hiding<'a>(
        args: &'a Options,
        inputs: impl IntoIterator<Item = &'a Source>,
    ) -> Result<Self> {
        Self::start(args, true, inputs)
    }

    fn start<'a>(
        args: &'a Options,
        hides: bool,
        inputs: impl IntoIterator<Item = &'a Source>,
    ) -> Result<Self> {
        interrupt::listen();
        let mut options = args.machine.set(args.config.options(hides)?);
        let output = Output::new(&args.output, inputs.into_iter().chain(&args.job_key))?;
        options.max_memory = args.max_memory;
        options.segment_size = args.segment_size;
        options.shard = args.shard;
        let choices = [(args.no_fold, Fold::Apart), (args.foldable, Fold::Foldable)];
        options.fold =
            choices.iter().find(|(is_asked, _)| *is_asked).map_or(Fold::Folded, |(_, fold)| *fold);
        options.check()?;
        options.job_key = job_key::read(args, hides)?;
        if hides {
            console::withhold_quotes();
        }
        Ok(Self { options, output })
    }

    pub(super) fn output(&self) -> &Output {
        &self.output
    }

    pub(super) fn prove(self, task: Task, json: bool) -> Result<()> {
        let Self { options, output } = self;
        let report = task.prove(options, &console::listener(), |run| write(run, &output))?;
        if json { console::print_json(&report) } else { print(&report, &output) }
    }
}

/// Runs the job in the draft that is named after it, so that the same command resumes it.
fn write(run: Run, output: &Output) -> Result<Summary> {
    let (claim, job) = (run.claim(), run.job());
    let draft = output.draft(&hex::encode(&job.header().digest()[..4]))?;
    interrupt::set_draft(draft.path().map(|path| (path, job.can_be_joined())));
    let can_resume = job.can_be_joined() && job.header().cut().segments() > 1;
    let was_begun = draft.file().metadata().is_ok_and(|metadata| metadata.len() > 0);

    let bar = Bar::new();
    let outcome = run.with_progress(bar.observer()).resume(draft.file());
    interrupt::set_draft(None);
    let has_segments = bar.finish() || was_begun;
    let error = match outcome {
        Ok(summary) => return draft.finish().map(|()| summary),
        Err(error) => error,
    };
    // After any other error, the segments so far may be of a witness that is no longer true.
    let is_io = matches!(error, Error::Io(_) | Error::Statement(StatementError::Reread { .. }));
    match draft.path().filter(|_| is_io && has_segments && can_resume) {
        Some(path) => console::note(format!("the same command resumes from {}", path.display())),
        None => draft.discard(),
    }
    let is_of_output = matches!(error, Error::Io(_) | Error::OtherWitness);
    let failure = flock_task::failure(error, Some(claim));
    Err(if is_of_output { failure.at(output.name()) } else { failure })
}

fn print(report: &Report, output: &Output) -> Result<()> {
    let outcome = format!("{}: {}", output.name(), report.figures());
    if let Claim::Hash(preimages) = report.statement() {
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
