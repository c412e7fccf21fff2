//! Reading inputs more than once, even those that are no files.

use std::fmt;
use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use flock_report::{Listener, Source};
use zeroize::Zeroizing;

/// A list of byte strings to read one at a time, as often as needed, in little memory.
///
/// Regular files and bytes in memory are opened again. All else is copied into one encrypted file.
pub struct Rereader {
    entries: Vec<Entry>,
    copies: Option<Arc<Mutex<Spool>>>,
    copied: u64,
    listener: Listener,
}

enum Entry {
    Source(Source),
    Copy(Range<u64>),
}

impl Rereader {
    /// An empty list, whose sources give `listener` a pulse.
    pub fn new(listener: &Listener) -> Self {
        Self { entries: Vec::new(), copies: None, copied: 0, listener: listener.clone() }
    }

    /// Appends the contents of `source`.
    pub fn add(&mut self, source: &Source) -> io::Result<()> {
        if source.length().is_none() {
            return self.copy(source.open(&self.listener)?);
        }
        self.entries.push(Entry::Source(source.clone()));
        Ok(())
    }

    /// Appends all that `reader` gives.
    pub fn copy(&mut self, mut reader: impl Read) -> io::Result<()> {
        let failed = |error: io::Error| {
            let directory = std::env::temp_dir();
            io::Error::other(format!("cannot copy it into {}: {error}", directory.display()))
        };
        let copies = match &mut self.copies {
            Some(copies) => copies,
            none => none.insert(Arc::new(Spool::new().map_err(failed)?.into())),
        };
        let start = self.copied;
        self.copied +=
            io::copy(&mut reader, &mut Appender { spool: &mut lock(copies), len: start })
                .map_err(failed)?;
        self.entries.push(Entry::Copy(start..self.copied));
        Ok(())
    }

    /// Reads entry `index` from its start.
    pub fn open(&self, index: usize) -> io::Result<Box<dyn Read + Send>> {
        match &self.entries[index] {
            Entry::Source(source) => source.open(&self.listener),
            Entry::Copy(range) => {
                let copies = self.copies.clone().expect("a copy has its file");
                Ok(Box::new(Window { copies, range: range.clone() }))
            }
        }
    }
}

impl fmt::Debug for Rereader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rereader").field("entries", &self.entries.len()).finish_non_exhaustive()
    }
}

fn lock(spool: &Mutex<Spool>) -> MutexGuard<'_, Spool> {
    spool.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The unread bytes of one copy.
struct Window {
    copies: Arc<Mutex<Spool>>,
    range: Range<u64>,
}

impl Read for Window {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.range.is_empty() {
            return Ok(0);
        }
        let mut copies = lock(&self.copies);
        copies.file.flush()?;
        let file = copies.file.get_mut();
        file.seek(SeekFrom::Start(self.range.start))?;
        let len = file.take(self.range.end - self.range.start).read(buffer)?;
        // The next copy is appended at the cursor.
        file.seek(SeekFrom::End(0))?;
        copies.scramble(self.range.start, &mut buffer[..len]);
        self.range.start += len as u64;
        Ok(len)
    }
}

/// A temporary file with no name. Its blocks may outlive the process on disk, so it holds its bytes
/// XORed with BLAKE3's output under a key that only this process has.
struct Spool {
    file: BufWriter<File>,
    stream: Zeroizing<blake3::OutputReader>,
}

impl Spool {
    fn new() -> io::Result<Self> {
        let mut key = Zeroizing::new([0; 32]);
        getrandom::fill(&mut *key).map_err(|error| io::Error::other(error.to_string()))?;
        let stream = Zeroizing::new(blake3::Hasher::new_keyed(&key)).finalize_xof().into();
        Ok(Self { file: BufWriter::new(tempfile::tempfile()?), stream })
    }

    /// Encrypts or decrypts the `bytes` that lie at `position`.
    fn scramble(&mut self, position: u64, bytes: &mut [u8]) {
        let mut pad = [0; 1024];
        self.stream.set_position(position);
        for bytes in bytes.chunks_mut(pad.len()) {
            self.stream.fill(&mut pad[..bytes.len()]);
            bytes.iter_mut().zip(&pad).for_each(|(byte, pad)| *byte ^= pad);
        }
    }
}

/// Appends to a spool that has `len` bytes.
struct Appender<'a> {
    spool: &'a mut Spool,
    len: u64,
}

impl Write for Appender<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut bytes = bytes.to_vec();
        self.spool.scramble(self.len, &mut bytes);
        self.len += bytes.len() as u64;
        self.spool.file.write_all(&bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.spool.file.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn copies_read_back_and_are_not_on_disk_in_the_clear() {
        let (mut rereader, texts) =
            (Rereader::new(&Listener::default()), [vec![b'a'; 20_001], vec![b'b'; 77]]);
        texts.iter().for_each(|text| rereader.copy(&text[..]).unwrap());
        for index in [1, 0] {
            let mut read = Vec::new();
            rereader.open(index).unwrap().read_to_end(&mut read).unwrap();
            assert_eq!(read, texts[index]);
        }
        let mut spool = lock(rereader.copies.as_ref().unwrap());
        let (file, mut stored) = (spool.file.get_mut(), Vec::new());
        file.rewind().and_then(|()| file.read_to_end(&mut stored)).unwrap();
        assert_eq!(stored.len(), 20_078);
        assert!(stored.windows(8).all(|window| window != b"aaaaaaaa" && window != b"bbbbbbbb"));
    }
}
