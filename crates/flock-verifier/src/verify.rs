//! Verifies a statement from its proof file, one segment at a time.

use std::io::Read;

use flock_circuits::{Statement, limits};
use flock_ringswitch::BooleanScheme;
use flock_transcript::Rejection;

use crate::config::Protocol;
use crate::file::Segment;
use crate::segments::{self, Crossing};
use crate::{Error, Header, ProofFile, Summary};

/// Verifies that the file `proof` proves `statement`, under the built-in configuration that it names.
pub fn verify(statement: &dyn Statement, proof: impl Read) -> Result<Summary, Error> {
    ProofFile::open(proof)?.verify(statement)
}

/// Verifies that the file `proof` proves `statement`, under a scheme of the caller's own.
pub fn verify_with(
    scheme: &impl BooleanScheme,
    statement: &dyn Statement,
    proof: impl Read,
) -> Result<Summary, Error> {
    let file = ProofFile::open(proof)?;
    match file.header().config() {
        Some(_) => Err(Error::BuiltInScheme),
        None => file.verify_under(scheme, statement),
    }
}

impl<R: Read> ProofFile<R> {
    /// Goes on as [`verify`] does.
    pub fn verify(self, statement: &dyn Statement) -> Result<Summary, Error> {
        let config = self.header().config().ok_or(Error::CustomScheme)?;
        self.verify_under(&*config.protocol(), statement)
    }

    fn verify_under(
        mut self,
        protocol: &dyn Protocol,
        statement: &dyn Statement,
    ) -> Result<Summary, Error> {
        self.check_whole()?;
        self.header().check(statement)?;
        let mut summary = Summary::new(self.header());
        let mut before = Crossing::default();
        while let Some(segment) = self.next_segment()? {
            let (header, index) = (self.header(), segment.index());
            let after = crossing_after(header, statement, &segment)?;
            let relation = segments::relation(statement, &before, &after)?;
            let verdict = protocol.verify(
                &relation,
                &header.context(index, &before, &after),
                segment.proof(),
            );
            verdict.map_err(|reason| Error::Rejected { segment: index, reason })?;
            summary = summary.with_ledger(&protocol.ledger(&relation));
            before = after;
        }
        // Last, so that only a whole valid file can make the verifier list a whole statement.
        self.header().cut().check_rules(statement)?;
        Ok(summary.with_file_bytes(self.position()))
    }
}

/// Where rules are lists, a built-in proof must have a byte for every so many instances. Honest
/// proofs have several, and so a short file cannot make the verifier compile long rules.
const INSTANCES_PER_BYTE: u64 = 32;

/// The crossing at the end of `segment`, if its proof is long enough to be worth compiling rules for.
pub(crate) fn crossing_after(
    header: &Header,
    statement: &dyn Statement,
    segment: &Segment,
) -> Result<Crossing, Error> {
    let [start, end] = [segment.index(), segment.index() + 1].map(|i| header.cut().start(i));
    let shortest = (end - start).min(limits::LISTED_SEGMENT) / INSTANCES_PER_BYTE;
    if header.config().is_some() && (segment.proof().len() as u64) < shortest {
        return Err(Error::Rejected { segment: segment.index(), reason: Rejection::Truncated });
    }
    Ok(Crossing::read(statement, end, segment.crossing())?)
}

#[cfg(test)]
mod tests {
    use flock_circuits::{Chain, ChainHash};

    use super::*;
    use crate::{Config, Cut};

    #[test]
    fn a_late_segment_pays_only_for_its_own_instances() {
        let chain = Chain::new(ChainHash::Blake3, &[0; 32], 1000, &[0; 32]).unwrap();
        let header = Header::new(Some(Config::default()), Cut::new(1000, 320), &chain.to_bytes());
        let is_enough = |len| {
            crossing_after(&header, &chain, &Segment::new(2, vec![0; 32], vec![0; len])).is_ok()
        };
        assert_eq!([9, 10].map(is_enough), [false, true]);
    }
}
