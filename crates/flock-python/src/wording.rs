//! The libraries' notes and failures, as Python's users get them.

use std::io;

use flock_report::{Failure, rename_flags, words};
use pyo3::{PyErr, import_exception};

import_exception!(flock_snark, InputError);
import_exception!(flock_snark, Rejected);

/// The flags that messages name, and that are keyword arguments here.
const FLAGS: &str = "bit-order circuit columns depth end foldable format ignore-missing max-memory \
    no-fold radix require-zk root scheme segment-size start threads zk";

#[derive(Clone, Copy)]
pub(crate) struct Wording {
    /// Whether the inputs are secret, so that no message may quote them.
    pub(crate) hides: bool,
}

impl Wording {
    pub(crate) fn message(self, message: &str) -> String {
        let is_keyword = |flag: &str| FLAGS.split_whitespace().any(|known| known == flag);
        let message =
            rename_flags(message, |flag| is_keyword(flag).then(|| flag.replace('-', "_")));
        if self.hides { words::without_quotes(&message) } else { message }
    }

    pub(crate) fn exception(self, failure: &Failure) -> PyErr {
        let message = self.message(&failure.to_string());
        match failure.io_kind() {
            _ if failure.is_rejection() => Rejected::new_err(message),
            Some(kind) => io::Error::new(kind, message).into(),
            None => InputError::new_err(message),
        }
    }
}
