//! How far a proof has come.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use flock_prover::{Job, Phase, Prover, Shard};

/// The steps in one segment.
const STEPS: u64 = 100;

/// The work that is done, counting that of an earlier run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    steps: u64,
    segments: u64,
}

impl Progress {
    /// An estimate of the share that is done, from 0 to 1.
    pub fn fraction(self) -> f64 {
        self.steps as f64 / (STEPS * self.segments) as f64
    }

    /// The segments that are finished.
    pub fn finished(self) -> u64 {
        self.steps / STEPS
    }

    /// The segments to prove in all.
    pub fn segments(self) -> u64 {
        self.segments
    }
}

/// Makes `job` and `prover` tell `observer` of each segment and each phase.
pub(crate) fn watch(
    job: Job<'_>,
    prover: Prover,
    shard: Option<Shard>,
    observer: impl Fn(Progress) + Send + Sync + 'static,
) -> (Job<'_>, Prover) {
    let share = job.header().share(shard);
    let segments = share.end - share.start;
    let in_job = Arc::new((AtomicU64::new(0), move |steps| observer(Progress { steps, segments })));
    let in_prover = Arc::clone(&in_job);
    let job = job.with_observer(move |index| {
        let ((done, tell), steps) = (&*in_job, STEPS * (index - share.start));
        done.store(steps, Ordering::Relaxed);
        tell(steps);
    });
    // In format 2 each part of a statement goes through some of the phases again.
    let most = AtomicU64::new(0);
    let prover = prover.with_observer(move |phase| {
        let (done, tell) = &*in_prover;
        let steps = done.load(Ordering::Relaxed) + steps_before(phase);
        tell(most.fetch_max(steps, Ordering::Relaxed).max(steps));
    });
    (job, prover)
}

/// Makes `prover` tell `observer` how far it is in joining so many `proofs`. It verifies each, which is
/// quick, and then proves one node fewer than there are proofs. Each node counts as a segment.
pub(crate) fn watch_join(
    prover: Prover,
    proofs: usize,
    observer: impl Fn(Progress) + Send + Sync + 'static,
) -> Prover {
    let (started, proofs) = (AtomicU64::new(0), proofs as u64);
    prover.with_observer(move |_| {
        let nodes = started.fetch_add(1, Ordering::Relaxed).saturating_sub(proofs);
        observer(Progress { steps: STEPS * nodes, segments: proofs - 1 });
    })
}

/// How many of a segment's [`STEPS`] are usually done when `phase` starts.
fn steps_before(phase: Phase) -> u64 {
    match phase {
        Phase::Commit => 10,
        Phase::Glue => 40,
        Phase::Zerocheck => 45,
        Phase::Lincheck => 75,
        Phase::Open => 85,
        Phase::Done => STEPS,
        _ => 0,
    }
}
