//! Lists of signatures: JSON Lines or a JSON array, of any length.
//!
//! A row has a `scheme`, a `public_key`, a `message`, a `signature` and perhaps a `context`, with bytes in
//! hex. `public_key_file`, `message_file` and `signature_file` name files in their place. Other keys are
//! ignored.

mod key;
mod rows;

use std::fmt;
use std::io::{self, Read};

use flock_signatures::{Entry, Invalid, Scheme, Signatures};

use crate::Text;
use crate::decode::Decoder;
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::json::{File, Json, Object};
use crate::limits::LINE_BYTES;
use crate::value::{self, excerpt, plain_name};

type Open<'a> = Box<dyn Fn(&str) -> io::Result<Box<dyn Read>> + 'a>;

/// How a list is read.
pub struct Options<'a> {
    scheme: Option<Scheme>,
    open: Open<'a>,
}

impl<'a> Options<'a> {
    /// Rows must name their schemes, and may name no file.
    pub fn new() -> Self {
        Self { scheme: None, open: Box::new(|_| Err(io::Error::other("no file can be opened"))) }
    }

    /// The scheme of the rows that name none.
    #[must_use]
    pub fn with_scheme(self, scheme: Option<Scheme>) -> Self {
        Self { scheme, ..self }
    }

    /// Lets `open` open the files that rows name.
    #[must_use]
    pub fn with_files(self, open: impl Fn(&str) -> io::Result<Box<dyn Read>> + 'a) -> Self {
        Self { open: Box::new(open), ..self }
    }

    /// The bytes that a row has under `name`, or in the file that it names for them.
    fn bytes(&self, row: &Object, name: &str, form: Form) -> Result<Vec<u8>> {
        let file = format!("{name}_file");
        match (row.get(&[&plain_name(name)])?, row.get(&[&plain_name(&file)])?) {
            (Some(_), Some(_)) => refuse!(Ambiguous, "it has both `{name}` and `{file}`"),
            (None, None) => refuse!(Malformed, "it has neither `{name}` nor `{file}`"),
            (Some(json), None) => {
                inline(json, form).map_err(|error| error.about(format_args!("`{name}`")))
            }
            (None, Some(path)) => {
                let path = path.string()?;
                self.file(&path, form).map_err(|error| error.about(excerpt(&path)))
            }
        }
    }

    fn file(&self, path: &str, form: Form) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        (self.open)(path)?.take(LINE_BYTES + 1).read_to_end(&mut bytes)?;
        Error::limit("bytes in a file", bytes.len() as u64, LINE_BYTES)?;
        if form == Form::Exact {
            return Ok(bytes);
        }
        let text = io::read_to_string(Decoder::new(&bytes[..], LINE_BYTES)).unwrap_or_default();
        // Keys and signatures are mostly random bytes, which never look like either form of text.
        let digits = || text.chars().filter(|&c| !value::is_blank(c) && c != ':');
        let is_hex =
            digits().count() > 0 && digits().all(|c| c.is_ascii_hexdigit() || "xX".contains(c));
        match key::pem(&text).filter(|_| form == Form::Key) {
            Some(der) => der,
            None if is_hex => value::hex(&String::from_iter(digits())),
            None => Ok(bytes),
        }
    }

    fn entry(&self, row: &Object) -> Result<Entry> {
        let name = |json: Json| json.string()?.trim().parse().map_err(|error| json.error(error));
        let (named, key) = key::unwrap(self.bytes(row, "public_key", Form::Key)?)?;
        let scheme = match (row.read(&["scheme"], name)?.or(self.scheme), named) {
            (Some(given), Some(named)) if given != named => {
                refuse!(Malformed, "its scheme is {given}, but its key says that it is for {named}")
            }
            (Some(scheme), _) | (None, Some(scheme)) => scheme,
            (None, None) => refuse!(Malformed, "it has no `scheme`: add one, or give --scheme"),
        };
        let context =
            row.read(&["context"], Json::bytes).map_err(|error| error.about("`context`"))?;
        let entry = Entry::new(scheme, key, self.bytes(row, "message", Form::Exact)?);
        let entry = entry.and_then(|entry| entry.with_context(context.unwrap_or_default()));
        entry.map_err(|invalid| Error::new(ErrorKind::Malformed, invalid))
    }
}

/// What some bytes may be written as.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    /// A file's bytes are the value.
    Exact,
    /// A file may be in hex.
    Hex,
    /// That, or PEM.
    Key,
}

fn inline(json: Json, form: Form) -> Result<Vec<u8>> {
    let pem = (form == Form::Key && json.is_string()).then(|| key::pem(&json.string().ok()?));
    pem.flatten().unwrap_or_else(|| json.bytes())
}

/// Calls `visit` with the entry and the signature of each row, holding one at a time. What it finds
/// invalid becomes a [false claim](ErrorKind::FalseClaim) that names the row.
pub fn read(
    text: Text,
    options: &Options,
    mut visit: impl FnMut(Entry, &[u8]) -> io::Result<std::result::Result<(), Invalid>>,
) -> Result<()> {
    each_row(text, |row| {
        let verdict = visit(options.entry(row)?, &options.bytes(row, "signature", Form::Hex)?)?;
        verdict.map_err(|invalid| Error::new(ErrorKind::FalseClaim, invalid))
    })
}

/// The entries of a list, whose rows need no signatures.
pub fn entries(text: Text, options: &Options) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    each_row(text, |row| options.entry(row).map(|entry| entries.push(entry))).map(|()| entries)
}

fn each_row(text: Text, mut visit: impl FnMut(&Object) -> Result<()>) -> Result<()> {
    let mut rows = rows::Rows::new(Decoder::new(text.into_reader(), u64::MAX));
    for number in 1.. {
        let Some((line, row)) = rows.next()? else {
            if number == 1 {
                refuse!(Malformed, "it has no signature");
            }
            break;
        };
        Error::limit("signatures", number, Signatures::MAX_ENTRIES)?;
        // In an array, no key of the row can make it pass for the reply of a server.
        let file = File::new(format!("[{row}]"));
        let visited = file.root().and_then(|root| root.walk(|_, row| visit(&row.object()?)));
        visited.map_err(|error| error.about(format_args!("row {number}")).on_line(line))?;
    }
    Ok(())
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Options<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options").field("scheme", &self.scheme).finish_non_exhaustive()
    }
}
