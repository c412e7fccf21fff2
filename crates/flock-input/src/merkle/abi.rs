//! Solidity's `abi.encode`, on values as JavaScript libraries save them.
//!
//! A sequence is its static items in place, with an offset for each dynamic one, and then the dynamic
//! ones. Each function gives nothing for a type or a value that it does not know.

use num_bigint::{BigInt, Sign};

use crate::json::Json;
use crate::limits::NESTING;

type Word = [u8; 32];

/// An encoding, and whether its type is dynamic.
type Encoded = (Vec<u8>, bool);

/// The encoding of an array of values with these `types`.
pub(super) fn encode(types: &[String], values: Json) -> Option<Vec<u8>> {
    let items = items(values).filter(|items| items.len() == types.len())?;
    Some(sequence(types.iter().map(String::as_str), &items, NESTING)?.0)
}

fn items(json: Json<'_>) -> Option<Vec<Json<'_>>> {
    json.list("items", crate::limits::KEYS, Ok).ok()
}

fn sequence<'a>(
    types: impl Iterator<Item = &'a str>,
    items: &[Json],
    levels: usize,
) -> Option<Encoded> {
    let parts = types.zip(items).map(|(kind, &item)| value(kind.trim(), item, levels));
    let parts: Vec<Encoded> = parts.collect::<Option<_>>()?;
    let heads: usize =
        parts.iter().map(|(bytes, is_dynamic)| if *is_dynamic { 32 } else { bytes.len() }).sum();
    let (mut head, mut tail) = (Vec::new(), Vec::new());
    for (bytes, is_dynamic) in &parts {
        if *is_dynamic {
            head.extend(word(heads + tail.len()));
            tail.extend(bytes);
        } else {
            head.extend(bytes);
        }
    }
    head.extend::<Vec<u8>>(tail);
    Some((head, parts.iter().any(|part| part.1)))
}

fn value(kind: &str, json: Json, levels: usize) -> Option<Encoded> {
    let levels = levels.checked_sub(1)?;
    if let Some((element, length)) = kind.strip_suffix(']').and_then(|kind| kind.rsplit_once('[')) {
        let items = items(json)?;
        let encoded = sequence(std::iter::repeat(element), &items, levels)?;
        if length.is_empty() {
            return Some(([&word(items.len()), &encoded.0[..]].concat(), true));
        }
        return (length.parse() == Ok(items.len())).then_some(encoded);
    }
    if let Some(members) = kind.strip_prefix('(').and_then(|kind| kind.strip_suffix(')')) {
        let mut depth = 0isize;
        let types = Vec::from_iter(members.split(|c| {
            depth += isize::from(c == '(') - isize::from(c == ')');
            c == ',' && depth == 0
        }));
        let items = items(json).filter(|items| items.len() == types.len())?;
        return sequence(types.into_iter(), &items, levels);
    }
    let padded = |mut bytes: Vec<u8>| {
        bytes.resize(bytes.len().next_multiple_of(32), 0);
        bytes
    };
    let with_length =
        |bytes: Vec<u8>| Some(([word(bytes.len()).into(), padded(bytes)].concat(), true));
    let short = |most: usize| json.bytes().ok().filter(|bytes| bytes.len() <= most);
    let fixed = match kind.trim_end_matches(|c: char| c.is_ascii_digit()) {
        "string" => return with_length(json.string().ok()?.into()),
        "bytes" if kind == "bytes" => return with_length(json.bytes().ok()?),
        "bytes" | "function" => {
            short(32).map(|bytes| [&bytes[..], &[0; 32][bytes.len()..]].concat())?
        }
        "address" => short(20).map(|bytes| [&[0; 32][bytes.len()..], &bytes[..]].concat())?,
        "bool" => word(json.scalar().ok()?.parse::<bool>().ok()?.into()).into(),
        "uint" => integer(json, false)?.into(),
        "int" => integer(json, true)?.into(),
        _ => return None,
    };
    Some((fixed, false))
}

fn word(number: usize) -> Word {
    let mut word = [0; 32];
    word[24..].copy_from_slice(&(number as u64).to_be_bytes());
    word
}

/// A number, a string in decimal or after `0x`, or what ethers makes of a `BigNumber`.
pub(super) fn integer(json: Json, is_signed: bool) -> Option<Word> {
    let json = if json.is_object() { json.object().ok()?.get(&["hex"]).ok()?? } else { json };
    let text = json.scalar().ok().filter(|text| text.len() <= 100)?;
    let (digits, radix) =
        (text.trim().replacen("0x", "", 1), if text.contains("0x") { 16 } else { 10 });
    let number = BigInt::parse_bytes(digits.as_bytes(), radix)
        .or_else(|| json.number().ok().map(BigInt::from))?;
    let (bytes, filler) = match (is_signed, number.sign()) {
        (true, sign) => (number.to_signed_bytes_be(), if sign == Sign::Minus { 0xff } else { 0 }),
        (false, Sign::Minus) => return None,
        (false, _) => (number.to_bytes_be().1, 0),
    };
    let mut word = [filler; 32];
    word[32usize.checked_sub(bytes.len())?..].copy_from_slice(&bytes);
    Some(word)
}
