//! A table in lines of text: titles, perhaps a header, and then rows.

use super::cells::{self, fields};
use super::{Shape, header, heading};
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::limits::{HEADINGS, LINE_BYTES, SPARE_COLUMNS};
use crate::text::Notes;
use crate::value::{self, excerpt, plain_name};

/// How rows become values.
enum Layout {
    /// Every field is a value, whatever separates them. They are read in this order, if one is given.
    Fields(Option<Vec<usize>>),
    /// Values are some of the cells under a header of `width` names.
    Cells { delimiter: Option<char>, picks: Vec<usize>, width: usize },
}

pub(super) struct Table<'a> {
    shape: &'a Shape<'a>,
    chosen: &'a [String],
    /// Known from the first row on.
    layout: Option<Layout>,
    headings: usize,
    /// The last heading, and whether the line before was that one and had a name for each value.
    header: String,
    follows_header: bool,
    /// What to say of a first row that would be a header if the second is written with `0x`.
    doubt: Option<Error>,
    /// The lines so far of a row that has a line end in quotes.
    open: String,
}

impl<'a> Table<'a> {
    pub(super) fn new(shape: &'a Shape<'a>, chosen: &'a [String]) -> Self {
        let (header, open, layout, doubt) = (String::new(), String::new(), None, None);
        Self { shape, chosen, layout, headings: 0, header, follows_header: false, doubt, open }
    }

    /// Calls `visit` with the values of line `number`, if it completes a row.
    pub(super) fn line(
        &mut self,
        (number, line): (u64, &str),
        note: &mut Notes,
        visit: impl FnOnce(&[&str]) -> Result<()>,
    ) -> Result<()> {
        if !self.open.is_empty() {
            self.open.extend(["\n", line]);
            Error::limit("bytes in a row", self.open.len() as u64, LINE_BYTES)?;
            if line.matches('"').count().is_multiple_of(2) {
                return Ok(());
            }
            let row = std::mem::take(&mut self.open);
            return self.row(&row, visit);
        }
        if fields(line).next().is_none() {
            self.follows_header = false;
            return Ok(());
        }
        if self.layout.is_some() {
            let is_prefixed = |field| value::without_prefix(field) != field;
            return match self.doubt.take() {
                Some(doubt) if fields(line).all(is_prefixed) => Err(doubt),
                _ => self.row(line, visit),
            };
        }
        let fields = Vec::from_iter(fields(line).take(self.limit()));
        if heading::is_rule(&fields) {
            return Ok(());
        }
        if self.is_heading(line, &fields)? {
            note(format!("line {number}: skipped as a heading: {}", excerpt(line)));
            self.headings += 1;
            self.follows_header = fields.len() == self.shape.columns && !line.contains(['#', '=']);
            self.header = line.trim_start_matches('#').into();
            return Ok(());
        }
        let is_word = |field: &&str| field.len() <= 6 && field.starts_with(char::is_alphabetic);
        if self.headings == 0 && fields.iter().all(is_word) {
            self.doubt = Some(two_meanings(line).at_line(number));
        }
        self.layout = Some(self.lay_out(line, fields.len(), note)?);
        self.row(line, visit)
    }

    pub(super) fn finish(self) -> Result<()> {
        if !self.open.is_empty() {
            refuse!(Malformed, "a quote is never closed in {}", excerpt(&self.open));
        }
        Ok(())
    }

    fn limit(&self) -> usize {
        self.shape.columns + SPARE_COLUMNS + 1
    }

