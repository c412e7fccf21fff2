//! Proves a statement into a proof file, one segment at a time.

mod apart;
mod folded;

use std::fmt;
use std::fs::File;
use std::io::Write;
use std::sync::OnceLock;

use flock_pcs::SchemeProver;
use flock_ringswitch::BooleanProver;
use flock_statement::{Compound, Extent, ItemWitness};
use flock_verifier::{Cut, Header};

use crate::fold::Sink;
use crate::scheme::{Boolean, Choice, Dense};
use crate::{Config, Error, Fold, Format, JobKey, Prover, Shard, Shortfall, Summary, Unfoldable};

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
    /// As it was asked for, even if the statement is shorter.
    segment_size: u64,
    fold: Fold,
    shard: Option<Shard>,
    key: Option<JobKey>,
    header: OnceLock<(Header, Option<Unfoldable>)>,
    observer: Box<dyn Fn(u64) + Send + Sync + 'a>,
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
        let (segment_size, fold) = (statement.items().min(statement.max_items()), Fold::default());
        let (header, observer) = (OnceLock::new(), Box::new(|_| ()));
        Self { scheme, statement, segment_size, fold, shard: None, key: None, header, observer }
    }

    /// Cuts after every so many [items](Compound), and at least one. In a statement of one circuit they
    /// are instances, and powers of two waste least.
    #[must_use]
    pub fn with_segment_size(self, items: u64) -> Self {
        Self { segment_size: items, header: OnceLock::new(), ..self }
    }

    /// What becomes of the segments' proofs. By default several are folded into one,
    /// [where that can be done](Self::unfoldable). A foldable proof takes format 2, and joins only others
    /// with its segment size.
    #[must_use]
    pub fn with_fold(self, fold: Fold) -> Self {
        let scheme = match self.scheme {
            Choice::BuiltIn(config) if fold == Fold::Foldable => {
                Choice::BuiltIn(config.with_format(config.format().max(Format::Two)))
            }
            other => other,
        };
        Self { scheme, fold, header: OnceLock::new(), ..self }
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
        &self.decided().0
    }

    /// Why the proof is not folded, if it has several segments and is meant to be.
    pub fn unfoldable(&self) -> Option<Unfoldable> {
        self.decided().1
    }

    /// The cut of the statement as it is given.
    fn cut(&self) -> Cut {
        Cut::new(self.statement.items(), self.segment_size)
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
            for index in self.cut().share(self.shard) {
                let extent = Extent::new(self.statement, self.cut().range(index))?;
                summary =
                    summary.with_ledger(&scheme.ledger(self.blank(&extent)?), scheme.target_bits());
            }
            Ok(summary.shortfall())
        })
    }

    /// Writes the file. Unless it is folded, it is flushed after each segment. The `witness` is that of
    /// the whole statement, unread; only one segment of it is held at a time.
    pub fn prove(
        &self,
        prover: &Prover,
        witness: impl ItemWitness,
        mut file: impl Write,
    ) -> Result<Summary, Error> {
        self.check(&witness)?;
        if self.header().fold() != Fold::Apart {
            return self.prove_folded(prover, witness, Sink::Stream(&mut file));
        }
        self.prove_apart(prover, witness, file)
    }

    /// Like [`prove`](Self::prove), but keeps the complete segments that an earlier run of this job
    /// left in `file`, which must be open to read and write. Anything else in it is overwritten.
    pub fn resume(
        &self,
        prover: &Prover,
        witness: impl ItemWitness,
        file: &File,
    ) -> Result<Summary, Error> {
        self.check(&witness)?;
        if self.header().fold() != Fold::Apart {
            let can_resume = self.can_be_joined();
            return self.prove_folded(prover, witness, Sink::Draft { file, can_resume });
        }
        self.resume_apart(prover, witness, file)
    }

    fn check(&self, witness: &impl ItemWitness) -> Result<(), Error> {
        witness.check_fit(self.statement)?;
        self.header().check(self.statement)?;
        if self.shard.is_some() && !self.can_be_joined() {
            return Err(Error::JobKeyMissing);
        }
        if let Some(reason) = self.unfoldable().filter(|_| self.fold == Fold::Foldable) {
            return Err(Error::CannotFold(reason));
        }
        Ok(self.cut().check_rules(self.statement)?)
    }

    /// Calls `task` with the key that seals the cuts and with a padded `witness`, if the proof hides.
    fn sealing<T>(
        &self,
        mut witness: impl ItemWitness,
        task: impl FnOnce(&mut dyn ItemWitness, Option<&JobKey>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if !self.header().is_zero_knowledge() {
            return task(&mut witness, None);
        }
        let fresh = self.key.is_none().then(JobKey::fresh).transpose()?;
        witness.pad();
        task(&mut witness, self.key.as_ref().or(fresh.as_ref()))
    }
}

/// What was read, unless the bytes were bad. A failure to read is still an error.
pub(crate) fn intact<T>(read: Result<T, flock_verifier::Error>) -> Result<Option<T>, Error> {
    match read {
        Err(flock_verifier::Error::Io(error)) => Err(error.into()),
        other => Ok(other.ok()),
    }
}

impl fmt::Debug for Job<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut job = f.debug_struct("Job");
        job.field("config", &self.scheme.config()).field("cut", &self.cut());
        job.field("shard", &self.shard).finish_non_exhaustive()
    }
}
