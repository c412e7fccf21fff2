//! Lists of signatures: any bytes get a verdict, and the entries read back from both forms of a claim.

use flock_circuits::Claim;
use flock_input::Text;
use flock_input::signatures::{self, Options};
use flock_signatures::Signatures;

pub(crate) fn seeds() -> Vec<Vec<u8>> {
    let list = include_str!("../../../flock-signatures/examples/signatures.jsonl");
    list.lines().flat_map(|row| [row.into(), format!("[\n{row}\n]").into()]).collect()
}

pub(crate) fn check(bytes: &[u8]) -> bool {
    let (options, mut valid) = (Options::new(), Vec::new());
    let verdict = signatures::read(Text::new(bytes), &options, |entry, signature| {
        Ok(entry.verify(signature).map(|()| valid.push(entry)))
    });
    let Ok(entries) = signatures::entries(Text::new(bytes), &options) else {
        assert!(verdict.is_err(), "a list has signatures but no entries");
        return false;
    };
    assert!(entries.starts_with(&valid) && verdict.is_ok() == (valid.len() == entries.len()));
    let claim = Claim::from(Signatures::new(entries).unwrap());
    crate::claims::check(&claim);
    verdict.is_ok()
}
