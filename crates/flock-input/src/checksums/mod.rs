//! Checksum lists, as `sha256sum`, BSD, OpenSSL and publishers write them.

pub(crate) mod line;
mod signature;

use std::io::{self, Write};

use flock_circuits::{Hash, Message};
use line::Line;
use signature::Part;

use crate::error::{Error, Result, refuse};
use crate::json::Json;
use crate::value::{self, Digest};
use crate::{Text, limits, names};

/// One line of a list.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Checksum {
    /// The number of its line, or of its item in a JSON array, from 1.
    pub line: u64,
    /// The hash, if the line names one that Flock proves.
    pub hash: Option<Hash>,
    /// The digest, unless the line gives a size or is for a hash that Flock does not prove.
    pub digest: Option<Digest>,
    /// The file's [label](names::label), if it is named.
    pub name: Option<String>,
}

/// Reads a list, of which one line at least must have a digest.
///
/// Blank lines are skipped. So are comments and a signature around the list, each with a note.
pub fn read(text: Text) -> Result<Vec<Checksum>> {
    let (mut text, mut list) = (text.keep_returns(), Vec::new());
    if let Some(file) = text.read_json()? {
        let mut numbers = 1..;
        let item = |json| item(numbers.next().unwrap_or(0), json);
        list = file.root()?.list("checksums", limits::CHECKSUMS, item)?;
    } else {
        let (mut part, mut number) = (Part::default(), 0);
        text.read_lines(|_, bytes, note| {
            for line in split_at_returns(&names::label(bytes)) {
                number += 1;
                let here = |error: Error| error.at_line(number);
                match part.strip(line, list.is_empty()).map_err(here)?.map(str::trim_start) {
                    None | Some("" | "\u{1a}") => {}
                    Some(line) if is_comment(line) => {
                        note(format!("line {number}: skipped as a comment"));
                    }
                    Some(line) => list.push(checksum(number, line).map_err(here)?),
                }
                Error::limit("checksums", list.len() as u64, limits::CHECKSUMS)?;
            }
            Ok(())
        })?;
        if part != Part::Plain {
            (text.notes)("it is signed, and the signature is NOT checked".into());
        }
    }
    match list.len() {
        0 => refuse!(Malformed, "there are no checksums in it"),
        _ if list.iter().any(|checksum| checksum.digest.is_some()) => Ok(list),
        _ => refuse!(Malformed, "none of its checksums is of a hash that Flock proves"),
    }
}

/// Comments, and what the `distinfo` files of the BSD ports start with.
fn is_comment(line: &str) -> bool {
    line.starts_with(['#', ';', '$']) || line.starts_with("TIMESTAMP =")
}

/// A carriage return ends a line where another starts after it. Otherwise it is part of a name, as
/// `sha256sum` wrote it before version 9.
fn split_at_returns(text: &str) -> Vec<&str> {
    let text = text.trim_end_matches('\r');
    if text.trim_start().starts_with("-----BEGIN") {
        return text.split('\r').collect();
    }
    let (mut lines, mut start, mut at) = (Vec::new(), 0, 0);
    for piece in text.split('\r') {
        if at > 0 && (piece.starts_with("# ") || Line::parse(piece).is_ok()) {
            lines.push(text[start..at].trim_end_matches('\r'));
            start = at;
        }
        at += piece.len() + 1;
    }
    lines.push(&text[start..]);
    lines
}

fn checksum(number: u64, text: &str) -> Result<Checksum> {
    let line = Line::parse(text)?;
    let digest = line.digest.map(value::digest).transpose()?;
    Ok(Checksum { line: number, hash: line.hash(), digest, name: line.name()? })
}

/// A line in quotes, or an object such as a message of a statement, or one from `Get-FileHash`.
fn item(number: u64, json: Json) -> Result<Checksum> {
    // A name may be a label, but not one that no file could have.
    let text = |json: Json| {
        let text = json.string()?;
        let is_label =
            !names::bytes(&text).contains(&0) && names::label(&names::bytes(&text)) == text;
        if is_label { Ok(text) } else { Err(json.expected("a name with no zero in it")) }
    };
    if !json.is_object() {
        return checksum(number, &text(json)?);
    }
    let object = json.object()?;
    let name = object.read(&["name", "path", "file", "filename"], text)?;
    let (hash, digest) = match object.read(&["algorithm"], Json::string)?.map(|a| line::hash(&a)) {
        Some(None) => (None, None),
        hash => {
            let digest = object.get(&["digest", "sha256", "hash", "checksum"])?;
            let digest = digest.ok_or_else(|| json.error("there is no `digest`"))?;
            (hash.flatten(), Some(digest.digest()?))
        }
    };
    Ok(Checksum { line: number, hash, digest, name: name.filter(|name| line::is_name(name)) })
}

/// Writes the GNU form, with each name's own bytes. A message with no name is called `-`.
pub fn write(out: &mut dyn Write, messages: &[Message]) -> io::Result<()> {
    messages.iter().try_for_each(|message| {
        let name = message.name().unwrap_or("-");
        let escaped = name.replace('\\', r"\\").replace('\n', r"\n").replace('\r', r"\r");
        let mark = if escaped == name { "" } else { "\\" };
        write!(out, "{mark}{}  ", hex::encode(message.digest()))?;
        out.write_all(&names::bytes(&escaped))?;
        writeln!(out)
    })
}
