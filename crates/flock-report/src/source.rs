//! Files, standard input, and bytes in memory.

use std::ffi::OsString;
use std::fmt;
use std::fs::{self, File};
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use flock_input::{Text, names};

use crate::{At, Listener, Result};

/// An input. It shows as the name by which its user knows it.
#[derive(Clone)]
pub struct Source(Place);

#[derive(Clone)]
enum Place {
    File(PathBuf),
    StandardInput,
    Memory { name: Arc<str>, is_label: bool, bytes: Shared },
}

#[derive(Clone)]
struct Shared(Arc<dyn AsRef<[u8]> + Send + Sync>);

impl AsRef<[u8]> for Shared {
    fn as_ref(&self) -> &[u8] {
        (*self.0).as_ref()
    }
}

/// An argument of a command line, where `-` is standard input.
impl From<OsString> for Source {
    fn from(name: OsString) -> Self {
        Self(if name == "-" { Place::StandardInput } else { Place::File(name.into()) })
    }
}

impl From<PathBuf> for Source {
    fn from(path: PathBuf) -> Self {
        Self(Place::File(path))
    }
}

impl Source {
    /// Bytes in memory, which only notes and failures call `name`.
    pub fn bytes(name: &str, bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Self {
        Self(Place::Memory { name: name.into(), is_label: false, bytes: Shared(Arc::new(bytes)) })
    }

    /// The same, but a statement records the name, as it does a file's.
    pub fn labelled(name: &str, bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Self {
        Self(Place::Memory { name: name.into(), is_label: true, bytes: Shared(Arc::new(bytes)) })
    }

    /// The file with these bytes for a name, even if that is `-`.
    pub fn named(name: Vec<u8>) -> Self {
        #[cfg(unix)]
        let name = <OsString as std::os::unix::ffi::OsStringExt>::from_vec(name);
        #[cfg(not(unix))]
        let name = String::from_utf8_lossy(&name).into_owned();
        PathBuf::from(name).into()
    }

    /// The file that this one means by `name`, which is found from its folder.
    pub fn beside(&self, name: &str) -> Self {
        self.path().and_then(Path::parent).unwrap_or(Path::new("")).join(name).into()
    }

    /// The path, if this is a file.
    pub fn path(&self) -> Option<&Path> {
        if let Place::File(path) = &self.0 { Some(path) } else { None }
    }

    /// The name that a statement records.
    pub fn label(&self) -> Option<String> {
        match &self.0 {
            Place::File(path) => Some(names::label(path.as_os_str().as_encoded_bytes())),
            Place::Memory { name, is_label: true, .. } => Some(name.to_string()),
            _ => None,
        }
    }

    /// The length of what can be read again: a regular file, or bytes in memory.
    pub fn length(&self) -> Option<u64> {
        match &self.0 {
            Place::Memory { bytes, .. } => Some(bytes.as_ref().len() as u64),
            _ => fs::metadata(self.path()?).ok().filter(fs::Metadata::is_file).map(|f| f.len()),
        }
    }

    /// Reads from the start, with a [pulse](Listener::pulse) at each read. Standard input opens once.
    pub fn open(&self, listener: &Listener) -> io::Result<Box<dyn Read + Send>> {
        static STDIN_IS_TAKEN: AtomicBool = AtomicBool::new(false);
        let listener = listener.clone();
        Ok(match &self.0 {
            Place::File(path) => Box::new(Pulsing(File::open(path)?, listener)),
            Place::Memory { bytes, .. } => Box::new(Pulsing(Cursor::new(bytes.clone()), listener)),
            Place::StandardInput if STDIN_IS_TAKEN.swap(true, Ordering::Relaxed) => {
                return Err(io::Error::other("`-` can stand for only one input"));
            }
            Place::StandardInput => Box::new(Pulsing(io::stdin(), listener)),
        })
    }

    /// Gives the text to `reader`. Its notes and its error get the name of the source.
    pub fn read<T>(
        &self,
        listener: &Listener,
        reader: impl FnOnce(Text) -> std::result::Result<T, flock_input::Error>,
    ) -> Result<T> {
        let text = Text::new(self.open(listener).at(self)?).with_length(self.length().unwrap_or(0));
        let note = |note| listener.note(format_args!("{self}: {note}"));
        text.and_then(|text| reader(text.with_notes(note).with_pulse(|| listener.pulse()))).at(self)
    }
}

struct Pulsing<R>(R, Listener);

impl<R: Read> Read for Pulsing<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.pulse();
        self.0.read(buffer)
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Place::File(path) => path.display().fmt(f),
            Place::StandardInput => f.pad("standard input"),
            Place::Memory { name, .. } => f.pad(name),
        }
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Source").field(&self.to_string()).finish()
    }
}