    /// The cells of `line`, split as the header is.
    fn cells<'l>(&self, line: &'l str) -> Vec<&'l str> {
        cells::cells(line, cells::delimiter(&self.header), self.limit()).0
    }

    fn is_heading(&self, line: &str, fields: &[&str]) -> Result<bool> {
        let (names, columns) = (self.cells(&self.header), self.shape.columns);
        if self.headings == HEADINGS {
            return Ok(false);
        }
        if !self.chosen.is_empty() {
            return Ok(header::by_name(self.chosen, &names).is_err());
        }
        if header::is_series(fields, columns) && !header::is_series(&names, columns) {
            if fields.len() > columns || !fields.iter().all(|field| (self.shape.is_value)(field)) {
                return Ok(true);
            }
            return if self.follows_header { Ok(false) } else { Err(two_meanings(line)) };
        }
        // Under a header with spare columns, a row may start with a word.
        let (row, delimiter) = (self.cells(line), cells::delimiter(&self.header));
        let has_values = row.iter().filter(|cell| (self.shape.is_value)(cell)).count() >= columns;
        let is_wide = names.len() > columns && row.len() > columns;
        let is_header = delimiter.is_some() || header::is_series(&names, columns);
        if is_wide && is_header && has_values {
            return Ok(false);
        }
        // Right below the columns' names, words are a bad row, unless they are better names.
        let is_usual = |name: &&str| self.shape.names.contains(&&*plain_name(name));
        let is_better = (delimiter.is_none() && cells::delimiter(line).is_some())
            || (fields.iter().any(is_usual) && !names.iter().any(is_usual));
        Ok((!self.follows_header || is_better) && heading::is_heading(fields, columns))
    }

    /// Decides from the header and the first row, which has `count` fields.
    fn lay_out(&self, line: &str, count: usize, note: &mut Notes) -> Result<Layout> {
        let (shape, names, row) = (self.shape, self.cells(&self.header), self.cells(line));
        Error::limit("columns", names.len() as u64, self.limit() as u64 - 1)?;
        let is_plain =
            self.chosen.is_empty() && (shape.fits(count) || (shape.row_of)(line).is_some());
        let is_wide = names.len() > shape.columns && names.len() != shape.declared;
        let picks = header::pick(shape, self.chosen, &names, &row);
        let layout = match picks {
            Ok(picks) if !is_wide && names.len() == shape.columns => {
                shape.describe(&names, &picks, note);
                Layout::Fields(Some(picks))
            }
            // A row that has just its values, and no room for more, is under a title.
            Ok(picks)
                if (is_wide || !is_plain)
                    && !(is_plain
                        && row.len() <= shape.columns
                        && picks.iter().any(|&i| i >= row.len())) =>
            {
                shape.describe(&names, &picks, note);
                let delimiter = cells::delimiter(&self.header);
                Layout::Cells { delimiter, picks, width: names.len() }
            }
            Err(error) if !is_plain && (is_wide || !self.chosen.is_empty()) => return Err(error),
            _ => Layout::Fields(None),
        };
        Ok(layout)
    }

    fn row(&mut self, line: &str, visit: impl FnOnce(&[&str]) -> Result<()>) -> Result<()> {
        let values = match &self.layout {
            Some(Layout::Cells { delimiter, picks, width }) => {
                let (cells, is_open) = cells::cells(line, *delimiter, self.limit());
                if is_open {
                    self.open = line.into();
                    return Ok(());
                }
                // A cell too many or too few moves every later one to another column.
                let is_short = cells.len() < *width && delimiter.is_none();
                if (is_short || cells.len() > *width) && picks.iter().any(|&i| i >= picks.len()) {
                    refuse!(Malformed, "expected {width} cells, found {}", excerpt(line));
                }
                let cell = |&i: &usize| cells.get(i).copied().filter(|cell| !cell.is_empty());
                picks.iter().filter_map(cell).collect()
            }
            layout => {
                let fields = match (self.shape.row_of)(line) {
                    Some(value) => vec![value],
                    None => Vec::from_iter(fields(line).take(self.limit())),
                };
                match layout {
                    Some(Layout::Fields(Some(order))) if order.len() == fields.len() => {
                        order.iter().map(|&i| fields[i]).collect()
                    }
                    _ => fields,
                }
            }
        };
        values.iter().try_for_each(|value| value::refuse_scientific(value))?;
        self.shape.check(&values, line).and_then(|()| visit(&values))
    }
}

fn two_meanings(line: &str) -> Error {
    let line = excerpt(line);
    let fix = "name the columns with --columns, or write the values with 0x";
    Error::new(ErrorKind::Ambiguous, format_args!("{line} could be a header or values: {fix}"))
}
