//! Proves a statement into a proof file, one segment at a time.

use std::fmt;
use std::fs::File;
use std::io::{BufReader, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::OnceLock;

use flock_circuits::{Statement, Witness};
use flock_ringswitch::BooleanProver;
use flock_segments::{self as segments, Crossing};
use flock_statement::check_shape;
use flock_verifier::file::Segment;
use flock_verifier::{Cut, Header, ProofFile};

use crate::scheme::{Choice, Scheme};
use crate::{Config, Error, Prover, Shard, Summary, crossing, mismatch};

impl Prover {
    /// The proof file for `statement`, in as few segments as it allows. For more, use a [`Job`].
    pub fn prove(
        &self,
        config: Config,
        statement: &dyn Statement,
        witness: impl Witness,
    ) -> Result<Vec<u8>, Error> {
        let mut file = Vec::new();
        Job::new(config, statement).prove(self, witness, &mut file).map(|_| file)
    }

    /// The same under any `scheme`. The file does not name it, so the verifier must be given it too.
    pub fn prove_with(
        &self,
        scheme: &(impl BooleanProver + Sync),
        statement: &dyn Statement,
        witness: impl Witness,
    ) -> Result<Vec<u8>, Error> {
        let mut file = Vec::new();
        Job::custom(scheme, statement).prove(self, witness, &mut file).map(|_| file)
    }
}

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
    statement: &'a dyn Statement,
    cut: Cut,
    shard: Option<Shard>,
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
    pub fn new(config: Config, statement: &'a dyn Statement) -> Self {
        Self::under(Choice::BuiltIn(config), statement)
    }

    /// The same under any `scheme`.
    pub fn custom(scheme: &'a (impl BooleanProver + Sync), statement: &'a dyn Statement) -> Self {
        Self::under(Choice::Custom(scheme), statement)
    }

    fn under(scheme: Choice<'a>, statement: &'a dyn Statement) -> Self {
        let cut = Cut::new(statement.count(), statement.max_segment());
        let (header, observer) = (OnceLock::new(), Box::new(|_| ()));
        Self { scheme, statement, cut, shard: None, header, observer }
    }

    /// Cuts after every so many instances, and at least one. Powers of two waste least.
    #[must_use]
    pub fn with_segment_size(self, instances: u64) -> Self {
        Self { cut: Cut::new(self.cut.instances(), instances), header: OnceLock::new(), ..self }
    }

    /// Proves only the segments of `shard`, into a part for [`merge`](crate::merge).
    #[must_use]
    pub fn with_shard(self, shard: Option<Shard>) -> Self {
        Self { shard, ..self }
    }

    /// Calls `observer` with the index of each segment that is about to be proved.
    #[must_use]
    pub fn with_observer(self, observer: impl Fn(u64) + Send + Sync + 'a) -> Self {
        Self { observer: Box::new(observer), ..self }
    }

    /// The header of the file.
    pub fn header(&self) -> &Header {
        let make = || Header::new(self.scheme.config(), self.cut, &self.statement.to_bytes());
        self.header.get_or_init(make)
    }

    /// Writes the file, and flushes it after each segment. The `witness` is that of the whole
    /// statement, unread; only one segment of it is held at a time.
    pub fn prove(
        &self,
        prover: &Prover,
        witness: impl Witness,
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
        witness: impl Witness,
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

    fn check(&self, witness: &impl Witness) -> Result<(), Error> {
        check_shape(self.statement, witness)?;
        self.cut.check(self.statement)?;
        Ok(self.cut.check_rules(self.statement)?)
    }

    /// The undamaged start of `file`, if it is this job's.
    fn recover(&self, scheme: &dyn Scheme, file: &File) -> Result<Option<Written>, Error> {
        let is_ours = |f: &ProofFile<_>| f.header() == self.header() && f.shard() == self.shard;
        let Some(mut file) = intact(ProofFile::open(BufReader::new(file)))?.filter(is_ours) else {
            return Ok(None);
        };
        let (mut summary, mut due) = (Summary::new(self.header()), self.cut.share(self.shard));
        let mut crossing = None;
        while let Some(segment) = intact(file.next_segment())?.flatten() {
            // A ledger depends on which rows cross, and not on their values.
            let zero = |segment| Crossing::zero(self.statement, self.cut.start(segment));
            let (before, after) = (zero(due.start)?, zero(due.start + 1)?);
            let relation = segments::relation(self.statement, &before, &after)?;
            summary = summary.with_ledger(&scheme.ledger(&relation));
            (due.start, crossing) = (due.start + 1, Some(segment.crossing().to_vec()));
        }
        Ok(Some(Written { summary: summary.with_file_bytes(file.position()), due, crossing }))
    }

    fn append(
        &self,
        prover: &Prover,
        scheme: &dyn Scheme,
        mut witness: impl Witness,
        Written { mut summary, due, crossing }: Written,
        mut file: impl Write,
    ) -> Result<Summary, Error> {
        let mut before = crossing::seek(self.statement, &mut witness, self.cut.start(due.start))?;
        if crossing.is_some_and(|values| values != before.to_bytes()) {
            return Err(Error::OtherWitness);
        }
        let mut inputs = Vec::new();
        for index in due {
            (self.observer)(index);
            let end = self.cut.start(index + 1);
            inputs.resize((end - before.position()) as usize * witness.record_bytes(), 0);
            witness.fill(&mut inputs)?;
            let after = crossing::advance(self.statement, &before, end, &inputs)?;
            let relation = segments::relation(self.statement, &before, &after)?;
            let context = self.header().context(index, &before, &after);
            let proof = scheme.prove(prover, &relation, &context, &inputs);
            let proof = proof.map_err(|terse| {
                let source = mismatch::explain(self.statement, &before, end, &inputs);
                Error::BrokenRule { segment: index, source: source.unwrap_or(terse) }
            })?;

            let bytes = Segment::new(index, after.to_bytes(), proof).write(&mut file)?;
            file.flush()?;
            summary = summary.with_ledger(&scheme.ledger(&relation));
            summary = summary.with_file_bytes(summary.file_bytes() + bytes);
            before = after;
        }
        // A streamed witness learns only at a message's end that the message has changed.
        witness.skip(self.cut.instances() - before.position())?;
        file.flush()?;
        Ok(summary)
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
