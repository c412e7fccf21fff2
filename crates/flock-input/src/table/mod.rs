//! Rows of values, as people, spreadsheets and JSON write them.

pub(crate) mod cells;
mod header;
mod heading;
mod lines;

use lines::Table;

use crate::Text;
use crate::error::{Error, Result, refuse};
use crate::json::Json;
use crate::limits::SPARE_COLUMNS;
use crate::text::Notes;
use crate::value::excerpt;

/// What a reader wants of a table.
pub(crate) struct Shape<'a> {
    /// The values in a row.
    pub(crate) columns: usize,
    /// Another number of values that a row may have.
    pub(crate) declared: usize,
    /// The most rows.
    pub(crate) limit: u64,
    pub(crate) is_value: &'a dyn Fn(&str) -> bool,
    /// The usual names of the column, in lower case and without punctuation.
    pub(crate) names: &'a [&'a str],
    /// The value of a line in a form of its own.
    pub(crate) row_of: &'a dyn Fn(&str) -> Option<&str>,
    /// The text for a JSON value that is no string.
    pub(crate) text_of: &'a dyn Fn(Json) -> Result<String>,
}

impl<'a> Shape<'a> {
    pub(crate) fn new(columns: usize, limit: u64, is_value: &'a dyn Fn(&str) -> bool) -> Self {
        let text_of = &|json: Json| json.bytes().map(hex::encode);
        Self { columns, declared: columns, limit, is_value, names: &[], row_of: &|_| None, text_of }
    }

    fn fits(&self, values: usize) -> bool {
        values == self.columns || values == self.declared
    }

    fn check(&self, values: &[&str], row: &str) -> Result<()> {
        if !self.fits(values.len()) {
            let (count, s) = (self.columns, if self.columns == 1 { "" } else { "s" });
            refuse!(Malformed, "expected {count} value{s}, found {}", excerpt(row));
        }
        Ok(())
    }

    /// Says which columns are read, unless there was no choice.
    fn describe(&self, names: &[&str], picks: &[usize], note: &mut Notes) {
        if names.len() > 1 {
            let picked = excerpt(&Vec::from_iter(picks.iter().map(|&i| names[i])).join(","));
            note(format!("reading {picked}: --columns picks other columns, or another order"));
        }
    }
}

/// Calls `visit` with the values of each row, of which there must be one at least, and with its line
/// unless it is JSON. Blank lines are skipped. So are headings above the first row, each with a note.
pub(crate) fn rows(
    text: &mut Text,
    shape: &Shape,
    visit: impl FnMut(Option<u64>, &[&str]) -> Result<()>,
) -> Result<()> {
    match text.read_json()? {
        Some(file) => rows_of(Some(file.root()?), text, shape, visit),
        None => rows_of(None, text, shape, visit),
    }
}

/// The same, from `json` if the text has been read as that.
pub(crate) fn rows_of(
    json: Option<Json>,
    text: &mut Text,
    shape: &Shape,
    mut visit: impl FnMut(Option<u64>, &[&str]) -> Result<()>,
) -> Result<()> {
    let (chosen, mut count) = (text.columns.clone(), 0);
    if !chosen.is_empty() && chosen.len() != shape.columns {
        refuse!(Malformed, "--columns has {} names, and a row {}", chosen.len(), shape.columns);
    }
    let mut visit = |line, values: &[&str]| {
        count += 1;
        Error::limit("rows", count, shape.limit).and_then(|()| visit(line, values))
    };
    if let Some(json) = json {
        items(json, shape, &chosen, &mut text.notes, |values| visit(None, values))?;
    } else {
        let mut table = Table::new(shape, &chosen);
        text.read_lines(|number, line, note| {
            let line = String::from_utf8_lossy(line);
            table.line((number, &line), note, |values| visit(Some(number), values))
        })?;
        table.finish()?;
    }
    match chosen.first() {
        _ if count > 0 => Ok(()),
        Some(_) => {
            refuse!(Malformed, "no values are under a header {}", excerpt(&chosen.join(",")))
        }
        None => refuse!(Malformed, "there are no values in it"),
    }
}

/// The rows of a JSON array: single values, arrays of them, or objects whose keys are a header.
fn items(
    json: Json,
    shape: &Shape,
    chosen: &[String],
    note: &mut Notes,
    mut visit: impl FnMut(&[&str]) -> Result<()>,
) -> Result<()> {
    let text = |json: Json| if json.is_string() { json.string() } else { (shape.text_of)(json) };
    let limit = (shape.columns + SPARE_COLUMNS) as u64;
    let mut keys = Vec::new();
    let mut row = |item: Json| {
        let values = if let Some(value) = text(item).ok().filter(|_| shape.columns == 1) {
            vec![value]
        } else if item.is_array() {
            item.list("values", limit, text)?
        } else if item.is_object() {
            let members = item.object()?.members;
            Error::limit("keys", members.len() as u64, limit)?;
            let names = Vec::from_iter(members.iter().map(|(key, _)| key.as_str()));
            if keys.is_empty() {
                let row = Vec::from_iter(members.iter().map(|m| text(m.1).unwrap_or("?".into())));
                let row = Vec::from_iter(row.iter().map(String::as_str));
                let picks = header::pick(shape, chosen, &names, &row)?;
                shape.describe(&names, &picks, note);
                keys.extend(picks.into_iter().map(|i| names[i].to_owned()));
            }
            let picks = header::by_name(&keys, &names)?;
            picks.into_iter().map(|i| text(members[i].1)).collect::<Result<_>>()?
        } else {
            vec![text(item)?]
        };
        let values = Vec::from_iter(values.iter().map(|value| value.trim()));
        shape.check(&values, item.raw()).and_then(|()| visit(&values))
    };
    if json.is_array() { json.walk(|_, item| row(item)) } else { Err(json.expected("an array")) }
}
