//! What crosses to JavaScript: one JSON object with a `value`, a `rejection` or an `error`.

use std::io::{self, Write};

use flock_report::{Result, rename_flags};
use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Answer<T> {
    Value(T),
    Rejection(String),
    Error(String),
}

pub(crate) fn answer<T: Serialize>(work: impl FnOnce() -> Result<T>) -> String {
    let answer = work().map_or_else(
        |failure| {
            let message = rename_flags(&failure.to_string(), |flag| option(flag).map(Into::into));
            if failure.is_rejection() { Answer::Rejection(message) } else { Answer::Error(message) }
        },
        Answer::Value,
    );
    let mut json = Vec::new();
    let written = answer.serialize(&mut Serializer::with_formatter(&mut json, Exact));
    written.ok().and_then(|()| String::from_utf8(json).ok()).expect("reports have a JSON form")
}

/// The key of `Expectations` that stands for a flag of the command line.
fn option(flag: &str) -> Option<&str> {
    match flag {
        "bit-order" => Some("bitOrder"),
        "require-zk" => Some("requireZk"),
        "circuit" | "end" | "root" => Some(flag),
        _ => None,
    }
}

/// Writes a number that `JSON.parse` would round as `{"bigint": "digits"}`.
struct Exact;

impl Formatter for Exact {
    /// Messages print floats this way already, and serde's own way has large tables.
    fn write_f64<W: ?Sized + Write>(&mut self, out: &mut W, number: f64) -> io::Result<()> {
        write!(out, "{number}")
    }

    fn write_u64<W: ?Sized + Write>(&mut self, out: &mut W, number: u64) -> io::Result<()> {
        if number < 1 << f64::MANTISSA_DIGITS {
            write!(out, "{number}")
        } else {
            write!(out, r#"{{"bigint":"{number}"}}"#)
        }
    }
}
