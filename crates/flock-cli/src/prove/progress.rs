//! The progress bar, which shows only on a terminal.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use flock_task::Progress;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::console;

/// The steps of the bar, which are fine enough for the time left to be estimated from them.
const STEPS: u64 = 1 << 32;

pub(super) struct Bar {
    bar: ProgressBar,
    last: Arc<Mutex<Option<Progress>>>,
}

impl Bar {
    pub(super) fn new() -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {percent:>3}% {elapsed}, {eta} left");
        let bar = ProgressBar::new(STEPS)
            .with_style(style.expect("the template is valid"))
            .with_finish(ProgressFinish::AndClear);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(200));
        }
        Self { bar, last: Arc::default() }
    }

    /// What moves the bar, and says so if the run starts where an earlier one stopped.
    pub(super) fn observer(&self) -> impl Fn(Progress) + Send + Sync + use<> {
        let (bar, last) = (self.bar.clone(), Arc::clone(&self.last));
        move |progress| {
            let before = last.lock().unwrap_or_else(PoisonError::into_inner).replace(progress);
            bar.set_position((progress.fraction() * STEPS as f64) as u64);
            let (done, all) = (progress.finished(), progress.segments());
            if before.is_none() && done > 0 {
                bar.reset_eta();
                bar.suspend(|| console::note(format!("resuming after {done} of {all} segments")));
            }
        }
    }

    /// Takes the bar off the screen, and says whether any segment was finished, now or earlier.
    pub(super) fn finish(self) -> bool {
        self.bar.finish_and_clear();
        let last = self.last.lock().unwrap_or_else(PoisonError::into_inner);
        last.is_some_and(|progress| progress.finished() > 0)
    }
}
