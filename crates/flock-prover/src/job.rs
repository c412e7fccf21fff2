//! Proves a statement into a proof file, one segment at a time.

use std::fmt;
use std::fs::File;
use std::io::{BufReader, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::OnceLock;

use flock_pcs::SchemeProver;
use flock_r1cs::System;
use flock_ringswitch::BooleanProver;
use flock_segments::{self as segments, Crossing};
use flock_statement::{Compound, Extent, ItemWitness};
use flock_verifier::file::Segment;
use flock_verifier::{Cut, Header, ProofFile};
use zeroize::Zeroize;

use crate::scheme::{Boolean, Choice, Dense, Scheme};
use crate::{Config, Error, Format, JobKey, Prover, Shard, Shortfall, Summary, crossing, mismatch};

/// A statement, how it is cut into segments, and which of them to prove.
///
/// ```
/// use flock_circuits::{Chain, ChainHash};
/// use flock_prover::{Config, Job, Prover, Shard, merge};
///
/// let mut parts = [Vec::new(), Vec::new()];
/// for (index, part) in (0..).zip(&mut parts) {
///     let (chain, witness) = Chain::compute(ChainHash::Blake3, &[0; 32], 1500)?;
///     let job = Job::new(Config::default(), &chain).with_segment_size(512);
///     job.with_shard(Shard::new(index, 2)).prove(&Prover::new(), witness, part)?;
/// }
/// let mut proof = Vec::new();
/// let header = merge(parts.len(), |i| Ok(&parts[i][..]), &mut proof)?;
/// flock_verifier::verify(&*header.claim()?.statement(None)?, &proof[..])?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Job<'a> {
    scheme: Choice<'a>,
    statement: &'a dyn Compound,
    cut: Cut,
    shard: Option<Shard>,
    key: Option<JobKey>,
    header: OnceLock<Header>,
    observer: Box<dyn Fn(u64) + Send + Sync + 'a>,
}

/// What a file holds before the next segment is proved.
struct Written {
    summary: Summary,
    due: Range<u64>,
    /// The crossing values of its last segment.
    crossing: Option<Vec<u8>>,
}

impl<'a> Job<'a> {
    /// All of `statement` under a built-in configuration, in as few segments as it allows.
    pub fn new(config: Config, statement: &'a dyn Compound) -> Self {
        Self::under(Choice::BuiltIn(config.for_statement(statement)), statement)
    }

    /// The same in format 1 under any `scheme`, which may [fall short](Self::shortfall) of its bits.
    pub fn custom(scheme: &'a (impl BooleanProver + Sync), statement: &'a dyn Compound) -> Self {
        Self::under(Choice::Custom(Format::One, Box::new(Boolean(scheme))), statement)
    }

    /// The same in format 2 under any dense `scheme`.
    pub fn dense(scheme: &'a (impl SchemeProver + Sync), statement: &'a dyn Compound) -> Self {
        Self::under(Choice::Custom(Format::Two, Box::new(Dense(scheme))), statement)
    }

    fn under(scheme: Choice<'a>, statement: &'a dyn Compound) -> Self {
        let cut = Cut::new(statement.items(), statement.max_items());
        let (header, observer) = (OnceLock::new(), Box::new(|_| ()));
        Self { scheme, statement, cut, shard: None, key: None, header, observer }
    }

    /// Cuts after every so many [items](Compound), and at least one. In a statement of one circuit they
    /// are instances, and powers of two waste least.
    #[must_use]
    pub fn with_segment_size(self, items: u64) -> Self {
        Self { cut: Cut::new(self.cut.instances(), items), header: OnceLock::new(), ..self }
    }

    /// Proves only the segments of `shard`, into a part for [`merge`](crate::merge).
    #[must_use]
    pub fn with_shard(self, shard: Option<Shard>) -> Self {
        Self { shard, ..self }
    }

    /// Under zero knowledge, seals the cuts with `key`. Shards need one, and without one a
    /// [resumed](Self::resume) run starts again. Without zero knowledge it is not used.
    #[must_use]
    pub fn with_job_key(self, key: JobKey) -> Self {
        Self { key: Some(key), header: OnceLock::new(), ..self }
    }

