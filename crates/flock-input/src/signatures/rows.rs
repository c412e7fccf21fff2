//! Cuts a stream of JSON into its objects, whether they follow each other or are in arrays.

use std::io::BufRead;

use serde::de::IgnoredAny;

use crate::error::{Error, ErrorKind, Result, refuse};
use crate::limits::LINE_BYTES;

pub(super) struct Rows<R> {
    reader: R,
    line: u64,
    is_in_array: bool,
}

impl<R: BufRead> Rows<R> {
    pub(super) fn new(reader: R) -> Self {
        Self { reader, line: 1, is_in_array: false }
    }

    /// The next object's first line, and its text.
    pub(super) fn next(&mut self) -> Result<Option<(u64, String)>> {
        if !self.find_object().map_err(|error| error.at_line(self.line))? {
            return Ok(None);
        }
        let line = self.line;
        let text = self.object().map_err(|error| error.at_line(line))?;
        self.line += text.matches('\n').count() as u64;
        serde_json::from_str::<IgnoredAny>(&text).map_err(|error| {
            let reason = error.to_string();
            let reason = reason.split(" at line ").next().unwrap_or_default();
            Error::new(ErrorKind::Malformed, reason).at_line(line + error.line() as u64 - 1)
        })?;
        Ok(Some((line, text)))
    }

    /// Passes over what may stand between rows, and says whether another follows.
    fn find_object(&mut self) -> Result<bool> {
        loop {
            match (self.reader.fill_buf()?.first(), self.is_in_array) {
                (Some(b'{'), _) => return Ok(true),
                (None, false) => return Ok(false),
                (None, true) => refuse!(Malformed, "the file ends inside its array"),
                (Some(b'['), false) | (Some(b']'), true) => self.is_in_array ^= true,
                (Some(b'\n'), _) => self.line += 1,
                // Joined files leave byte-order marks, and DOS leaves 0x1a.
                (Some(b' ' | b'\t' | b',' | 0xef | 0xbb | 0xbf | 0x1a), _) => {}
                _ => refuse!(Malformed, "expected a JSON object for each signature"),
            }
            self.reader.consume(1);
        }
    }

    /// Reads to the brace that closes the next one.
    fn object(&mut self) -> Result<String> {
        let (mut bytes, mut depth, mut is_quoted, mut is_escaped) =
            (Vec::new(), 0u64, false, false);
        loop {
            let chunk = self.reader.fill_buf()?;
            if chunk.is_empty() {
                refuse!(Malformed, "the file ends inside the row that starts here");
            }
            let last = chunk.iter().position(|&byte| {
                match byte {
                    _ if std::mem::take(&mut is_escaped) => {}
                    b'\\' => is_escaped = true,
                    b'"' => is_quoted ^= true,
                    b'{' if !is_quoted => depth += 1,
                    b'}' if !is_quoted => depth -= 1,
                    // No string goes on over a line, so the parser has an error to name.
                    b'\n' if is_quoted => return true,
                    _ => {}
                }
                depth == 0
            });
            let len = last.map_or(chunk.len(), |last| last + 1);
            bytes.extend_from_slice(&chunk[..len]);
            self.reader.consume(len);
            Error::limit("bytes in a row", bytes.len() as u64, LINE_BYTES)?;
            if last.is_some() {
                // A stray byte in a value that is read is no hex, and in a file's name finds no file.
                return Ok(String::from_utf8_lossy(&bytes).into_owned());
            }
        }
    }
}
