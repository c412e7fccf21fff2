//! Checksum files, in the GNU and the BSD form.

use std::io::{self, Write};

use flock_circuits::{Hash, Message};

use crate::error::{Result, refuse};
use crate::{Text, table};

/// One line of a list.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Checksum {
    /// Its number, from 1.
    pub line: u64,
    /// Only the BSD form names it.
    pub hash: Option<Hash>,
    /// The digest.
    pub digest: [u8; 32],
    /// The name.
    pub name: String,
}

/// Reads every line. Blank ones are skipped, and so are comments, each with a note.
pub fn read(text: Text) -> Result<Vec<Checksum>> {
    let mut checksums = Vec::new();
    text.noted_lines(|number, line, note| {
        match line.trim_start() {
            "" => {}
            comment if comment.starts_with('#') => {
                note(format!("line {number}: skipped as a comment"));
            }
            line => checksums.push(parse(number, line)?),
        }
        Ok(())
    })?;
    if checksums.is_empty() {
        refuse!(Malformed, "there are no checksums in it");
    }
    Ok(checksums)
}

fn parse(number: u64, line: &str) -> std::result::Result<Checksum, String> {
    let (is_escaped, line) = line.strip_prefix('\\').map_or((false, line), |rest| (true, rest));
    let (first, rest) = line.split_once([' ', '\t']).unwrap_or((line, ""));
    let (hash, digest, name) = match (table::digest(first), bsd(line)) {
        (Ok(digest), _) => (None, digest, rest.strip_prefix([' ', '*']).unwrap_or(rest)),
        (_, Some((tag, name, digest))) => (Some(hash(tag)?), table::digest(digest)?, name),
        (Err(reason), None) => {
            return Err(format!("expected `HEX  name` or `SHA256 (name) = HEX`: {reason}"));
        }
    };
    let name = if is_escaped { unescape(name)? } else { name.into() };
    Ok(Checksum { line: number, hash, digest, name })
}

/// The three parts of `TAG (name) = HEX`. OpenSSL leaves out two of the spaces.
fn bsd(line: &str) -> Option<(&str, &str, &str)> {
    let (head, digest) = line.rsplit_once('=')?;
    let (tag, name) = head.trim_end().strip_suffix(')')?.split_once('(')?;
    Some((tag.trim_end(), name, digest))
}

fn hash(tag: &str) -> std::result::Result<Hash, String> {
    match &*tag.to_ascii_uppercase().replace(['-', '_'], "") {
        "SHA256" | "SHA2256" => Ok(Hash::Sha256),
        "BLAKE3" => Ok(Hash::Blake3),
        "KECCAK256" => Ok(Hash::Keccak256),
        "SHA3256" => Ok(Hash::Sha3_256),
        _ => Err(format!("{} is not a hash that Flock proves", table::excerpt(tag))),
    }
}

fn unescape(name: &str) -> std::result::Result<String, String> {
    let (mut plain, mut chars) = (String::new(), name.chars());
    while let Some(c) = chars.next() {
        plain.push(match (c == '\\').then(|| chars.next()) {
            None => c,
            Some(Some('\\')) => '\\',
            Some(Some('n')) => '\n',
            Some(Some('r')) => '\r',
            Some(_) => return Err(format!("{} has an unknown escape", table::excerpt(name))),
        });
    }
    Ok(plain)
}

/// Writes the GNU form. A message with no name is called `-`.
pub fn write(out: &mut dyn Write, messages: &[Message]) -> io::Result<()> {
    messages.iter().try_for_each(|message| {
        let name = message.name().unwrap_or("-");
        let escaped = name.replace('\\', r"\\").replace('\n', r"\n").replace('\r', r"\r");
        let mark = if escaped == name { "" } else { "\\" };
        writeln!(out, "{mark}{}  {escaped}", hex::encode(message.digest()))
    })
}
