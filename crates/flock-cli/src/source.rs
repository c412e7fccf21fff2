//! Files and standard input, and reading them more than once.

use std::cell::RefCell;
use std::ffi::OsString;
use std::fmt;
use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;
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

/// A list of byte strings to read one at a time, as often as needed, in little memory.
///
/// Regular files are opened again. All else is copied into one temporary file, which has no name.
#[derive(Default)]
pub(crate) struct Rereader {
    entries: Vec<Entry>,
    copies: Option<RefCell<BufWriter<File>>>,
    copied: u64,
}

enum Entry {
    File(Source),
    Copy(Range<u64>),
}

impl Rereader {
    /// Appends the contents of `source`.
    pub(crate) fn add(&mut self, source: &Source) -> io::Result<()> {
        if source.len().is_none() {
            return self.copy(source.open()?);
        }
        self.entries.push(Entry::File(source.clone()));
        Ok(())
    }

    /// Appends all that `reader` gives.
    pub(crate) fn copy(&mut self, mut reader: impl Read) -> io::Result<()> {
        let failed = |error: io::Error| {
            let directory = std::env::temp_dir();
            io::Error::other(format!("cannot copy it into {}: {error}", directory.display()))
        };
        let copies = match &mut self.copies {
            Some(copies) => copies,
            none => none.insert(BufWriter::new(tempfile::tempfile().map_err(failed)?).into()),
        };
        let start = self.copied;
        self.copied += io::copy(&mut reader, copies.get_mut()).map_err(failed)?;
        self.entries.push(Entry::Copy(start..self.copied));
        Ok(())
    }

    /// Reads entry `index` from its start.
    pub(crate) fn open(&self, index: usize) -> io::Result<Box<dyn Read + '_>> {
        match &self.entries[index] {
            Entry::File(source) => Ok(source.open()?),
            Entry::Copy(range) => {
                let copies = self.copies.as_ref().expect("a copy has its file");
                Ok(Box::new(Window { copies, range: range.clone() }))
            }
        }
    }
}

/// The unread bytes of one copy.
struct Window<'a> {
    copies: &'a RefCell<BufWriter<File>>,
    range: Range<u64>,
}

impl Read for Window<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.range.is_empty() {
            return Ok(0);
        }
        let mut copies = self.copies.borrow_mut();
        copies.flush()?;
        let file = copies.get_mut();
        file.seek(SeekFrom::Start(self.range.start))?;
        let len = file.take(self.range.end - self.range.start).read(buffer)?;
        self.range.start += len as u64;
        // The next copy is appended at the cursor.
        file.seek(SeekFrom::End(0)).map(|_| len)
    }
}
