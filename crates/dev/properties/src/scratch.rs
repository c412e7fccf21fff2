//! Bytes as a file, which is all that the command line's readers take.

use std::io::{Seek, Write};

use tempfile::NamedTempFile;

use crate::input::Source;

thread_local! {
    static FILE: NamedTempFile = NamedTempFile::new().expect("a temporary file");
}

/// A file with these contents, until the thread's next call.
pub(crate) fn file(bytes: &[u8]) -> Source {
    FILE.with(|named| {
        let mut file = named.as_file();
        file.rewind().unwrap();
        file.write_all(bytes).unwrap();
        file.set_len(bytes.len() as u64).unwrap();
        named.path().as_os_str().to_owned().into()
    })
}
