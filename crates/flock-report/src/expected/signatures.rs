//! `--signatures`: the proof's entries are a list's, in any order.

use std::collections::BTreeMap;

use flock_circuits::Claim;
use flock_signatures::Entry;

use crate::Source;

/// An entry that is listed twice must be proved twice.
pub(crate) fn signatures(claim: &Claim, listed: &[Entry], source: &Source) -> Result<(), String> {
    let mut proved = Vec::new();
    for member in claim.members() {
        let Claim::Signatures(list) = member else {
            return Err(format!("its kind is `{}`, which has no signatures", member.kind()));
        };
        proved.extend(list.entries());
    }
    let listed = Vec::from_iter(listed);
    if let Some((row, entry)) = first_missing(&listed, &proved) {
        let similar = proved.iter().find(|own| own.public_key() == entry.public_key());
        let how = match similar {
            None => "it has no signature under that key",
            _ if proved.contains(&entry) => "it has that signature fewer times",
            Some(own) if own.scheme() != entry.scheme() => "it has that key under another scheme",
            Some(own) if own.message() == entry.message() => "it has another context there",
            Some(_) => "it has another message under that key",
        };
        return Err(format!("it does not prove row {row} of {source}: {how}"));
    }
    first_missing(&proved, &listed).map_or(Ok(()), |(number, entry)| {
        let key = hex::encode(entry.public_key());
        Err(format!("its signature {number}, under the key {key}, is not in {source}"))
    })
}

/// The first of `wanted` that is not left among `given`, and its number from 1.
fn first_missing<'a>(wanted: &[&'a Entry], given: &[&'a Entry]) -> Option<(usize, &'a Entry)> {
    let mut left = BTreeMap::<_, i64>::new();
    given.iter().for_each(|&entry| *left.entry(entry).or_default() += 1);
    (1..).zip(wanted.iter().copied()).find(|&(_, entry)| {
        let left = left.entry(entry).or_default();
        *left -= 1;
        *left < 0
    })
}
