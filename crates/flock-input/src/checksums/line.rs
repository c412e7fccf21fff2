//! One line of a checksum list, in the GNU or the BSD form.

use flock_circuits::Hash;

use crate::error::{Result, refuse};
use crate::value::{self, excerpt, plain_name};

/// A line that gives a file's digest, or its size.
pub(crate) struct Line<'a> {
    /// Only the BSD form names the algorithm.
    pub(crate) tag: Option<&'a str>,
    /// The text of the digest, unless that is of a hash which Flock does not prove.
    pub(crate) digest: Option<&'a str>,
    pub(crate) name: &'a str,
    is_escaped: bool,
}

/// The hex digits of MD5, SHA-1, SHA-224, SHA-384, and SHA-512 or BLAKE2b.
const OTHER_LENGTHS: [usize; 5] = [32, 40, 56, 96, 128];

impl<'a> Line<'a> {
    pub(crate) fn parse(line: &'a str) -> Result<Self> {
        let line = line.trim_start();
        let (is_escaped, line) = line.strip_prefix('\\').map_or((false, line), |rest| (true, rest));
        let (first, rest) = line.split_once([' ', '\t']).unwrap_or((line, ""));
        let name = rest.strip_prefix([' ', '*']).unwrap_or(rest);
        let Err(reason) = value::read(first) else {
            return Ok(Self { tag: None, digest: Some(first), name, is_escaped });
        };
        if OTHER_LENGTHS.contains(&first.len()) && first.bytes().all(|b| b.is_ascii_hexdigit()) {
            return Ok(Self { tag: None, digest: None, name, is_escaped });
        }
        let Some((tag, name, digest)) = bsd(line) else {
            refuse!(Malformed, "expected `HEX  name` or `SHA256 (name) = HEX`: {reason}")
        };
        Ok(Self { tag: Some(tag), digest: hash(tag).map(|_| digest), name, is_escaped })
    }

    pub(crate) fn hash(&self) -> Option<Hash> {
        hash(self.tag?)
    }

    /// The name without its escapes. A bare digest has none, and nor has standard input.
    pub(super) fn name(&self) -> Result<Option<String>> {
        if !is_name(self.name) || (self.tag.is_some() && self.name == "stdin") {
            return Ok(None);
        }
        let (mut plain, mut chars) = (String::new(), self.name.chars());
        while let Some(c) = chars.next() {
            plain.push(match (self.is_escaped && c == '\\').then(|| chars.next()) {
                None => c,
                Some(Some('\\')) => '\\',
                Some(Some('n')) => '\n',
                Some(Some('r')) => '\r',
                Some(_) => refuse!(Malformed, "{} has an unknown escape", excerpt(self.name)),
            });
        }
        Ok(Some(plain))
    }
}

pub(super) fn is_name(name: &str) -> bool {
    !matches!(name.trim_matches(' '), "" | "-")
}

/// The three parts of `TAG (name) = DIGEST`. OpenSSL leaves out two of the spaces.
fn bsd(line: &str) -> Option<(&str, &str, &str)> {
    let (head, digest) = line.rsplit_once(')')?;
    let (tag, name) = head.split_once('(')?;
    let (tag, digest) = (tag.trim_end(), digest.trim_start().strip_prefix('=')?.trim());
    let is_word = tag.chars().all(|c| c.is_ascii_alphanumeric() || "-_/".contains(c));
    (is_word && !tag.is_empty() && !digest.is_empty()).then_some((tag, name, digest))
}

pub(super) fn hash(tag: &str) -> Option<Hash> {
    match &*plain_name(tag) {
        "sha256" | "sha2256" => Some(Hash::Sha256),
        "blake3" => Some(Hash::Blake3),
        "keccak256" => Some(Hash::Keccak256),
        "sha3256" => Some(Hash::Sha3_256),
        _ => None,
    }
}
