//! Picks and orders a table's columns by their names.

use std::collections::BTreeMap;

use super::Shape;
use crate::error::{Result, refuse};
use crate::value::{excerpt, plain_name};

/// What columns are called that hold no input, with any number after it.
const SPARE: [&str; 21] = [
    "",
    "case",
    "comment",
    "description",
    "expected",
    "file",
    "filename",
    "i",
    "id",
    "idx",
    "index",
    "label",
    "name",
    "no",
    "note",
    "notes",
    "out",
    "output",
    "result",
    "row",
    "unnamed",
];

/// Words that come in an order.
const SERIES: [&[&str]; 4] =
    [&["left", "right"], &["lhs", "rhs"], &["first", "second", "third"], &["alice", "bob"]];

/// The place of each column to read, given the header's `names` and the cells of the first `row`.
pub(super) fn pick(
    shape: &Shape,
    chosen: &[String],
    names: &[&str],
    row: &[&str],
) -> Result<Vec<usize>> {
    if !chosen.is_empty() {
        return by_name(chosen, names);
    }
    let plain = Vec::from_iter(names.iter().map(|name| plain_name(name)));
    let is_usual = |i: usize| shape.names.contains(&&*plain[i]);
    let is_not_spare = |i: usize| !SPARE.contains(&split_number(&plain[i]).0);
    let has_value = |i: usize| row.get(i).is_some_and(|cell| (shape.is_value)(cell));
    let is_in_series = {
        let candidates = Vec::from_iter((0..names.len()).filter(|&i| is_not_spare(i)));
        let series = series(&plain, &candidates).concat();
        move |i: usize| series.contains(&i)
    };

    // Names count before contents, so that a bad first value is an error and not a reason to look elsewhere.
    let mut picks = Vec::from_iter(0..names.len());
    let tests: [&dyn Fn(usize) -> bool; 4] = [&is_usual, &is_not_spare, &is_in_series, &has_value];
    for test in tests {
        let fewer = Vec::from_iter(picks.iter().copied().filter(|&i| test(i)));
        if fewer.len() >= shape.columns {
            picks = fewer;
        }
    }
    if picks.len() != shape.columns {
        let (names, count) = (excerpt(&names.join(",")), shape.columns);
        refuse!(Ambiguous, "name the {count} of the columns {names} to read, with --columns");
    }
    // The members of a series take each other's places, and the rest keep theirs.
    if let [ordered] = &series(&plain, &picks)[..] {
        let places = picks.iter_mut().filter(|pick| ordered.contains(pick));
        places.zip(ordered).for_each(|(place, &column)| *place = column);
    }
    Ok(picks)
}

pub(super) fn by_name(chosen: &[String], names: &[&str]) -> Result<Vec<usize>> {
    let place = |name: &String| {
        let mut places = (0..names.len()).filter(|&i| plain_name(names[i]) == plain_name(name));
        match (places.next(), places.next()) {
            (Some(place), None) => Ok(place),
            (None, _) => refuse!(Malformed, "no header has the column {}", excerpt(name)),
            _ => refuse!(Ambiguous, "two columns are called {}", excerpt(name)),
        }
    };
    chosen.iter().map(place).collect()
}

/// Whether `fields` could all be names, and `columns` of them make a series, such as `a0,b0`.
pub(super) fn is_series(fields: &[&str], columns: usize) -> bool {
    let could_be_name = |field: &&str| field.len() < 32 && field.starts_with(char::is_alphabetic);
    if columns < 2 || !fields.iter().all(could_be_name) {
        return false;
    }
    let plain = Vec::from_iter(fields.iter().map(|field| plain_name(field)));
    series(&plain, &Vec::from_iter(0..plain.len())).iter().any(|series| series.len() >= columns)
}

fn split_number(name: &str) -> (&str, &str) {
    name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len())
}

/// Each series of two or more among the `columns`, in its own order.
fn series(names: &[String], columns: &[usize]) -> Vec<Vec<usize>> {
    let mut families = BTreeMap::<_, BTreeMap<usize, usize>>::new();
    for &column in columns {
        for (family, rank) in ranks(&names[column]) {
            families.entry(family).or_default().insert(rank, column);
        }
    }
    let unbroken = |((kind, ..), members): ((u8, _, _), BTreeMap<usize, usize>)| {
        let first = usize::from(kind == b'#' && !members.contains_key(&0));
        Vec::from_iter((first..).map_while(|rank| members.get(&rank).copied()))
    };
    families.into_iter().map(unbroken).filter(|series| series.len() > 1).collect()
}

/// The families that a name may be in, and its rank in each. `in0` and `in1` differ by a number,
/// `a0` and `b0` or `input x` and `input y` by a letter, and `left` and `right` by a word.
fn ranks(name: &str) -> Vec<((u8, &str, &str), usize)> {
    let (stem, number) = split_number(name);
    let mut ranks = Vec::from_iter(number.parse().map(|rank| ((b'#', stem, ""), rank)));
    for prefix in ["", "in", "input", "op", "operand", "arg"] {
        if let Some(&[letter @ b'a'..=b'z']) = stem.strip_prefix(prefix).map(str::as_bytes) {
            let first = if letter < b'x' { b'a' } else { b'x' };
            ranks.push(((first, prefix, number), usize::from(letter - first)));
        }
    }
    for words in SERIES {
        let rank = words.iter().position(|&word| word == stem);
        ranks.extend(rank.map(|rank| ((b'w', words[0], number), rank)));
    }
    ranks
}
