//! Lists of leaves.

use std::cell::Cell;

use flock_circuits::limits;

use crate::Text;
use crate::checksums::line::Line;
use crate::error::{Error, Result, refuse};
use crate::json::Json;
use crate::table::{self, Shape, cells};
use crate::value::{self, Digest, Evidence, Reading};

const NAMES: &[&str] =
    &["leaf", "leaves", "leafhash", "hash", "digest", "txid", "txhash", "sha256", "checksum"];

/// Reads a table, or `json`, with a leaf in each row. A row may be a line of `sha256sum`.
pub(super) fn read(json: Option<Json>, text: &mut Text) -> Result<Vec<Digest>> {
    let (hash, is_mixed) = (Cell::new(None), Cell::new(false));
    let row_of = hint(|line| {
        let line = Line::parse(line).ok()?;
        // More values after the first are no name.
        let is_value = |field| value::read(field).is_ok();
        if line.tag.is_none() && cells::fields(line.name).any(is_value) {
            return None;
        }
        let earlier = hash.replace(line.hash().or(hash.get()));
        is_mixed.set(earlier.is_some() && earlier != hash.get());
        line.digest
    });
    let is_value = |cell: &str| value::read(cell).is_ok();
    let shape = Shape { names: NAMES, row_of: &row_of, ..Shape::new(1, limits::LEAVES, &is_value) };

    let (mut leaves, mut undecided, mut evidence) = (Vec::new(), Vec::new(), Evidence::default());
    table::rows_of(json, text, &shape, |line, row| {
        if is_mixed.get() {
            refuse!(Ambiguous, "the lines are of several hashes: keep those of one");
        }
        let reading = value::read(row[0])?;
        evidence.add(&reading);
        leaves.push(match reading {
            Reading::One(leaf, _) => leaf,
            Reading::Two(_) => {
                undecided.push((leaves.len(), line, row[0].to_owned()));
                [0; 32]
            }
        });
        Ok(())
    })?;
    for (place, line, text) in undecided {
        let leaf = value::read(&text)?.settle(evidence.alphabet(), &text);
        leaves[place] = leaf.map_err(|error| line.into_iter().fold(error, Error::at_line))?;
    }
    Ok(leaves)
}

/// Tells the compiler that a closure returns part of its argument.
fn hint<F: Fn(&str) -> Option<&str>>(closure: F) -> F {
    closure
}
