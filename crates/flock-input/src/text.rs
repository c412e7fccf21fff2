//! The one reader of text inputs.

use std::fmt;
use std::io::{self, BufRead, Read};

use crate::decode::Decoder;
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::json::File;
use crate::limits::{FILE_BYTES, LINE_BYTES};

/// A text in any Unicode encoding, with any line ends, which a reader is about to read.
pub struct Text<'a> {
    decoder: Decoder<Box<dyn Read + 'a>>,
    pub(crate) notes: Notes<'a>,
    pub(crate) pulse: Box<dyn Fn() + 'a>,
    pub(crate) columns: Vec<String>,
}

/// Where remarks about a text go.
pub(crate) type Notes<'a> = Box<dyn FnMut(String) + 'a>;

impl<'a> Text<'a> {
    /// The text that `reader` gives. Notes are dropped.
    pub fn new(reader: impl Read + 'a) -> Self {
        let decoder = Decoder::new(Box::new(reader) as _, FILE_BYTES);
        Self { decoder, notes: Box::new(drop), pulse: Box::new(|| ()), columns: Vec::new() }
    }

    /// Refuses at once a text whose length in bytes is known, and is past the limit.
    pub fn with_length(self, bytes: u64) -> Result<Self> {
        let too_large = || io::Error::from(io::ErrorKind::FileTooLarge).into();
        if bytes > FILE_BYTES { Err(too_large()) } else { Ok(self) }
    }

    /// Calls `notes` with a sentence about each thing that a reader skips, chooses or leaves unchecked.
    #[must_use]
    pub fn with_notes(self, notes: impl FnMut(String) + 'a) -> Self {
        Self { notes: Box::new(notes), ..self }
    }

    /// Calls `pulse` now and then while a reader computes for long from a short text.
    #[must_use]
    pub fn with_pulse(self, pulse: impl Fn() + 'a) -> Self {
        Self { pulse: Box::new(pulse), ..self }
    }

    /// Reads from a table, or from a JSON array of objects, just the columns with these names, in this
    /// order. With none, the header decides.
    #[must_use]
    pub fn with_columns(self, names: &[impl AsRef<str>]) -> Self {
        Self { columns: names.iter().map(|name| name.as_ref().into()).collect(), ..self }
    }

    /// Calls `visit` with the number and the text of each line, and adds the line to its errors.
    ///
    /// Bytes that are not UTF-8 become U+FFFD, which no value may contain but a title may.
    pub fn lines(mut self, mut visit: impl FnMut(u64, &str) -> Result<()>) -> Result<()> {
        self.read_lines(|number, line, _| visit(number, &String::from_utf8_lossy(line)))
    }

    pub(crate) fn read_lines(
        &mut self,
        mut visit: impl FnMut(u64, &[u8], &mut Notes) -> Result<()>,
    ) -> Result<()> {
        let mut line = Vec::new();
        for number in 1.. {
            line.clear();
            if self.decoder.by_ref().take(LINE_BYTES + 1).read_until(b'\n', &mut line)? == 0 {
                break;
            }
            let mut line = line.strip_suffix(b"\n").unwrap_or(&line);
            let visited = check(line).and_then(|()| {
                // Joining files leaves their byte-order marks at the starts of lines.
                while let Some(rest) = line.strip_prefix("\u{feff}".as_bytes()) {
                    line = rest;
                }
                visit(number, line, &mut self.notes)
            });
            visited.map_err(|error| error.at_line(number))?;
        }
        Ok(())
    }

    /// Leaves carriage returns in the lines. Nothing may have been read yet.
    pub(crate) fn keep_returns(self) -> Self {
        Self { decoder: self.decoder.keep_returns(), ..self }
    }

    /// The bytes as they are. Nothing may have been read yet.
    pub(crate) fn into_reader(self) -> impl Read + 'a {
        self.decoder.into_inner()
    }

    /// Some of the text from its first character that is not a space, without consuming any.
    pub(crate) fn start(&mut self) -> Result<&[u8]> {
        Ok(self.decoder.fill_buf()?.trim_ascii_start())
    }

    /// The whole text, if it starts as a JSON array or object does.
    pub(crate) fn read_json(&mut self) -> Result<Option<File>> {
        let is_json = matches!(self.start()?, [b'[' | b'{', ..]);
        is_json.then(|| self.read_string().map(File::new)).transpose()
    }

    /// The whole text.
    pub(crate) fn read_string(&mut self) -> Result<String> {
        let mut bytes = Vec::new();
        self.decoder.read_to_end(&mut bytes)?;
        String::from_utf8(bytes).map_err(|error| {
            let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            let line = 1 + valid.iter().filter(|&&byte| byte == b'\n').count();
            Error::new(ErrorKind::Malformed, "save the file as UTF-8").at_line(line as u64)
        })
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
        f.debug_struct("Text").field("columns", &self.columns).finish_non_exhaustive()
    }
}
