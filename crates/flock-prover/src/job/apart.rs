//! A job whose file has a proof for each segment.

use std::fs::File;
use std::io::{BufReader, Seek, SeekFrom, Write};
use std::ops::Range;

use flock_r1cs::System;
use flock_segments::{self as segments, Crossing};
use flock_statement::{Extent, ItemWitness};
use flock_verifier::file::Segment;
use flock_verifier::{Ledger, ProofFile};

use super::{Job, intact};
use crate::feed::{Failure, Fed, Feed};
use crate::scheme::Scheme;
use crate::{Error, Format, Prover, Summary};

/// What a file holds before the next segment is proved.
struct Written {
    summary: Summary,
    due: Range<u64>,
    /// The crossing values of its last segment.
    crossing: Option<Vec<u8>>,
}

impl<'a> Job<'a> {
    pub(super) fn prove_apart(
        &self,
        prover: &Prover,
        witness: impl ItemWitness,
        mut file: impl Write,
    ) -> Result<Summary, Error> {
        let bytes = self.header().write(self.shard, &mut file)?;
        let summary = Summary::new(self.header()).with_file_bytes(bytes);
        let written = Written { summary, due: self.cut().share(self.shard), crossing: None };
        self.scheme.with(|scheme| self.append(prover, scheme, witness, written, file))
    }

    pub(super) fn resume_apart(
        &self,
        prover: &Prover,
        witness: impl ItemWitness,
        mut file: &File,
    ) -> Result<Summary, Error> {
        file.rewind()?;
        let written = self.scheme.with(|scheme| self.recover(scheme, file))?;
        let keep = written.as_ref().map_or(0, |written| written.summary.file_bytes());
        file.set_len(keep)?;
        file.seek(SeekFrom::Start(keep))?;
        match written {
            Some(written) => self.scheme.with(|s| self.append(prover, s, witness, written, file)),
            None => self.prove_apart(prover, witness, file),
        }
    }

    /// The undamaged start of `file`, if it is this job's.
    fn recover(&self, scheme: &dyn Scheme, file: &File) -> Result<Option<Written>, Error> {
        let is_ours = |f: &ProofFile<_>| {
            self.can_be_joined() && f.header() == self.header() && f.shard() == self.shard
        };
        let Some(mut file) = intact(ProofFile::open(BufReader::new(file)))?.filter(is_ours) else {
            return Ok(None);
        };
        let (mut summary, mut due) = (Summary::new(self.header()), self.cut().share(self.shard));
        let mut crossing = None;
        while let Some(segment) = intact(file.next_segment())?.flatten() {
            let extent = Extent::new(self.statement, self.cut().range(due.start))?;
            let system = self.blank(&extent.with_sizes(segment.sizes())?)?;
            summary = summary.with_ledger(&scheme.ledger(system), scheme.target_bits());
            (due.start, crossing) = (due.start + 1, Some(segment.crossing().to_vec()));
        }
        Ok(Some(Written { summary: summary.with_file_bytes(file.position()), due, crossing }))
    }

    fn append(
        &self,
        prover: &Prover,
        scheme: &dyn Scheme,
        witness: impl ItemWitness,
        Written { mut summary, due, crossing }: Written,
        mut file: impl Write,
    ) -> Result<Summary, Error> {
        self.sealing(witness, |witness, key| {
            let mut feed = Feed::new((self.header(), self.statement), (witness, key), due.start)?;
            if crossing.is_some_and(|values| values != feed.crossing().to_bytes()) {
                return Err(Error::OtherWitness);
            }
            for index in due {
                (self.observer)(index);
                let (segment, ledger) =
                    feed.next(index, None, |fed| self.segment((prover, scheme), index, fed))?;
                let bytes = segment.write(&mut file)?;
                file.flush()?;
                summary = summary.with_ledger(&ledger, scheme.target_bits());
                summary = summary.with_file_bytes(summary.file_bytes() + bytes);
            }
            feed.finish()?;
            file.flush()?;
            Ok(summary)
        })
    }

    fn segment(
        &self,
        (prover, scheme): (&Prover, &dyn Scheme),
        index: u64,
        Fed { extent, ends: [before, after], context, inputs }: Fed,
    ) -> Result<(Segment, Ledger), Failure> {
        let system = segments::system(extent, before, after)?;
        let (proof, ledger) =
            scheme.prove(prover, system, context, inputs).map_err(Failure::Terse)?;
        let segment = Segment::new(index, after.to_bytes(), proof);
        let is_sized = self.scheme.format() != Format::One;
        Ok((if is_sized { segment.with_sizes(extent.sizes()) } else { segment }, ledger))
    }

    /// The system of `extent` with zero crossing values. A ledger depends on which rows cross, and not
    /// on their values.
    pub(super) fn blank(&self, extent: &Extent<'a>) -> Result<System<'a>, Error> {
        let hides = self.header().is_zero_knowledge();
        let zero = |at| {
            Crossing::zero(self.statement, at)
                .map(|cut| if hides { cut.sealed(&[0; 32]) } else { cut })
        };
        Ok(segments::system(extent, &zero(extent.items().start)?, &zero(extent.items().end)?)?)
    }
}
