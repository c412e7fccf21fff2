//! Rows of hex values, as people and spreadsheets write them.

use crate::Text;
use crate::error::{Result, refuse};

/// The most lines of title and header above the values.
const HEADINGS: usize = 8;

/// Calls `visit` with the fields of each row, of which there must be from 1 to `limit`.
///
/// Blank lines are skipped. So are headings above the first row, each with a note.
pub(crate) fn rows(
    text: Text,
    columns: usize,
    limit: u64,
    mut visit: impl FnMut(&[&str]) -> Result<()>,
) -> Result<()> {
    let (mut headings, mut rows) = (0, 0);
    // Right below the columns' names, words are a bad row and not one more heading.
    let mut follows_header = false;
    text.noted_lines(|number, line, note| {
        // One field too many is enough to refuse a row, and a few are enough to know a title.
        let fields: Vec<_> = fields(line).take(columns + 64).collect();
        if fields.is_empty() {
            follows_header = false;
            return Ok(());
        }
        if rows == 0 && headings < HEADINGS && !follows_header && is_heading(&fields, columns) {
            let line = excerpt(line);
            note(format!("line {number}: skipped as a heading: {line}"));
            headings += 1;
            follows_header = fields.len() == columns && !line.contains(['#', '=']);
            return Ok(());
        }
        if rows == 0 && is_alphabet(&fields) {
            refuse!(
                Ambiguous,
                "{} could be a header or values: remove the line, or write the values with 0x",
                excerpt(line)
            );
        }
        fields.iter().try_for_each(|field| refuse_scientific(field))?;
        if fields.len() != columns {
            let s = if columns == 1 { "" } else { "s" };
            refuse!(Malformed, "expected {columns} value{s}, found {}", excerpt(line));
        }
        rows += 1;
        if rows > limit {
            refuse!(Limit, "there may be at most {limit} rows");
        }
        visit(&fields)
    })?;
    if rows == 0 {
        refuse!(Malformed, "there are no values in it");
    }
    Ok(())
}

/// Calls `visit` with each message of a table that has one, in hex, in each row.
pub fn messages(text: Text, mut visit: impl FnMut(&[u8]) -> std::io::Result<()>) -> Result<()> {
    rows(text, 1, flock_circuits::limits::MESSAGES, |fields| Ok(visit(&bytes(fields[0])?)?))
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

/// The fields that are not empty, without their quotes.
fn fields(line: &str) -> impl Iterator<Item = &str> {
    let is_quote = |c| matches!(c, '"' | '\'' | '\u{2018}' | '\u{2019}' | '\u{201c}' | '\u{201d}');
    let split = line.split(|c| is_blank(c) || matches!(c, ',' | ';' | '|'));
    // Spreadsheets write `="00ff"` to keep text from becoming a number.
    let bare = move |field| str::trim_start_matches(field, "=\"").trim_matches(is_quote);
    split.map(bare).filter(|field| !field.is_empty())
}

/// Whether a line is words. One that may be a mistyped row is not, and so gets an error.
fn is_heading(fields: &[&str], columns: usize) -> bool {
    let is_word = |field: &&str| {
        !is_like_hex(field) && field.contains(|c: char| c.is_alphabetic() && !c.is_ascii_hexdigit())
    };
    let mut values = fields.iter().filter(|field| is_like_hex(field));
    if fields.len() == columns && !fields[0].starts_with('#') {
        return fields.iter().any(is_word) && values.next().is_none();
    }
    // A title may have a date or a count in it, after a word.
    !is_like_hex(fields[0]) && fields.iter().any(is_word) && values.all(|value| value.len() < 32)
}

/// Whether a field is a number, or hex with few mistakes. A lone letter may be a column's name.
fn is_like_hex(field: &str) -> bool {
    let (len, hex) = (field.chars().count(), field.chars().filter(char::is_ascii_hexdigit).count());
    let has_digit = field.contains(|c: char| c.is_ascii_digit());
    field.trim_start_matches(['-', '+']).starts_with(|c: char| c.is_ascii_digit())
        || (len > 1 && hex == len)
        || (4 * hex >= 3 * len && (has_digit || len >= 8))
}

/// Whether the fields are `a`, `b` and so on, which are both hex and the usual names of operands.
fn is_alphabet(fields: &[&str]) -> bool {
    let letters = ["a", "b", "c", "d", "e", "f"];
    (2..=letters.len()).contains(&fields.len())
        && fields.iter().zip(letters).all(|(field, letter)| field.eq_ignore_ascii_case(letter))
}

fn refuse_scientific(field: &str) -> std::result::Result<(), String> {
    let is_decimal = |text: &str| text.chars().all(|c| c.is_ascii_digit() || "+-.".contains(c));
    if field.contains(['+', '-', '.'])
        && field.split_once(['e', 'E']).is_some_and(|(x, y)| is_decimal(x) && is_decimal(y))
    {
        return Err(format!(
            "{} is hex that a spreadsheet has turned into a number, losing digits: \
             format the column as text and enter it again",
            excerpt(field)
        ));
    }
    Ok(())
}

/// Bytes in hex, in either case, with or without `0x`.
pub fn bytes(field: &str) -> std::result::Result<Vec<u8>, String> {
    let field = field.trim_matches(is_blank);
    let digits = field.strip_prefix("0x").or_else(|| field.strip_prefix("0X")).unwrap_or(field);
    hex::decode(digits).or_else(|_| {
        refuse_scientific(field)?;
        Err(match digits.chars().find(|c| !c.is_ascii_hexdigit()) {
            Some(c) => format!("{} has {c:?}, which is not hex", excerpt(field)),
            None => format!("{} has an odd number of hex digits", excerpt(field)),
        })
    })
}

/// Exactly 32 [`bytes`].
pub(crate) fn digest(field: &str) -> std::result::Result<[u8; 32], String> {
    let wrong = |bytes: Vec<u8>| format!("expected 64 hex digits, found {}", 2 * bytes.len());
    bytes(field)?.try_into().map_err(wrong)
}

/// The start of `text`, in quotes.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(72) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn heads(line: &str, columns: usize) -> bool {
        is_heading(&fields(line).collect::<Vec<_>>(), columns)
    }

    #[test]
    fn words_are_headings_and_mistyped_values_are_not() {
        for line in ["leaf", "data", "\"Tx hash\"", "# block 830000", "sep=;", "Export 2026-01-05"]
        {
            assert!(heads(line, 1), "{line}");
        }
        for line in ["key,plaintext", "a;b;carry", "in0\tin1", "Runs of 5 May"] {
            assert!(heads(line, 2), "{line}");
        }
        let labelled = format!("first {}", "ab".repeat(32));
        for line in ["deadbeeg", "0xzz", "1.2E+15", "ab1g", "-5", "ff", "a", &labelled] {
            assert!(!heads(line, 1), "{line}");
        }
        for line in ["12,zz", "zz,12", "ff,oops", "12,13,note", "a,b"] {
            assert!(!heads(line, 2), "{line}");
        }
    }
}
