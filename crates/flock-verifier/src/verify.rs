//! Verifies a statement from its proof file, one segment at a time.

use std::io::Read;

use flock_circuits::{Compound, Extent, limits};
use flock_pcs::Scheme;
use flock_ringswitch::BooleanScheme;
use flock_transcript::{Ledger, Rejection};

use crate::file::Segment;
use crate::folded::Whole;
use crate::protocol::Trace;
use crate::scheme::{Boolean, Dense, Protocol};
use crate::segments::{self, Crossing};
use crate::{Error, Fold, Header, ProofFile, Summary};

/// Verifies that the file `proof` proves `statement`, in the format and under the built-in
/// configuration that it names. Any [`Statement`](crate::Statement) will do.
pub fn verify(statement: &dyn Compound, proof: impl Read) -> Result<Summary, Error> {
    ProofFile::open(proof)?.verify(statement)
}

/// Verifies that the file `proof` proves `statement`, in format 1 under a scheme of the caller's own.
///
/// The proof may have fewer bits than the scheme asks for: see [`Summary::shortfall`].
pub fn verify_with(
    scheme: &impl BooleanScheme,
    statement: &dyn Compound,
    proof: impl Read,
) -> Result<Summary, Error> {
    ProofFile::open(proof)?.verify_custom(&Boolean(scheme), statement)
}

/// The same in format 2, under any dense scheme.
pub fn verify_dense(
    scheme: &impl Scheme,
    statement: &dyn Compound,
    proof: impl Read,
) -> Result<Summary, Error> {
    ProofFile::open(proof)?.verify_custom(&Dense(scheme), statement)
}

impl<R: Read> ProofFile<R> {
    /// Goes on as [`verify`] does.
    pub fn verify(self, statement: &dyn Compound) -> Result<Summary, Error> {
        let config = self.header().config().ok_or(Error::CustomScheme)?;
        if self.header().fold() != Fold::Apart {
            return Whole::read(self)?.verify(statement);
        }
        config.with_protocol(|protocol| self.verify_under(protocol, statement))
    }

    fn verify_custom(
        self,
        protocol: &dyn Protocol,
        statement: &dyn Compound,
    ) -> Result<Summary, Error> {
        let (found, needed) = (self.header().format(), protocol.format());
        if self.header().config().is_some() {
            Err(Error::BuiltInScheme)
        } else if found != needed {
            Err(Error::OtherFormat { found, what: "the kind of scheme given", needed })
        } else {
            self.verify_under(protocol, statement)
        }
    }

    fn verify_under(
        mut self,
        protocol: &dyn Protocol,
        statement: &dyn Compound,
    ) -> Result<Summary, Error> {
        self.check_whole()?;
        self.header().check(statement)?;
        let mut summary = Summary::new(self.header());
        let mut crossing = Crossing::default();
        while let Some(segment) = self.next_segment()? {
            let (trace, ledger) =
                trace(protocol, self.header(), statement, &mut crossing, &segment)?;
            trace.verdict.map_err(|reason| Error::Rejected { segment: segment.index(), reason })?;
            summary = summary.with_ledger(&ledger, protocol.target_bits());
        }
        // Last, so that only a whole valid file can make the verifier list a whole statement.
        self.header().cut().check_rules(statement)?;
        Ok(summary.with_file_bytes(self.position()))
    }
}

/// Runs the protocol on `segment`, and moves `crossing` from its start to its end.
pub(crate) fn trace(
    protocol: &dyn Protocol,
    header: &Header,
    statement: &dyn Compound,
    crossing: &mut Crossing,
    segment: &Segment,
) -> Result<(Trace, Ledger), Error> {
    let extent = extent(header, statement, segment)?;
    let after = crossing_at(header, statement, extent.items().end, segment.crossing())?;
    let system = segments::system(&extent, crossing, &after)?;
    let context = header.context_of(segment.index(), [crossing, &after], segment.sizes());
    *crossing = after;
    Ok(protocol.trace(system, &context, segment.proof()))
}

/// The cut before item `position`, from what a file shows of it.
pub(crate) fn crossing_at(
    header: &Header,
    statement: &dyn Compound,
    position: u64,
    bytes: &[u8],
) -> Result<Crossing, Error> {
    let read = if header.is_zero_knowledge() { Crossing::read_sealed } else { Crossing::read };
    Ok(read(statement, position, bytes)?)
}

/// What segment `index` is about, with the `sizes` that a file gives it.
pub(crate) fn sized<'a>(
    header: &Header,
    statement: &'a dyn Compound,
    (index, sizes): (u64, &[u64]),
) -> Result<Extent<'a>, Error> {
    let unfit = Error::Malformed("a segment's counts do not fit the statement's elastic parts");
    let extent =
        Extent::new(statement, header.cut().range(index))?.with_sizes(sizes).or(Err(unfit))?;
    if header.is_zero_knowledge() {
        extent.check_worst_case()?;
    }
    Ok(extent)
}

/// Where rules are lists, a built-in proof must have a byte for every so many instances. Honest
/// proofs have several, and so a short file cannot make the verifier compile long rules.
pub(crate) const INSTANCES_PER_BYTE: u64 = 32;

/// What `segment` is about, if its proof is long enough to be worth compiling rules for.
fn extent<'a>(
    header: &Header,
    statement: &'a dyn Compound,
    segment: &Segment,
) -> Result<Extent<'a>, Error> {
    let extent = sized(header, statement, (segment.index(), segment.sizes()))?;
    let items = extent.items();
    let listed = extent.total().max(items.end - items.start);
    let shortest = listed.min(limits::LISTED_SEGMENT) / INSTANCES_PER_BYTE;
    if header.config().is_some() && (segment.proof().len() as u64) < shortest {
        return Err(Error::Rejected { segment: segment.index(), reason: Rejection::Truncated });
    }
    Ok(extent)
}

#[cfg(test)]
mod tests {
    use flock_circuits::{Chain, ChainHash, Statement};

    use super::*;
    use crate::{Config, Cut};

    #[test]
    fn a_late_segment_pays_only_for_its_own_instances() {
        let chain = Chain::new(ChainHash::Blake3, &[0; 32], 1000, &[0; 32]).unwrap();
        let header = Header::new(Some(Config::default()), Cut::new(1000, 320), &chain.to_bytes());
        let is_enough =
            |len| extent(&header, &chain, &Segment::new(2, vec![0; 32], vec![0; len])).is_ok();
        assert_eq!([9, 10].map(is_enough), [false, true]);
    }
}
