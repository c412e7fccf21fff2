//! Says how a segment's witness is false, in the statement's own numbering.

use flock_segments::Crossing;
use flock_statement::{Extent, Row};

use crate::Error;

/// The error of `segment`, which has this `extent` and these `records`, for the protocol's `terse` one.
/// Its system has the parts that are `present`. If the proof `hides`, so does the error.
pub(crate) fn explain(
    (segment, hides): (u64, bool),
    terse: flock_zk::Error,
    before: &Crossing,
    (extent, present): (&Extent, Vec<usize>),
    records: &[Vec<u8>],
) -> Error {
    let terse = match terse {
        flock_zk::Error::Randomness(error) => return Error::Randomness(error),
        flock_zk::Error::Witness(mut error @ flock_r1cs::Error::Unmatched(_)) => {
            if let flock_r1cs::Error::Unmatched(tuple) = &mut error {
                tuple.source = tuple.source.map(|(place, at)| (extent.place(present[place]), at));
            }
            return Error::Unbalanced { segment, source: extent.renumber(error) };
        }
        flock_zk::Error::Witness(error) => error,
    };
    let rules = match extent.statement() {
        statement if statement.is_ranged() => extent.rules(),
        statement => Extent::whole(statement).and_then(|whole| whole.rules()),
    };
    let earlier = |rule: &_, row| before.value(&Row::new(rule, row));
    let mismatch = rules.and_then(|rules| extent.mismatch(&rules, records, earlier)).ok().flatten();
    let source = mismatch.map_or(terse, |found| flock_r1cs::Error::Mismatch(Box::new(found)));
    Error::BrokenRule { segment, source: if hides { source.without_secrets() } else { source } }
}
