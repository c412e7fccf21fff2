//! The one reader of text inputs.

use std::fmt;
use std::io::{self, BufRead, BufReader, Read};

use serde::de::DeserializeOwned;

use crate::decode::Decoder;
use crate::error::{Error, Result, refuse};
use crate::limits::{FILE_BYTES, LINE_BYTES};

/// A text in any Unicode encoding, with any line ends, which a reader is about to read.
pub struct Text<'a> {
    decoder: Decoder<Box<dyn Read + 'a>>,
    notes: Notes<'a>,
}

/// Where remarks about a text go.
pub(crate) type Notes<'a> = Box<dyn FnMut(String) + 'a>;

impl<'a> Text<'a> {
    /// The text that `reader` gives. Notes are dropped.
    pub fn new(reader: impl Read + 'a) -> Self {
        Self { decoder: Decoder::new(Box::new(reader), FILE_BYTES), notes: Box::new(drop) }
    }

    /// Refuses at once a text whose length in bytes is known, and is past the limit.
    pub fn with_length(self, bytes: u64) -> Result<Self> {
        let too_large = || io::Error::from(io::ErrorKind::FileTooLarge).into();
        if bytes > FILE_BYTES { Err(too_large()) } else { Ok(self) }
    }

    /// Calls `notes` with a sentence about each thing that a reader skips or leaves unchecked.
    #[must_use]
    pub fn with_notes(self, notes: impl FnMut(String) + 'a) -> Self {
        Self { notes: Box::new(notes), ..self }
    }

    /// Whether the text starts as a JSON array or object does.
    pub(crate) fn is_json(&mut self) -> Result<bool> {
        Ok(matches!(self.decoder.fill_buf()?.trim_ascii_start(), [b'[' | b'{', ..]))
    }

    /// Calls `visit` with the number and the text of each line, and adds the line to its errors.
    ///
    /// Bytes that are not UTF-8 become U+FFFD, which no value may contain but a title may.
    pub fn lines(self, mut visit: impl FnMut(u64, &str) -> Result<()>) -> Result<()> {
        self.noted_lines(|number, line, _| visit(number, line))
    }

    pub(crate) fn noted_lines(
        mut self,
        mut visit: impl FnMut(u64, &str, &mut Notes) -> Result<()>,
    ) -> Result<()> {
        let mut line = Vec::new();
        for number in 1.. {
            line.clear();
            if self.decoder.by_ref().take(LINE_BYTES + 1).read_until(b'\n', &mut line)? == 0 {
                break;
            }
            let line = line.strip_suffix(b"\n").unwrap_or(&line);
            let visited = check(line).and_then(|()| {
                // Joining files leaves their byte-order marks at the starts of lines.
                let line = String::from_utf8_lossy(line);
                visit(number, line.trim_start_matches('\u{feff}'), &mut self.notes)
            });
            visited.map_err(|error| error.at_line(number))?;
        }
        Ok(())
    }

    /// The whole text.
    pub(crate) fn into_string(mut self) -> Result<String> {
        let mut bytes = Vec::new();
        self.decoder.read_to_end(&mut bytes)?;
        String::from_utf8(bytes).map_err(|error| {
            let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            let line = 1 + valid.iter().filter(|&&byte| byte == b'\n').count();
            Error::from(String::from("save the file as UTF-8")).at_line(line as u64)
        })
    }

    /// The text as JSON, read as a stream.
    pub(crate) fn json<T: DeserializeOwned>(self) -> Result<T> {
        Ok(serde_json::from_reader(BufReader::new(self.decoder))?)
    }
}

fn check(line: &[u8]) -> Result<()> {
    if line.len() as u64 > LINE_BYTES {
        refuse!(Limit, "a line may have at most {}MiB", LINE_BYTES >> 20);
    }
    if line.contains(&0) {
        refuse!(Malformed, "this is not text: it has a zero byte");
    }
    Ok(())
}

impl fmt::Debug for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Text").finish_non_exhaustive()
    }
}
