//! Chooses the segment size and the number of threads for a memory budget.

use flock_circuits::Statement;
use flock_prover::Footprint;

use crate::args::Options;
use crate::failure::{Failure, Result};
use crate::size::Size;
use crate::{console, machine};

/// The prover's budget where the machine's memory is unknown, or must not decide the cut.
const FIXED_BUDGET: u64 = 1 << 30;

pub(super) struct Plan {
    pub(super) segment_size: u64,
    pub(super) threads: usize,
}

impl Plan {
    /// The process already holds `held` bytes, which must follow from the statement alone.
    pub(super) fn new(options: &Options, statement: &dyn Statement, held: u64) -> Result<Self> {
        let footprint = Footprint::new(options.config.get(), statement);
        let budget = match (options.max_memory, options.shard, options.segment_size) {
            (Some(Size(budget)), ..) => budget,
            (None, Some(_), None) => held + FIXED_BUDGET.max(footprint.bytes(1)),
            (None, ..) => machine::memory().map_or(held + FIXED_BUDGET, |memory| memory / 2),
        };
        let room = budget.saturating_sub(held);
        let segment_size = options.segment_size.or(footprint.segment_size(room)).unwrap_or(1);
        if footprint.bytes(segment_size) > room {
            let what = match options.segment_size {
                Some(size) => format!("segments of {size} instances"),
                None => "even the smallest segment".into(),
            };
            let (budget, needed) = (Size(budget), Size(held + footprint.bytes(segment_size)));
            return Err(Failure::error(format!(
                "a budget of {budget} is too small for {what}: that needs --max-memory {needed}"
            )));
        }

        let wanted = options.threads.map_or_else(machine::threads, usize::from);
        let threads = wanted.min(footprint.threads(segment_size, room));
        if threads < wanted {
            console::note(format!("the memory budget has room for {threads} of {wanted} threads"));
        }
        Ok(Self { segment_size, threads })
    }
}
