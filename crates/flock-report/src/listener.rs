//! What a front end hears while a request runs.

use std::fmt::{self, Display};
use std::sync::Arc;

/// Takes the notes of a request, and its pulse. By default both are dropped.
#[derive(Clone)]
pub struct Listener {
    notes: Arc<dyn Fn(String) + Send + Sync>,
    pulse: Arc<dyn Fn() + Send + Sync>,
}

impl Listener {
    /// Calls `notes` with a sentence about each thing that is skipped, chosen or left unchecked.
    pub fn new(notes: impl Fn(String) + Send + Sync + 'static) -> Self {
        Self { notes: Arc::new(notes), pulse: Arc::new(|| ()) }
    }

    /// Calls `pulse` between the steps of long work, from any thread. To stop the work, it may unwind.
    #[must_use]
    pub fn with_pulse(self, pulse: impl Fn() + Send + Sync + 'static) -> Self {
        Self { pulse: Arc::new(pulse), ..self }
    }

    /// Passes a note on.
    pub fn note(&self, note: impl Display) {
        (self.notes)(note.to_string());
    }

    /// Says that the work is between two steps.
    pub fn pulse(&self) {
        (self.pulse)();
    }
}

impl Default for Listener {
    fn default() -> Self {
        Self::new(drop)
    }
}

impl fmt::Debug for Listener {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Listener").finish_non_exhaustive()
    }
}
