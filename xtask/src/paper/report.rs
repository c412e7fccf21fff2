//! `results.json`, which is both the evaluation's record and the state from which it resumes.

use std::path::Path;
use std::{env, fs};

use anyhow::{Context, Result};
use flock_verifier::HashKind;
use serde::{Deserialize, Serialize};

use super::plan::Plan;
use crate::bench::{Case, Hash, Record};
use crate::files;
use crate::machine::Machine;

const FILE: &str = "results.json";
const PREVIOUS: &str = "previous.json";

/// An evaluation, finished or not.
#[derive(Serialize, Deserialize)]
pub(crate) struct Report {
    pub(super) machine: Machine,
    /// The digest of the measuring program, which tells apart two edits of one commit.
    build: String,
    pub(super) plan: Plan,
    pub(super) complete: bool,
    pub(super) warnings: Vec<String>,
    pub(super) skipped: Vec<String>,
    pub(crate) records: Vec<Record>,
}

impl Report {
    /// Takes up an unfinished run in `folder` of the same plan, program and machine. Any other
    /// results there are moved aside.
    pub(super) fn resume_or_start(folder: &Path, plan: Plan) -> Result<Self> {
        let program = env::current_exe().and_then(fs::read).context("cannot read this program")?;
        let (machine, build) = (Machine::detect(), hex::encode(HashKind::Blake3.digest(&program)));
        let path = folder.join(FILE);
        if path.exists() {
            let resumes = |old: &Self| {
                !old.complete && (&old.machine, &old.build, &old.plan) == (&machine, &build, &plan)
            };
            if let Some(old) = serde_json::from_str(&files::read(&path)?).ok().filter(resumes) {
                eprintln!("Resuming the run in {}", folder.display());
                return Ok(Self { skipped: Vec::new(), ..old });
            }
            let previous = folder.join(PREVIOUS);
            fs::rename(&path, &previous).with_context(|| path.display().to_string())?;
            eprintln!("The earlier results are now {}", previous.display());
        }
        let (warnings, skipped, records) = Default::default();
        Ok(Self { machine, build, plan, complete: false, warnings, skipped, records })
    }

    /// Replaces the file in one step, so that an interruption leaves it whole.
    pub(super) fn save(&self, folder: &Path) -> Result<()> {
        let (draft, path) = (folder.join("results.tmp"), folder.join(FILE));
        files::write(&draft, serde_json::to_string_pretty(self)? + "\n")?;
        fs::rename(draft, &path).with_context(|| format!("cannot write {}", path.display()))
    }

    /// Prints and records `warning`, unless it has been given.
    pub(super) fn warn(&mut self, warning: &str) {
        if !self.warnings.iter().any(|given| given == warning) {
            eprintln!("warning: {warning}");
            self.warnings.push(warning.to_owned());
        }
    }

    /// The record of `case`, unless it was skipped or is still to run.
    pub(super) fn find(&self, case: &Case) -> Option<&Record> {
        self.records.iter().find(|record| record.case == *case)
    }

    /// The batches of one hash on so many threads, smallest first.
    pub(super) fn sweep(&self, hash: Hash, threads: usize) -> impl Iterator<Item = &Record> {
        self.plan.sweep(hash, threads).filter_map(|case| self.find(&case))
    }

    /// The batch with the highest throughput.
    pub(super) fn best(&self, hash: Hash, threads: usize) -> Option<&Record> {
        self.sweep(hash, threads).max_by(|a, b| a.throughput().total_cmp(&b.throughput()))
    }
}
