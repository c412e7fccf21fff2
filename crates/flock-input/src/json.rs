//! JSON of any shape, read in place.
//!
//! A [`Json`] is a slice of the file's text, which is parsed only when a reader asks what is in it.
//! So a file takes little more memory than its length, numbers keep all their digits, and a value's
//! address gives its line.

use std::cell::OnceCell;
use std::fmt;

use serde::Deserializer as _;
use serde::de::{self, MapAccess, SeqAccess, Visitor};
use serde_json::Deserializer;
use serde_json::value::RawValue;

use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::value::{self, Alphabet, Digest, Evidence, Reading, excerpt, plain_name};

pub(crate) struct File {
    text: String,
    alphabet: OnceCell<Option<Alphabet>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Json<'a> {
    raw: &'a str,
    file: &'a File,
    /// Several values one after the other, as in JSON Lines, which are read as an array.
    is_sequence: bool,
}

/// The members of an object that are not null, in the file's order.
pub(crate) struct Object<'a> {
    pub(crate) json: Json<'a>,
    pub(crate) members: Vec<(String, Json<'a>)>,
}

impl File {
    pub(crate) fn new(text: String) -> Self {
        Self { text, alphabet: OnceCell::new() }
    }

    /// The file's value, or the `result` of a JSON-RPC reply.
    pub(crate) fn root(&self) -> Result<Json<'_>> {
        let mut values = Deserializer::from_str(&self.text).into_iter::<&RawValue>();
        let count = values.try_fold(0u64, |count, value| value.map(|_| count + 1))?;
        let json = Json { raw: self.text.trim(), file: self, is_sequence: count != 1 };
        if !json.is_object() {
            return Ok(json);
        }
        let reply = json.object()?;
        match (reply.get(&["result"])?, reply.get(&["error"])?) {
            (Some(result), _) => Ok(result),
            (None, Some(error)) if reply.members.len() <= 3 => {
                Err(json.error(format_args!("the reply is an error: {}", excerpt(error.raw))))
            }
            _ => Ok(json),
        }
    }

    /// The alphabet of the file's hashes that have one meaning, if they agree.
    fn alphabet(&self) -> Option<Alphabet> {
        *self.alphabet.get_or_init(|| {
            let mut evidence = Evidence::default();
            let strings = self.text.split('"').filter(|text| (43..=44).contains(&text.len()));
            strings.flat_map(value::read).for_each(|reading| evidence.add(&reading));
            evidence.alphabet()
        })
    }
}

impl<'a> Json<'a> {
    /// The text as it is written.
    pub(crate) fn raw(self) -> &'a str {
        self.raw
    }

    pub(crate) fn is_array(self) -> bool {
        self.is_sequence || self.raw.starts_with('[')
    }

    pub(crate) fn is_object(self) -> bool {
        !self.is_sequence && self.raw.starts_with('{')
    }

    pub(crate) fn is_string(self) -> bool {
        !self.is_sequence && self.raw.starts_with('"')
    }

    /// `error`, with this value's line unless it has one.
    pub(crate) fn locate(self, error: Error) -> Error {
        let offset = self.raw.as_ptr().addr() - self.file.text.as_ptr().addr();
        let before = &self.file.text.as_bytes()[..offset];
        error.at_line(1 + before.iter().filter(|&&byte| byte == b'\n').count() as u64)
    }

    pub(crate) fn error(self, reason: impl fmt::Display) -> Error {
        self.locate(Error::new(ErrorKind::Malformed, reason))
    }

    pub(crate) fn expected(self, what: &str) -> Error {
        self.error(format_args!("expected {what}, found {}", excerpt(self.raw.trim_matches('"'))))
    }

    fn part(self, raw: &'a RawValue) -> Self {
        Self { raw: raw.get(), file: self.file, is_sequence: false }
    }

    /// Calls `visit` with the key and the value of each member, or with each item and no key.
    pub(crate) fn walk(self, mut visit: impl FnMut(String, Self) -> Result<()>) -> Result<()> {
        let mut visit = |key, raw| {
            let part = self.part(raw);
            visit(key, part).map_err(|error| part.locate(error))
        };
        if self.is_sequence {
            let mut values = Deserializer::from_str(self.raw).into_iter();
            return values.try_for_each(|raw| visit(String::new(), raw?));
        }
        let mut failure = None;
        let walker = Walker(|key, raw| visit(key, raw).map_err(|e| failure = Some(e)).is_ok());
        let walked = Deserializer::from_str(self.raw).deserialize_any(walker);
        walked.map_err(|_| failure.unwrap_or_else(|| self.expected("an array or an object")))
    }

    /// An array of at most `limit` of `what`.
    pub(crate) fn list<T>(
        self,
        what: &str,
        limit: u64,
        mut read: impl FnMut(Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        if !self.is_array() {
            return Err(self.expected(&format!("an array of {what}")));
        }
        let mut items = Vec::new();
        self.walk(|_, item| {
            Error::limit(what, items.len() as u64 + 1, limit)?;
            read(item).map(|item| items.push(item))
        })?;
        Ok(items)
    }

    pub(crate) fn object(self) -> Result<Object<'a>> {
        if !self.is_object() {
            return Err(self.expected("an object"));
        }
        let mut members = Vec::new();
        self.walk(|key, value| {
            members.extend((value.raw != "null").then_some((key, value)));
            Error::limit("keys", members.len() as u64, limits::KEYS)
        })?;
        Ok(Object { json: self, members })
    }

    pub(crate) fn string(self) -> Result<String> {
        serde_json::from_str(self.raw).map_err(|_| self.expected("a string"))
    }

    /// A string's contents, or a number or a word as it is written.
    pub(crate) fn scalar(self) -> Result<String> {
        if self.is_array() || self.is_object() {
            return Err(self.expected("a single value"));
        }
        if self.is_string() { self.string() } else { Ok(self.raw.into()) }
    }

    /// A whole number, in quotes or not.
    pub(crate) fn number(self) -> Result<u64> {
        whole_number(&self.scalar()?).ok_or_else(|| self.expected("a whole number below 2^64"))
    }

    /// A string of hex, an array of bytes, or what Node makes of a `Buffer`.
    pub(crate) fn bytes(self) -> Result<Vec<u8>> {
        if self.is_array() {
            let byte = |json: Self| json.raw.parse().map_err(|_| json.expected("a byte"));
            return self.list("bytes", limits::LINE_BYTES, byte);
        }
        if !self.is_object() {
            return value::hex(&self.string()?).map_err(|error| self.locate(error));
        }
        let data = self.object()?.get(&["data"])?.filter(|data| data.is_array());
        data.ok_or_else(|| self.expected("bytes in hex"))?.bytes()
    }

    /// 32 bytes in any form. The file's other hashes settle text that has two meanings.
    pub(crate) fn digest(self) -> Result<Digest> {
        if !self.is_string() {
            let digest = self.bytes().ok().and_then(|bytes| bytes.try_into().ok());
            return digest.ok_or_else(|| self.expected("32 bytes, in quotes"));
        }
        let text = self.string()?;
        let digest = value::read(&text).and_then(|reading| match reading {
            Reading::One(digest, _) => Ok(digest),
            two => two.settle(self.file.alphabet(), &text),
        });
        digest.map_err(|error| self.locate(error))
    }
}

