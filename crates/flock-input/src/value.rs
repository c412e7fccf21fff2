//! Bytes in hex, base64 and base58.
//!
//! For a known number of bytes the length tells the three apart, with one exception: 43 characters
//! may be 32 bytes both in base58 and in base64 without its padding.

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;

use crate::error::{Error, ErrorKind, Result, refuse};

/// A hash, a leaf or a root.
pub type Digest = [u8; 32];

/// The two alphabets that the same text can be in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Alphabet {
    Base58,
    Base64,
}

/// What some text can mean.
pub(crate) enum Reading {
    One(Digest, Option<Alphabet>),
    /// As base58, and as base64.
    Two([Digest; 2]),
}

/// Bytes in hex, in either case, with or without `0x`.
pub fn hex(text: &str) -> Result<Vec<u8>> {
    let text = text.trim_matches(is_blank);
    hex::decode(without_prefix(text)).or_else(|_| {
        refuse_scientific(text)?;
        match without_prefix(text).chars().find(|c| !c.is_ascii_hexdigit()) {
            Some(c) => refuse!(Malformed, "{} has {c:?}, which is not hex", excerpt(text)),
            None => refuse!(Malformed, "{} has an odd number of hex digits", excerpt(text)),
        }
    })
}

/// 32 bytes in hex, base64 or base58. Text that has two meanings is refused.
pub fn digest(text: &str) -> Result<Digest> {
    read(text)?.settle(None, text)
}

/// A value of a chain: [`hex`](hex()), base64, or 32 bytes in base58. Of two meanings it takes base58,
/// in which Solana writes every hash.
pub fn state(text: &str) -> Result<Vec<u8>> {
    hex(text).or_else(|error| match read(text) {
        Ok(reading) => reading.settle(Some(Alphabet::Base58), text).map(Vec::from),
        Err(_) => base64(text).filter(|bytes| bytes.len() == 200).ok_or(error),
    })
}

pub(crate) fn read(text: &str) -> Result<Reading> {
    let text = text.trim_matches(is_blank);
    // Container registries and web pages put the algorithm first.
    let text = ["sha256:", "sha256-"].iter().find_map(|tag| text.strip_prefix(tag)).unwrap_or(text);
    let is_hex = || without_prefix(text).bytes().all(|byte| byte.is_ascii_hexdigit());
    if (32..=44).contains(&text.len()) && !is_hex() {
        let base58 = bs58::decode(text).into_vec().ok();
        match [base58, base64(text)].map(|bytes| bytes?.try_into().ok()) {
            [Some(one), Some(other)] => return Ok(Reading::Two([one, other])),
            [Some(digest), _] => return Ok(Reading::One(digest, Some(Alphabet::Base58))),
            [_, Some(digest)] => return Ok(Reading::One(digest, Some(Alphabet::Base64))),
            _ if text.starts_with("0x") => {}
            _ => refuse!(Malformed, "{} is not 32 bytes in hex, base64 or base58", excerpt(text)),
        }
    }
    match Digest::try_from(hex(text)?) {
        Ok(digest) => Ok(Reading::One(digest, None)),
        Err(bytes) => refuse!(Malformed, "expected 64 hex digits, found {}", 2 * bytes.len()),
    }
}

impl Reading {
    /// The meaning of `text`, in a file whose other values are in `alphabet`.
    pub(crate) fn settle(self, alphabet: Option<Alphabet>, text: &str) -> Result<Digest> {
        match (self, alphabet) {
            (Self::One(digest, _), _) => Ok(digest),
            (Self::Two(digests), Some(alphabet)) => Ok(digests[alphabet as usize]),
            (Self::Two(_), None) => Err(Error::new(
                ErrorKind::Ambiguous,
                format_args!(
                    "{} could be base58 or base64: write it in hex, or end it with = for base64",
                    excerpt(text)
                ),
            )),
        }
    }
}

/// The alphabets that a file's values of one meaning are in.
#[derive(Default)]
pub(crate) struct Evidence([bool; 2]);

impl Evidence {
    pub(crate) fn add(&mut self, reading: &Reading) {
        if let Reading::One(_, Some(alphabet)) = reading {
            self.0[*alphabet as usize] = true;
        }
    }

    pub(crate) fn alphabet(&self) -> Option<Alphabet> {
        match self.0 {
            [true, false] => Some(Alphabet::Base58),
            [false, true] => Some(Alphabet::Base64),
            _ => None,
        }
    }
}

/// Either alphabet of base64, padded or not.
pub(crate) fn base64(text: &str) -> Option<Vec<u8>> {
    STANDARD_NO_PAD.decode(text.trim_end_matches('=').replace('-', "+").replace('_', "/")).ok()
}

pub(crate) fn reversed(mut digest: Digest) -> Digest {
    digest.reverse();
    digest
}

pub(crate) fn without_prefix(text: &str) -> &str {
    text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")).unwrap_or(text)
}

pub(crate) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

pub(crate) fn refuse_scientific(text: &str) -> Result<()> {
    let is_decimal = |text: &str| text.chars().all(|c| c.is_ascii_digit() || "+-.".contains(c));
    if text.contains(['+', '-', '.'])
        && text.split_once(['e', 'E']).is_some_and(|(x, y)| is_decimal(x) && is_decimal(y))
    {
        refuse!(
            Malformed,
            "{} is hex that a spreadsheet has turned into a number, losing digits: \
             format the column as text and enter it again",
            excerpt(text)
        );
    }
    Ok(())
}

/// The start of `text`, in quotes.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(72) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// A name of a key or a column, without its case, spaces and punctuation.
pub(crate) fn plain_name(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
