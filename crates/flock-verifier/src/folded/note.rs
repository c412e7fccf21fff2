//! What a folded file says of a listed leaf, so that the verifier can derive its system.

use flock_circuits::{Instances, Rule, limits};
use flock_r1cs::Values;

use crate::Error;
use crate::file::frame::{self, Bytes};
use crate::verify::INSTANCES_PER_BYTE;

pub(super) struct Note<'a> {
    /// The crossing values at its start, if no listed leaf ends there.
    pub(super) before: &'a [u8],
    pub(super) after: &'a [u8],
    pub(super) sizes: Vec<u64>,
}

impl<'a> Note<'a> {
    /// For a leaf with these `rules` and so many `instances`. Rows that are listed one by one cost the
    /// verifier time, so the note is padded to pay for them as a segment's proof does.
    pub(super) fn encode(&self, rules: &[Rule], instances: u64) -> Vec<u8> {
        let is_listed = |rule: &&Rule| {
            let is_run =
                |term: &flock_r1cs::Term| matches!(term.instances(), Instances::Run { .. });
            !(rule.terms().iter().all(is_run) && matches!(rule.values(), Values::Same(_)))
        };
        let rows: u64 = rules.iter().filter(is_listed).map(Rule::rows).sum();
        let least = rows.min(instances).min(limits::LISTED_SEGMENT) / INSTANCES_PER_BYTE;
        let padded = |len| {
            frame::encode(&(
                Bytes(self.before),
                Bytes(self.after),
                &self.sizes,
                Bytes(&vec![0; len]),
            ))
        };
        padded((least as usize).saturating_sub(padded(0).len()))
    }

    /// It passes over the padding. To check that, encode it again.
    pub(super) fn decode(bytes: &'a [u8]) -> Result<Self, Error> {
        let (before, after, sizes, _): (_, _, _, &[u8]) = frame::decode(bytes)?;
        Ok(Self { before, after, sizes })
    }
}
