//! How a statement is to be proved.

use flock_prover::{Backend, Config, Fold, Format, JobKey, Shard, Unfoldable};
use flock_report::{Failure, Result};

use crate::Size;

/// The options of `flock-snark prove`, with its defaults. Start from [`default`](Self::default), and
/// set the fields.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The profile, the scheme, its hash, and whether to hide.
    pub config: Config,
    /// The format, if the statement may not choose it.
    pub format: Option<Format>,
    /// The instruction set.
    pub backend: Backend,
    /// The most threads. By default, [the machine's](flock_machine::threads).
    pub threads: Option<usize>,
    /// The memory to fill. By default, what proves fastest.
    pub max_memory: Option<Size>,
    /// The items in each segment. By default, as many as fit in that memory.
    pub segment_size: Option<u64>,
    /// What becomes of the segments' proofs. A foldable proof needs a segment size.
    pub fold: Fold,
    /// The share of the segments to prove, into a part.
    pub shard: Option<Shard>,
    /// The secret that the shards and the resumed runs of a zero-knowledge proof share.
    pub job_key: Option<JobKey>,
}

impl Options {
    /// The most threads that may be asked for.
    pub const MAX_THREADS: usize = 1024;

    /// A pool of its threads.
    pub fn pool(&self) -> Result<rayon::ThreadPool> {
        crate::plan::pool(self.threads.unwrap_or_else(flock_machine::threads))
    }

    /// Refuses options that rule each other out, which needs no input to see.
    pub fn check(&self) -> Result<()> {
        if self.config.is_zero_knowledge() && self.format == Some(Format::One) {
            return Err(Failure::error("format 1 cannot hide: zero knowledge needs --format 2"));
        }
        if self.threads.is_some_and(|threads| !(1..=Self::MAX_THREADS).contains(&threads)) {
            return Err(format!("--threads must be from 1 to {}", Self::MAX_THREADS).into());
        }
        if self.segment_size == Some(0) {
            return Err(Failure::error("--segment-size must be at least 1"));
        }
        if self.fold == Fold::Foldable && self.format == Some(Format::One) {
            return Err(Failure::error("format 1 cannot fold: --foldable needs --format 2"));
        }
        if self.fold == Fold::Foldable && !self.config.with_format(Format::Two).can_fold() {
            return Err(format!("--foldable: {}", Unfoldable::Scheme).into());
        }
        if self.fold == Fold::Foldable && self.segment_size.is_none() {
            return Err(Failure::error(
                "--foldable needs --segment-size, the same for all proofs to join",
            ));
        }
        self.config.check().map_err(Failure::error)
    }
}
