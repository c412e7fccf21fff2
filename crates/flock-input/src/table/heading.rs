//! Tells lines of words from rows, including mistyped ones.

use crate::value;

/// Whether a line is words. One that may be a mistyped row is not, and so gets an error.
pub(super) fn is_heading(fields: &[&str], columns: usize) -> bool {
    let is_word = |field: &&str| {
        !is_like_value(field)
            && field.contains(|c: char| c.is_alphabetic() && !c.is_ascii_hexdigit())
    };
    let mut values = fields.iter().filter(|field| is_like_value(field));
    if fields.len() == columns && !fields[0].starts_with('#') {
        return fields.iter().any(is_word) && values.next().is_none();
    }
    // A title may have a date or a count in it, after a word.
    !is_like_value(fields[0]) && fields.iter().any(is_word) && values.all(|value| value.len() < 32)
}

/// Whether a line only underlines a header.
pub(super) fn is_rule(fields: &[&str]) -> bool {
    fields.iter().all(|field| field.len() > 1 && field.chars().all(|c| "-:=+".contains(c)))
}

pub(super) fn is_like_value(field: &str) -> bool {
    is_like_hex(field) || is_like_base64(field)
}

/// Whether a field is a number, or hex with few mistakes. A lone letter may be a column's name.
fn is_like_hex(field: &str) -> bool {
    let (len, hex) = (field.chars().count(), field.chars().filter(char::is_ascii_hexdigit).count());
    let has_digit = field.contains(|c: char| c.is_ascii_digit());
    field.trim_start_matches(['-', '+']).starts_with(|c: char| c.is_ascii_digit())
        || (len > 1 && hex == len)
        || (4 * hex >= 3 * len && (has_digit || len >= 8))
}

/// Whether a field is a hash, has base64's padding, or is a long jumble of its letters or base58's.
fn is_like_base64(field: &str) -> bool {
    let letters = field.trim_end_matches('=');
    let has = |class: fn(&u8) -> bool| letters.as_bytes().iter().any(class);
    let is_padded = letters.len() < field.len() && field.len().is_multiple_of(4) && field != "sep=";
    let is_jumble = letters.len() >= 24 && has(u8::is_ascii_uppercase) && has(u8::is_ascii_digit);
    value::read(field).is_ok()
        || (!has(|b| !b.is_ascii_alphanumeric() && !b"+/-_".contains(b))
            && (is_padded || is_jumble))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::table::cells::fields;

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
        for line in ["aGVsbG8=", "BcjexCHghJDrY6G6EFURX54fXyuf8L14iSbV5E6FPk0"] {
            assert!(!heads(line, 1), "{line}");
        }
        for line in ["12,zz", "zz,12", "ff,oops", "12,13,note", "a,b"] {
            assert!(!heads(line, 2), "{line}");
        }
    }
}