    /// Calls `observer` with the index of each segment that is about to be proved.
    #[must_use]
    pub fn with_observer(self, observer: impl Fn(u64) + Send + Sync + 'a) -> Self {
        Self { observer: Box::new(observer), ..self }
    }

    /// The header of the file.
    pub fn header(&self) -> &Header {
        self.header.get_or_init(|| {
            let header = match (self.scheme.config(), self.statement.claim_bytes()) {
                (None, bytes) => Header::custom(self.scheme.format(), self.cut, &bytes),
                (config, bytes) => Header::new(config, self.cut, &bytes),
            };
            let tag = self.key.as_ref().map(|key| key.tag(&header));
            tag.into_iter().fold(header, Header::with_key_tag)
        })
    }

    /// Whether another run can go on from where this one stops, or prove another shard. Under zero
    /// knowledge that takes a [job key](Self::with_job_key).
    pub fn can_be_joined(&self) -> bool {
        self.key.is_some() || !self.header().is_zero_knowledge()
    }

    /// The weakest round of the proof to come, if it has fewer bits than the scheme aims for. This
    /// compiles every segment, with each elastic part at its largest and no hints, and proves nothing.
    pub fn shortfall(&self) -> Result<Option<Shortfall>, Error> {
        self.header().check(self.statement)?;
        self.scheme.with(|scheme| {
            let mut summary = Summary::new(self.header());
            for index in self.cut.share(self.shard) {
                let extent = Extent::new(self.statement, self.cut.range(index))?;
                summary =
                    summary.with_ledger(&scheme.ledger(self.blank(&extent)?), scheme.target_bits());
            }
            Ok(summary.shortfall())
        })
    }

    /// Writes the file, and flushes it after each segment. The `witness` is that of the whole
    /// statement, unread; only one segment of it is held at a time.
    pub fn prove(
        &self,
        prover: &Prover,
        witness: impl ItemWitness,
        mut file: impl Write,
    ) -> Result<Summary, Error> {
        self.check(&witness)?;
        let bytes = self.header().write(self.shard, &mut file)?;
        let summary = Summary::new(self.header()).with_file_bytes(bytes);
        let written = Written { summary, due: self.cut.share(self.shard), crossing: None };
        self.scheme.with(|scheme| self.append(prover, scheme, witness, written, file))
    }

    /// Like [`prove`](Self::prove), but keeps the complete segments that an earlier run of this job
    /// left in `file`, which must be open to read and write. Anything else in it is overwritten.
    pub fn resume(
        &self,
        prover: &Prover,
        witness: impl ItemWitness,
        mut file: &File,
    ) -> Result<Summary, Error> {
        self.check(&witness)?;
        file.rewind()?;
        let written = self.scheme.with(|scheme| self.recover(scheme, file))?;
        let keep = written.as_ref().map_or(0, |written| written.summary.file_bytes());
        file.set_len(keep)?;
        file.seek(SeekFrom::Start(keep))?;
        match written {
            Some(written) => self.scheme.with(|s| self.append(prover, s, witness, written, file)),
            None => self.prove(prover, witness, file),
        }
    }

    fn check(&self, witness: &impl ItemWitness) -> Result<(), Error> {
        witness.check_fit(self.statement)?;
        self.header().check(self.statement)?;
        if self.shard.is_some() && !self.can_be_joined() {
            return Err(Error::JobKeyMissing);
        }
        Ok(self.cut.check_rules(self.statement)?)
    }

