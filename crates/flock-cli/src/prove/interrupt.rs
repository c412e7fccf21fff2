//! Ctrl-C, which says how to go on.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::console;

/// The draft being written, and whether the next run would take it up.
static DRAFT: Mutex<Option<(PathBuf, bool)>> = Mutex::new(None);

/// From now on Ctrl-C ends the process with a note, unless it was started to ignore that.
pub(super) fn listen() {
    _ = ctrlc::try_set_handler(|| {
        let advice = match &*DRAFT.lock().unwrap_or_else(PoisonError::into_inner) {
            Some((draft, true)) => format!("the same command resumes from {}", draft.display()),
            Some((draft, false)) => {
                _ = std::fs::remove_file(draft);
                "nothing is saved: with --zk, only a run that has --job-key can be resumed".into()
            }
            None => "nothing new is saved: the same command starts again, or resumes".into(),
        };
        console::tell("\ninterrupted", &advice);
        // What a shell reports for a process that this signal has ended.
        std::process::exit(130)
    });
}

pub(super) fn set_draft(draft: Option<(&Path, bool)>) {
    *DRAFT.lock().unwrap_or_else(PoisonError::into_inner) =
        draft.map(|(path, resumes)| (path.into(), resumes));
}
