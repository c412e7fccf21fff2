//! Files and standard input.

use std::ffi::OsString;
use std::fmt;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use flock_input::{Text, names};

use crate::console;
use crate::failure::{At, Result};

/// A file, or standard input if its name is `-`.
#[derive(Clone, Debug)]
pub(crate) struct Source(Option<PathBuf>);

impl From<OsString> for Source {
    fn from(name: OsString) -> Self {
        Self((name != "-").then(|| name.into()))
    }
}

impl From<PathBuf> for Source {
    fn from(path: PathBuf) -> Self {
        Self(Some(path))
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.as_deref().unwrap_or(Path::new("standard input")).display().fmt(f)
    }
}

impl Source {
    /// The file with these bytes for a name, even if that is `-`.
    pub(crate) fn named(name: Vec<u8>) -> Self {
        #[cfg(unix)]
        let name = <OsString as std::os::unix::ffi::OsStringExt>::from_vec(name);
        #[cfg(not(unix))]
        let name = String::from_utf8_lossy(&name).into_owned();
        PathBuf::from(name).into()
    }

    /// The file that this one means by `name`, which is found from its folder.
    pub(crate) fn beside(&self, name: &str) -> Self {
        self.path().and_then(Path::parent).unwrap_or(Path::new("")).join(name).into()
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        self.0.as_deref()
    }

    pub(crate) fn open(&self) -> io::Result<Box<dyn Read>> {
        static STDIN_IS_TAKEN: AtomicBool = AtomicBool::new(false);
        match &self.0 {
            Some(path) => Ok(Box::new(File::open(path)?)),
            None if STDIN_IS_TAKEN.swap(true, Ordering::Relaxed) => {
                Err(io::Error::other("`-` can stand for only one input"))
            }
            None => Ok(Box::new(io::stdin().lock())),
        }
    }

    /// Gives the text to `reader`. Its notes and its error get the name of the file.
    pub(crate) fn read<T>(
        &self,
        reader: impl FnOnce(Text) -> std::result::Result<T, flock_input::Error>,
    ) -> Result<T> {
        let text = Text::new(self.open().at(self)?).with_length(self.len().unwrap_or(0));
        let note = |note| console::note(format_args!("{self}: {note}"));
        text.and_then(|text| reader(text.with_notes(note))).at(self)
    }

    /// The name that a statement records.
    pub(crate) fn label(&self) -> Option<String> {
        self.0.as_ref().map(|path| names::label(path.as_os_str().as_encoded_bytes()))
    }

    /// The length of a regular file.
    pub(crate) fn len(&self) -> Option<u64> {
        fs::metadata(self.0.as_ref()?).ok().filter(fs::Metadata::is_file).map(|file| file.len())
    }

    /// Whether this is the file with that canonical path.
    pub(crate) fn is_at(&self, canonical: &Path) -> bool {
        self.0.as_ref().and_then(|path| path.canonicalize().ok()).is_some_and(|p| p == canonical)
    }
}
