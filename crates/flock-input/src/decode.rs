//! Turns text as any system saves it into UTF-8 with plain line feeds, as a stream.

use std::io::{self, BufRead, Read};

/// The bytes decoded at a time, which are whole units of every encoding.
const CHUNK: u64 = 1 << 16;

#[derive(Clone, Copy)]
struct Encoding {
    unit: usize,
    is_big_endian: bool,
}

impl Encoding {
    /// Goes by the byte-order mark, or else by the zeros around a first character that is ASCII.
    fn detect(start: &[u8]) -> Self {
        let (unit, is_big_endian) = match start {
            [0xff, 0xfe, 0, 0, ..] | [1..0x80, 0, 0, 0, ..] => (4, false),
            [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..0x80, ..] => (4, true),
            [0xff, 0xfe, ..] | [1..0x80, 0, ..] => (2, false),
            [0xfe, 0xff, ..] | [0, 1..0x80, ..] => (2, true),
            _ => (1, false),
        };
        Self { unit, is_big_endian }
    }

    /// The code unit in `bytes`, or the replacement character if they are too few.
    fn unit(self, bytes: &[u8]) -> u32 {
        let append = |value: u32, byte: &u8| value << 8 | u32::from(*byte);
        match (bytes.len() == self.unit, self.is_big_endian) {
            (true, true) => bytes.iter().fold(0, append),
            (true, false) => bytes.iter().rev().fold(0, append),
            (false, _) => char::REPLACEMENT_CHARACTER.into(),
        }
    }

    fn to_utf8(self, raw: Vec<u8>) -> Vec<u8> {
        let units = raw.chunks(self.unit).map(|bytes| self.unit(bytes));
        let text = match self.unit {
            1 => return raw,
            2 => String::from_utf16_lossy(&units.map(|unit| unit as u16).collect::<Vec<_>>()),
            _ => units.map(|u| char::from_u32(u).unwrap_or(char::REPLACEMENT_CHARACTER)).collect(),
        };
        text.into_bytes()
    }

    /// Whether `raw` ends between the halves of a surrogate pair.
    fn splits_a_character(self, raw: &[u8]) -> bool {
        self.unit == 2 && raw.last_chunk::<2>().is_some_and(|last| self.unit(last) >> 10 == 0x36)
    }
}

/// Whether text that begins with `start` is in UTF-16 or UTF-32.
pub(crate) fn is_wide(start: &[u8]) -> bool {
    Encoding::detect(start).unit > 1
}

pub(crate) struct Decoder<R> {
    reader: R,
    encoding: Option<Encoding>,
    keeps_returns: bool,
    follows_return: bool,
    decoded: io::Cursor<Vec<u8>>,
    /// How many more bytes the reader may give.
    allowance: u64,
}

impl<R: Read> Decoder<R> {
    /// Reading fails with [`io::ErrorKind::FileTooLarge`] after `limit` bytes.
    pub(crate) fn new(reader: R, limit: u64) -> Self {
        let decoded = io::Cursor::default();
        let (keeps_returns, follows_return) = (false, false);
        Self { reader, encoding: None, keeps_returns, follows_return, decoded, allowance: limit }
    }

    /// Leaves carriage returns as they are, for text in which they may be part of a name.
    pub(crate) fn keep_returns(self) -> Self {
        Self { keeps_returns: true, ..self }
    }

    pub(crate) fn into_inner(self) -> R {
        self.reader
    }

    /// Decodes the next chunk, and says whether there was one.
    fn advance(&mut self) -> io::Result<bool> {
        let (mut raw, is_first) = (Vec::new(), self.encoding.is_none());
        self.reader.by_ref().take(CHUNK).read_to_end(&mut raw)?;
        let encoding = *self.encoding.get_or_insert_with(|| Encoding::detect(&raw));
        if encoding.splits_a_character(&raw) {
            self.reader.by_ref().take(2).read_to_end(&mut raw)?;
        }
        let len = raw.len() as u64;
        self.allowance = self.allowance.checked_sub(len).ok_or(io::ErrorKind::FileTooLarge)?;

        let mut text = encoding.to_utf8(raw);
        while is_first && text.starts_with("\u{feff}".as_bytes()) {
            text.drain(..3);
        }
        if !self.keeps_returns && (self.follows_return || text.contains(&b'\r')) {
            text.retain_mut(|byte| {
                let follows_return = std::mem::replace(&mut self.follows_return, *byte == b'\r');
                let ends_pair = follows_return && *byte == b'\n';
                *byte = if *byte == b'\r' { b'\n' } else { *byte };
                !ends_pair
            });
        }
        self.decoded = io::Cursor::new(text);
        Ok(len > 0)
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.decoded.fill_buf()?.is_empty() && self.advance()? {}
        self.decoded.fill_buf()
    }

    fn consume(&mut self, len: usize) {
        self.decoded.consume(len);
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?;
        self.decoded.read(buffer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decode(bytes: &[u8], limit: u64) -> io::Result<String> {
        io::read_to_string(Decoder::new(bytes, limit))
    }

    #[test]
    fn every_encoding_and_line_end_gives_the_same_text_across_chunks() {
        // Seven units a line put a pair of surrogates, and CR LF, across some chunk's end.
        let text = "a\u{e9}\u{1f426}b\n".repeat(70_000);
        for (mark, end) in [("", "\r\n"), ("\u{feff}", "\r\n"), ("\u{feff}", "\r"), ("", "\n")] {
            let saved = format!("{mark}{}", text.replace('\n', end));
            let forms: [Vec<u8>; 5] = [
                saved.clone().into_bytes(),
                saved.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                saved.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                saved.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
                saved.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
            ];
            assert!(forms.iter().all(|form| decode(form, u64::MAX).unwrap() == text));
        }
    }

    #[test]
    fn neither_half_a_unit_nor_what_passes_the_limit_is_dropped_quietly() {
        assert_eq!(decode(b"a\0b", 3).unwrap(), "a\u{fffd}");
        assert_eq!(decode(b"abcd", 3).unwrap_err().kind(), io::ErrorKind::FileTooLarge);
    }
}
