//! The progress bar, which shows only on a terminal.

use std::ops::Range;
use std::time::Duration;

use flock_prover::Phase;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::console;

/// The steps of the bar in one segment.
const STEPS: u64 = 100;

#[derive(Clone)]
pub(super) struct Progress {
    bar: ProgressBar,
    segments: Range<u64>,
}

impl Progress {
    pub(super) fn new(segments: Range<u64>) -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {percent:>3}% {elapsed}, {eta} left");
        let bar = ProgressBar::new(STEPS * (segments.end - segments.start))
            .with_style(style.expect("the template is valid"))
            .with_finish(ProgressFinish::AndClear);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(200));
        }
        Self { bar, segments }
    }

    pub(super) fn start_segment(&self, index: u64) {
        let done = index - self.segments.start;
        let is_resumed = done > 0 && self.bar.position() == 0;
        self.bar.set_position(done * STEPS);
        if is_resumed {
            self.bar.reset_eta();
            let all = self.segments.end - self.segments.start;
            self.bar.suspend(|| console::note(format!("resuming after {done} of {all} segments")));
        }
    }

    /// Moves on by the usual share of the phase that has just ended. The shares make up [`STEPS`].
    pub(super) fn start_phase(&self, phase: Phase) {
        self.bar.inc(match phase {
            Phase::Commit | Phase::Open => 10,
            Phase::Glue | Phase::Lincheck => 30,
            Phase::Zerocheck => 5,
            Phase::Done => 15,
            _ => 0,
        });
    }

    /// Takes the bar off the screen, and says whether any segment was finished, now or earlier.
    pub(super) fn finish(self) -> bool {
        let has_segments = self.bar.position() >= STEPS;
        self.bar.finish_and_clear();
        has_segments
    }
}
