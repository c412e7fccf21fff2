//! File names, which are any bytes, and lists of them.
//!
//! A statement's names are UTF-8. A byte that is not becomes U+0000 and two hex digits there. No
//! file's name has that character, so no two names get the same label, and valid ones stay as they are.

use std::fmt::Write;
use std::io::Read;

use flock_circuits::limits::{MESSAGES, NAME_BYTES};

use crate::Text;
use crate::decode::{self, Decoder};
use crate::error::{Error, Result, refuse};
use crate::json::File;
use crate::limits::FILE_BYTES;

/// What a statement calls the file with this name.
pub fn label(name: &[u8]) -> String {
    let mut label = String::new();
    for chunk in name.utf8_chunks() {
        label.push_str(chunk.valid());
        chunk.invalid().iter().for_each(|byte| _ = write!(label, "\0{byte:02x}"));
    }
    label
}

/// The name that a [`label`] stands for.
pub fn bytes(label: &str) -> Vec<u8> {
    let mut pieces = label.split('\0');
    let mut name = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        // Only bytes past ASCII are ever escaped, so no label can smuggle in a line end.
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte @ 0x80..) => name.extend([byte].iter().chain(&piece.as_bytes()[2..])),
            _ => name.extend([0].iter().chain(piece.as_bytes())),
        }
    }
    name
}

/// The one of `all` whose `name` is `given`. Case, dashes and underscores do not matter, so `SHA-256`
/// is `sha256`.
pub fn choose<T: Copy>(all: &[T], name: impl Fn(T) -> &'static str, given: &str) -> Option<T> {
    // OpenSSL says SHA2-256.
    let plain =
        |name: &str| name.to_ascii_lowercase().replace("sha2-", "sha").replace(['-', '_'], "");
    all.iter().copied().find(|&item| plain(name(item)) == plain(given))
}

/// Reads a list of names: one on each line, separated by zero bytes, or as a JSON array.
pub fn list(text: Text) -> Result<Vec<Vec<u8>>> {
    let mut raw = Vec::new();
    text.into_reader().take(FILE_BYTES + 1).read_to_end(&mut raw)?;
    Error::limit("bytes", raw.len() as u64, FILE_BYTES)?;
    // Names of one letter between zeros look like UTF-16, but have no mark and no line end.
    let has_line_end = raw.chunks(2).any(|unit| matches!(unit, b"\n\0" | b"\0\n"));
    let is_wide = decode::is_wide(&raw) && (has_line_end || raw.iter().take(4).any(|&b| b == 0xfe));
    let names = if raw.contains(&0) && !is_wide {
        collect(raw.split(|&byte| byte == 0))?
    } else {
        let mut text = Vec::new();
        Decoder::new(&raw[..], FILE_BYTES).keep_returns().read_to_end(&mut text)?;
        match json(&text) {
            Some(names) => collect(names?.iter().map(String::as_bytes))?,
            None => collect(lines(&text))?,
        }
    };
    if names.is_empty() {
        refuse!(Malformed, "there are no names in it");
    }
    Ok(names)
}

/// The names of a JSON array, unless `text` is none: a name may start with a bracket too.
fn json(text: &[u8]) -> Option<Result<Vec<String>>> {
    let text = str::from_utf8(text).ok().filter(|text| text.trim_start().starts_with('['))?;
    let file = File::new(text.into());
    Some(file.root().ok()?.list("names", MESSAGES, |name| name.string()))
}

/// A carriage return is part of a name, unless it ends every line.
fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let end = if text.contains(&b'\n') { b'\n' } else { b'\r' };
    let mut ended = text.split_inclusive(|&byte| byte == b'\n').filter(|line| line.len() > 1);
    let is_windows = ended.all(|line| line.ends_with(b"\r\n") || !line.ends_with(b"\n"));
    let lines = text.split(move |&byte| byte == end).filter(|line| !line.trim_ascii().is_empty());
    lines.map(move |line| line.strip_suffix(b"\r").filter(|_| is_windows).unwrap_or(line))
}

fn collect<'a>(names: impl Iterator<Item = &'a [u8]>) -> Result<Vec<Vec<u8>>> {
    let checked = names.filter(|name| !name.is_empty()).zip(1..).map(|(name, count)| {
        if name.contains(&0) {
            refuse!(Malformed, "name {count} has a zero byte");
        }
        Error::limit("names", count, MESSAGES)?;
        Error::limit("bytes in a name", name.len() as u64, NAME_BYTES).map(|()| name.to_vec())
    });
    checked.collect()
}
