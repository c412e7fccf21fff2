//! The entries of a Solana proof of history.

use flock_circuits::{Entries, Witness, limits};

use crate::Text;
use crate::error::{Error, Result, refuse};
use crate::json::{Json, whole_number};
use crate::limits::{HEADINGS, SPARE_COLUMNS};
use crate::table::cells::{cells, delimiter, fields};
use crate::value::{self, Alphabet, Digest, excerpt, plain_name};

const STARTS: &[&str] = &["start", "starthash", "previousblockhash", "parentblockhash"];
const ENDS: &[&str] = &["end", "endhash", "blockhash"];
/// The names of an entry's keys or columns, in the order that [`entry`] takes them.
const KEYS: [&[&str]; 4] = [
    &["numhashes"],
    &["mixin", "mixinhash"],
    &["hash"],
    &["numtransactions", "numtxs", "executedtransactioncount"],
];

struct Listed {
    num_hashes: u64,
    mixin: Option<Digest>,
    hash: Option<Digest>,
}

/// Reads entries, runs them, and returns the true statement and its witness.
///
/// They are a JSON array, JSON Lines, the `entries` of an object, or a table with a header. The
/// object may give the start. Every hash that the text gives is checked.
pub fn entries(
    mut text: Text,
    start: Option<Digest>,
) -> Result<(Entries, impl Witness + Send + use<>)> {
    let (listed, [stated, end]) = match text.read_json()? {
        Some(file) => json(file.root()?)?,
        None => (table(&mut text)?, [None; 2]),
    };
    let start = match (start, stated) {
        (Some(start), Some(stated)) if start != stated => {
            refuse!(FalseClaim, "it starts at {}, which --start is not", hex::encode(stated))
        }
        (Some(start), _) | (_, Some(start)) => start,
        _ => refuse!(Malformed, "it lacks the hash before the first entry: give that with --start"),
    };
    let steps = Vec::from_iter(listed.iter().map(|entry| (entry.num_hashes, entry.mixin)));
    let (history, witness) = Entries::compute_observed(start, steps, &text.pulse)?;
    for (number, (listed, entry)) in listed.iter().zip(history.entries()).enumerate() {
        if listed.hash.is_some_and(|hash| hash != entry.hash()) {
            let hash = hex::encode(entry.hash());
            refuse!(FalseClaim, "entry {number} is false: its hashes lead to {hash}");
        }
    }
    if end.is_some_and(|end| end != history.end()) {
        refuse!(FalseClaim, "its end is false: the entries lead to {}", hex::encode(history.end()));
    }
    Ok((history, witness))
}

fn hash(text: &str) -> Result<Digest> {
    // The hash of all zeros is 32 ones in base58, which would be hex too.
    if text == "1".repeat(32) {
        return Ok([0; 32]);
    }
    value::read(text)?.settle(Some(Alphabet::Base58), text)
}

/// An entry from the text of its [`KEYS`].
fn entry([steps, mixin, end, transactions]: [Option<&str>; 4]) -> Result<Listed> {
    let Some(steps) = steps else { refuse!(Malformed, "the entry has no `num_hashes`") };
    let Some(num_hashes) = whole_number(steps) else {
        refuse!(Malformed, "expected a whole number of hashes, found {}", excerpt(steps))
    };
    if mixin.is_none() && transactions.is_some_and(|count| whole_number(count) != Some(0)) {
        refuse!(
            Malformed,
            "the entry has transactions but lacks its `mixin`, the Merkle root of their signatures"
        );
    }
    Ok(Listed { num_hashes, mixin: mixin.map(hash).transpose()?, hash: end.map(hash).transpose()? })
}

fn text_of(json: Json) -> Result<String> {
    if json.is_array() { json.bytes().map(hex::encode) } else { json.scalar() }
}

/// The entries, and the start and the end if they are given.
fn json(json: Json) -> Result<(Vec<Listed>, [Option<Digest>; 2])> {
    let item = |item: Json| {
        let object = item.object()?;
        let [steps, mixin, hash, count] = KEYS.map(|names| object.read(names, text_of));
        let listed =
            object.read(&["transactions"], |list| list.list("items", u64::MAX, |_| Ok(())))?;
        let count = count?.or(listed.map(|list| list.len().to_string()));
        let texts = [steps?, mixin?, hash?, count];
        entry(texts.each_ref().map(|text| text.as_deref().filter(|text| !text.is_empty())))
    };
    if !json.is_object() {
        return Ok((json.list("entries", limits::ENTRIES, item)?, [None; 2]));
    }
    let object = json.object()?;
    if object.has("numhashes") {
        return Ok((vec![item(json)?], [None; 2]));
    }
    let end = |names| object.read(names, |json| hash(&text_of(json)?).map_err(|e| json.locate(e)));
    let entries = object.need("entries")?.list("entries", limits::ENTRIES, item)?;
    Ok((entries, [end(STARTS)?, end(ENDS)?]))
}

fn table(text: &mut Text) -> Result<Vec<Listed>> {
    let (mut entries, mut header, mut headings) = (Vec::new(), None, 0);
    let mut read = |line: &str| {
        let Some((delimiter, places, width)) = header else {
            let names = cells(line, delimiter(line), SPARE_COLUMNS).0;
            let place = |key: &[&str]| names.iter().position(|n| key.contains(&&*plain_name(n)));
            let places = KEYS.map(place);
            header = places[0].map(|_| (delimiter(line), places, names.len()));
            headings += 1;
            let is_row = fields(line).any(|field| value::read(field).is_ok());
            if header.is_none() && (is_row || headings == HEADINGS) {
                refuse!(
                    Malformed,
                    "expected JSON, or a header with `num_hashes`, `mixin` and `hash`"
                );
            }
            return Ok(());
        };
        let row = cells(line, delimiter, SPARE_COLUMNS).0;
        if row.len() > width || (row.len() < width && delimiter.is_none()) {
            refuse!(Malformed, "expected {width} cells, found {}", excerpt(line));
        }
        let is_given = |cell: &&str| !["", "-", "null", "None"].contains(cell);
        entries.push(entry(places.map(|place| row.get(place?).copied().filter(is_given)))?);
        Error::limit("entries", entries.len() as u64, limits::ENTRIES)
    };
    text.read_lines(|_, line, _| {
        let line = String::from_utf8_lossy(line);
        if fields(&line).next().is_some() { read(&line) } else { Ok(()) }
    })?;
    Ok(entries)
}