/// Digits, hex after `0x`, or a number with a point that cannot have been rounded.
pub(crate) fn whole_number(text: &str) -> Option<u64> {
    let text = text.trim();
    let is_exact = |x: &f64| x.fract() == 0.0 && (0.0..(1u64 << 53) as f64).contains(x);
    (text.parse().ok())
        .or_else(|| u64::from_str_radix(text.strip_prefix("0x")?, 16).ok())
        .or_else(|| text.parse().ok().filter(is_exact).map(|x| x as u64))
}

impl<'a> Object<'a> {
    /// The value of the first of `names` that is a key, in any case and with any punctuation.
    pub(crate) fn get(&self, names: &[&str]) -> Result<Option<Json<'a>>> {
        for name in names {
            let letters = |text| str::bytes(text).filter(|byte| !b"_- ".contains(byte));
            let is_name = |key| letters(key).map(|b| b.to_ascii_lowercase()).eq(letters(name));
            let mut found = self.members.iter().filter(|(key, _)| is_name(key));
            let Some((_, first)) = found.next() else { continue };
            if let Some((key, other)) = found.find(|(_, other)| other.raw != first.raw) {
                let reason = format_args!("the key {} is there twice", excerpt(key));
                return Err(other.locate(Error::new(ErrorKind::Ambiguous, reason)));
            }
            return Ok(Some(*first));
        }
        Ok(None)
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.members.iter().any(|(key, _)| plain_name(key) == name)
    }

    pub(crate) fn need(&self, name: &str) -> Result<Json<'a>> {
        let missing = || self.json.error(format_args!("there is no `{name}`"));
        self.get(&[&plain_name(name)])?.ok_or_else(missing)
    }

    /// What `read` makes of the first of `names` that is there.
    pub(crate) fn read<T>(
        &self,
        names: &[&str],
        read: impl FnOnce(Json<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(names)?.map(read).transpose()
    }
}

/// Gives each part of an array or an object to a function, until that returns false.
struct Walker<F>(F);

impl<'a, F: FnMut(String, &'a RawValue) -> bool> Visitor<'a> for Walker<F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an array or an object")
    }

    fn visit_seq<A: SeqAccess<'a>>(mut self, mut items: A) -> std::result::Result<(), A::Error> {
        while let Some(raw) = items.next_element()? {
            self.0(String::new(), raw).then_some(()).ok_or_else(|| de::Error::custom("stopped"))?;
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> std::result::Result<(), A::Error> {
        while let Some((key, raw)) = map.next_entry()? {
            self.0(key, raw).then_some(()).ok_or_else(|| de::Error::custom("stopped"))?;
        }
        Ok(())
    }
}
