//! Does long work on another thread, while the caller's thread waits without the interpreter.
//!
//! Python sees a signal only on its main thread, and between two of its own instructions. So the caller
//! wakes often to look for one, and is also where notes are logged and progress is reported: no
//! Python code runs on any thread of ours. An exception sets a flag, and the work unwinds at its next
//! pulse, which frees and wipes its memory as an error would.

use std::panic::resume_unwind;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use flock_report::{Listener, Result};
use flock_task::Progress;
use pyo3::prelude::*;

use crate::wording::Wording;

/// How long the caller sleeps between two looks for a signal.
const NAP: Duration = Duration::from_millis(20);

/// How long an exception waits for the work to unwind. A longer step ends in the background.
const PATIENCE: Duration = Duration::from_secs(1);

/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

enum Event {
    Note(String),
    Progress(f64),
}

/// The work's end of the line. The caller knows that the work is over when no copy is left.
pub(crate) struct Line {
    pub(crate) listener: Listener,
    events: Sender<Event>,
}

impl Line {
    pub(crate) fn progress(&self) -> impl Fn(Progress) + Send + Sync + use<> {
        let events = self.events.clone();
        // The last fold comes after the last segment, so only the end of the work is told as 1.
        move |progress| _ = events.send(Event::Progress(progress.fraction().min(0.999)))
    }
}

/// Runs `work`. The fractions that `progress` is called with rise, and end in 1 if the work succeeds.
pub(crate) fn run<T: Send + 'static>(
    py: Python,
    wording: Wording,
    progress: Option<Bound<PyAny>>,
    work: impl FnOnce(&Line) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let ((events, mut receiver), is_stopped) = (mpsc::channel(), Arc::new(AtomicBool::new(false)));
    let (notes, stop) = (events.clone(), Arc::clone(&is_stopped));
    let listener =
        Listener::new(move |note| _ = notes.send(Event::Note(note))).with_pulse(move || {
            if stop.load(Ordering::Relaxed) {
                // Unlike `panic!`, this prints nothing.
                resume_unwind(Box::new(()));
            }
        });
    let thread = thread::Builder::new().name("flock".into()).stack_size(STACK_BYTES);
    let thread = thread.spawn(move || work(&Line { listener, events }))?;

    let mut reported = f64::NEG_INFINITY;
    let mut tell = |event| match (event, &progress) {
        (Event::Note(note), _) => {
            let logger = py.import("logging")?.call_method1("getLogger", ("flock_snark",))?;
            logger.call_method1("warning", ("%s", wording.message(&note))).map(drop)
        }
        (Event::Progress(fraction), Some(progress)) if fraction > reported => {
            reported = fraction;
            progress.call1((fraction,)).map(drop)
        }
        _ => Ok(()),
    };
    if let Err(exception) = listen(py, &mut receiver, &mut tell) {
        is_stopped.store(true, Ordering::Relaxed);
        let deadline = Instant::now() + PATIENCE;
        let left = move || deadline.saturating_duration_since(Instant::now());
        py.detach(move || while receiver.recv_timeout(left()).is_ok() {});
        return Err(exception);
    }
    let outcome = py.detach(|| thread.join()).unwrap_or_else(|panic| resume_unwind(panic));
    let value = outcome.map_err(|failure| wording.exception(&failure))?;
    tell(Event::Progress(1.0)).map(|()| value)
}

/// Passes events on until the work is over, or Python raises an exception.
fn listen(
    py: Python,
    receiver: &mut Receiver<Event>,
    mut tell: impl FnMut(Event) -> PyResult<()>,
) -> PyResult<()> {
    loop {
        py.check_signals()?;
        let receiver = &mut *receiver;
        match py.detach(move || receiver.recv_timeout(NAP)) {
            Ok(event) => tell(event)?,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        }
    }
}
