//! Splits a line: loosely into fields, or strictly into the cells under a header.

use crate::value::is_blank;

const DELIMITERS: [char; 4] = ['\t', ';', ',', '|'];

/// The fields that are not empty, between any separators, and without their quotes.
pub(crate) fn fields(line: &str) -> impl Iterator<Item = &str> {
    let split = line.split(|c| is_blank(c) || DELIMITERS.contains(&c));
    split.map(bare).filter(|field| !field.is_empty())
}

fn bare(field: &str) -> &str {
    let is_quote = |c| matches!(c, '"' | '\'' | '\u{2018}' | '\u{2019}' | '\u{201c}' | '\u{201d}');
    // Spreadsheets write `="00ff"` to keep text from becoming a number.
    let field = field.trim_matches(is_blank).trim_start_matches('"').trim_start_matches("=\"");
    field.trim_matches(|c| is_quote(c) || is_blank(c))
}

/// What separates the cells of `line`, if it is more than spaces.
pub(crate) fn delimiter(line: &str) -> Option<char> {
    let unquoted = || line.split('"').step_by(2);
    let count = |&delimiter: &char| unquoted().map(|text| text.matches(delimiter).count()).sum();
    DELIMITERS.into_iter().filter(|delimiter| count(delimiter) > 0).max_by_key::<usize, _>(count)
}

/// Up to `limit` cells, without empty ones at the end, and whether the last is still in quotes.
pub(crate) fn cells(line: &str, delimiter: Option<char>, limit: usize) -> (Vec<&str>, bool) {
    let (mut is_quoted, mut is_start, mut has_quotes) = (false, true, false);
    let split = line.split(|c: char| {
        // Only a quote that starts a cell opens it. A doubled one closes it and opens it again.
        has_quotes |= is_start && c == '"';
        is_quoted ^= has_quotes && c == '"';
        let ends = !is_quoted && delimiter.map_or(is_blank(c), |delimiter| c == delimiter);
        (is_start, has_quotes) = (ends || (is_start && c == ' '), has_quotes && !ends);
        ends
    });
    let split = split.filter(|cell| delimiter.is_some() || !cell.is_empty());
    let mut cells = Vec::from_iter(split.map(bare).take(limit));
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    (cells, is_quoted)
}
