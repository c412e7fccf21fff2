//! The one reader of text inputs.

use std::io::{self, BufRead, BufReader, Read};

use serde::de::DeserializeOwned;

use super::Source;
use super::decode::Decoder;
use crate::failure::{At, Failure, Result};
use crate::size::Size;

/// The most bytes in a text file.
const FILE_BYTES: u64 = 2 << 30;
/// The most bytes in a line, except in JSON and circuits.
const LINE_BYTES: u64 = 64 << 20;

/// A text file in any Unicode encoding, with any line ends.
///
/// In lines, bytes that are not UTF-8 become U+FFFD, which no value may contain but a title may.
pub(crate) struct Text<'a> {
    source: &'a Source,
    decoder: Decoder<Box<dyn Read>>,
}

impl<'a> Text<'a> {
    pub(crate) fn open(source: &'a Source) -> Result<Self> {
        if source.len().is_some_and(|len| len > FILE_BYTES) {
            return Err(explain(io::ErrorKind::FileTooLarge.into()).at(source));
        }
        Ok(Self { source, decoder: Decoder::new(source.open().at(source)?, FILE_BYTES) })
    }

    pub(crate) fn source(&self) -> &'a Source {
        self.source
    }

    /// Whether the text starts as a JSON array or object does.
    pub(crate) fn is_json(&mut self) -> Result<bool> {
        let start = self.decoder.fill_buf().map_err(explain).at(self.source)?;
        Ok(matches!(start.trim_ascii_start(), [b'[' | b'{', ..]))
    }

    /// Calls `visit` with the number and the text of each line. Its errors get the file and the line.
    pub(crate) fn lines(mut self, mut visit: impl FnMut(u64, &str) -> Result<()>) -> Result<()> {
        let mut line = Vec::new();
        for number in 1.. {
            line.clear();
            let read = self.decoder.by_ref().take(LINE_BYTES + 1).read_until(b'\n', &mut line);
            if read.map_err(explain).at(self.source)? == 0 {
                break;
            }
            let line = line.strip_suffix(b"\n").unwrap_or(&line);
            let visited = if line.len() as u64 > LINE_BYTES {
                Err(Failure::error(format!("a line may have at most {}", Size(LINE_BYTES))))
            } else if line.contains(&0) {
                Err(Failure::error("this is not text: it has a zero byte"))
            } else {
                // Joining files leaves their byte-order marks at the starts of lines.
                visit(number, String::from_utf8_lossy(line).trim_start_matches('\u{feff}'))
            };
            visited.at(format_args!("{}: line {number}", self.source))?;
        }
        Ok(())
    }

    /// The whole text.
    pub(crate) fn into_string(mut self) -> Result<String> {
        let mut bytes = Vec::new();
        self.decoder.read_to_end(&mut bytes).map_err(explain).at(self.source)?;
        String::from_utf8(bytes).map_err(|error| {
            let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            let line = 1 + valid.iter().filter(|&&byte| byte == b'\n').count();
            Failure::error(format!("line {line}: save the file as UTF-8")).at(self.source)
        })
    }

    /// The text as JSON, read as a stream.
    pub(crate) fn json<T: DeserializeOwned>(self) -> Result<T> {
        serde_json::from_reader(BufReader::new(self.decoder)).at(self.source)
    }
}

fn explain(error: io::Error) -> Failure {
    match error.kind() {
        io::ErrorKind::FileTooLarge => {
            Failure::error(format!("a text file may have at most {}", Size(FILE_BYTES)))
        }
        _ => error.into(),
    }
}

impl From<serde_json::Error> for Failure {
    fn from(error: serde_json::Error) -> Self {
        if error.is_io() { explain(error.into()) } else { Self::error(error) }
    }
}