    /// The undamaged start of `file`, if it is this job's.
    fn recover(&self, scheme: &dyn Scheme, file: &File) -> Result<Option<Written>, Error> {
        let is_ours = |f: &ProofFile<_>| {
            self.can_be_joined() && f.header() == self.header() && f.shard() == self.shard
        };
        let Some(mut file) = intact(ProofFile::open(BufReader::new(file)))?.filter(is_ours) else {
            return Ok(None);
        };
        let (mut summary, mut due) = (Summary::new(self.header()), self.cut.share(self.shard));
        let mut crossing = None;
        while let Some(segment) = intact(file.next_segment())?.flatten() {
            let extent = Extent::new(self.statement, self.cut.range(due.start))?;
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
        mut witness: impl ItemWitness,
        Written { mut summary, due, crossing }: Written,
        mut file: impl Write,
    ) -> Result<Summary, Error> {
        let hides = self.header().is_zero_knowledge();
        let fresh = (hides && self.key.is_none()).then(JobKey::fresh).transpose()?;
        let seal = |cut: Crossing| match self.key.as_ref().or(fresh.as_ref()).filter(|_| hides) {
            Some(key) => {
                let salt = key.salt(self.header(), cut.position());
                cut.sealed(&salt)
            }
            None => cut,
        };
        if hides {
            witness.pad();
        }
        let mut before =
            seal(crossing::seek(self.statement, &mut witness, self.cut.start(due.start))?);
        if crossing.is_some_and(|values| values != before.to_bytes()) {
            return Err(Error::OtherWitness);
        }
        let mut records = Inputs { records: Vec::new(), hides };
        let records = &mut records.records;
        for index in due {
            (self.observer)(index);
            let extent = Extent::new(self.statement, self.cut.range(index))?;
            let extent = extent.read(&mut witness, records)?;
            if hides {
                extent.check_worst_case()?;
            }
            let after = seal(crossing::advance(&before, &extent, records)?);
            let system = segments::system(&extent, &before, &after)?;
            let context = self.header().context_of(index, [&before, &after], &extent.sizes());
            let seals = segments::seal_records([&before, &after]);
            let mut inputs = Vec::from_iter(extent.present().map(|part| &records[part][..]));
            inputs.extend((!seals.is_empty()).then_some(&seals[..]));
            let (proof, ledger) =
                scheme.prove(prover, system, &context, &inputs).map_err(|terse| {
                    mismatch::explain((index, hides), terse, &before, &extent, records)
                })?;

            let mut segment = Segment::new(index, after.to_bytes(), proof);
            if self.scheme.format() != Format::One {
                segment = segment.with_sizes(extent.sizes());
            }
            let bytes = segment.write(&mut file)?;
            file.flush()?;
            summary = summary.with_ledger(&ledger, scheme.target_bits());
            summary = summary.with_file_bytes(summary.file_bytes() + bytes);
            before = after;
        }
        // A streamed witness learns only at a message's end that the message has changed.
        witness.skip_items(self.statement, before.position()..self.cut.instances())?;
        file.flush()?;
        Ok(summary)
    }

    /// The system of `extent` with zero crossing values. A ledger depends on which rows cross, and not
    /// on their values.
    fn blank(&self, extent: &Extent<'a>) -> Result<System<'a>, Error> {
        let hides = self.header().is_zero_knowledge();
        let zero = |at| {
            Crossing::zero(self.statement, at)
                .map(|cut| if hides { cut.sealed(&[0; 32]) } else { cut })
        };
        Ok(segments::system(extent, &zero(extent.items().start)?, &zero(extent.items().end)?)?)
    }
}

/// Each part's records in one segment, which are wiped if the proof hides them.
struct Inputs {
    records: Vec<Vec<u8>>,
    hides: bool,
}

impl Drop for Inputs {
    fn drop(&mut self) {
        if self.hides {
            self.records.zeroize();
        }
    }
}

/// What was read, unless the bytes were bad. A failure to read is still an error.
fn intact<T>(read: Result<T, flock_verifier::Error>) -> Result<Option<T>, Error> {
    match read {
        Err(flock_verifier::Error::Io(error)) => Err(error.into()),
        other => Ok(other.ok()),
    }
}

impl fmt::Debug for Job<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut job = f.debug_struct("Job");
        job.field("config", &self.scheme.config()).field("cut", &self.cut);
        job.field("shard", &self.shard).finish_non_exhaustive()
    }
}
