//! Messages in hex.

use std::io;

use flock_circuits::limits;

use crate::error::Result;
use crate::table::{self, Shape};
use crate::{Text, value};

/// Calls `visit` with each message of a table or a JSON array that has them in hex.
pub fn messages(mut text: Text, mut visit: impl FnMut(&[u8]) -> io::Result<()>) -> Result<()> {
    let is_value = |cell: &str| value::hex(cell).is_ok();
    let names = &["message", "msg", "preimage", "data", "hex", "bytes", "payload", "input"];
    let shape = Shape { names, ..Shape::new(1, limits::MESSAGES, &is_value) };
    table::rows(&mut text, &shape, |_, row| Ok(visit(&value::hex(row[0])?)?))
}
