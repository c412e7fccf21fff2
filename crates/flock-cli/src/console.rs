//! Standard output and standard error, either of which may be closed, and may be a terminal.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use flock_report::{At, Listener, Result, words};
use serde::Serialize;

/// Writes a result to standard output. The work is done by then, so a reader such as `head` may leave.
pub(crate) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written.at("standard output"),
    }
}

/// Writes a result as one line of JSON.
pub(crate) fn print_json(object: &impl Serialize) -> Result<()> {
    print(|out| {
        object.serialize(&mut serde_json::Serializer::with_formatter(&mut *out, Escaping))?;
        writeln!(out)
    })
}

/// Writes a remark to standard error.
pub(crate) fn note(message: impl Display) {
    tell("note", &message.to_string());
}

/// Takes the libraries' notes to standard error.
pub(crate) fn listener() -> Listener {
    Listener::new(note)
}

static WITHHOLDS_QUOTES: AtomicBool = AtomicBool::new(false);

/// From now on no note or error shows what it quotes.
pub(crate) fn withhold_quotes() {
    WITHHOLDS_QUOTES.store(true, Ordering::Relaxed);
}

/// Writes a line to standard error, whose failure there is nobody to tell of.
pub(crate) fn tell(label: &str, message: &str) {
    let withheld = WITHHOLDS_QUOTES.load(Ordering::Relaxed).then(|| words::without_quotes(message));
    let message = withheld.as_deref().unwrap_or(message);
    let escape = |c: char| if is_plain(c) { c.to_string() } else { c.escape_debug().to_string() };
    _ = writeln!(io::stderr(), "{label}: {}", message.chars().map(escape).collect::<String>());
}

/// Whether `c` shows as itself, and cannot move the cursor, hide text or turn it around.
fn is_plain(c: char) -> bool {
    matches!(c, '"' | '\'' | '\\') || c.escape_debug().len() == 1
}

/// Compact JSON in which names are as harmless as in any other output.
struct Escaping;

impl serde_json::ser::Formatter for Escaping {
    fn write_string_fragment<W>(&mut self, out: &mut W, mut text: &str) -> io::Result<()>
    where
        W: ?Sized + Write,
    {
        while let Some((at, c)) = text.char_indices().find(|&(_, c)| !is_plain(c)) {
            out.write_all(&text.as_bytes()[..at])?;
            c.encode_utf16(&mut [0; 2]).iter().try_for_each(|unit| write!(out, "\\u{unit:04x}"))?;
            text = &text[at + c.len_utf8()..];
        }
        out.write_all(text.as_bytes())
    }
}
