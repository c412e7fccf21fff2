//! Folds the segments of a job as they are proved.

mod join;
mod room;
mod stack;

use std::fs::File;
use std::io::{BufReader, Seek, SeekFrom, Write};

use flock_pcs_ligerito::Ligerito;
use flock_statement::{Compound, ItemWitness};
use flock_verifier::ProofFile;
use flock_verifier::file::{Branch, Room};
use flock_verifier::folded::Leaves;
pub use room::Unfoldable;
pub(crate) use room::{Demand, check};
pub(crate) use stack::Stack;

use crate::feed::{Failure, Fed, Feed};
use crate::job::intact;
use crate::{Error, Header, JobKey, Prover, Shard, Summary};

/// Where a folded proof goes.
pub(crate) enum Sink<'a> {
    /// It takes the file once that is complete.
    Stream(&'a mut dyn Write),
    /// It holds the trees so far at every moment, and may hold those of an earlier run.
    Draft { file: &'a File, can_resume: bool },
}

/// The work of one job or shard.
pub(crate) struct Run<'a> {
    pub(crate) prover: &'a Prover,
    pub(crate) header: &'a Header,
    /// It is arranged.
    pub(crate) statement: &'a dyn Compound,
    pub(crate) shard: Option<Shard>,
    pub(crate) key: Option<&'a JobKey>,
    pub(crate) observer: &'a dyn Fn(u64),
}

impl Run<'_> {
    pub(crate) fn prove(
        &self,
        Demand { counts, tuples }: Demand,
        witness: &mut dyn ItemWitness,
        mut sink: Sink,
    ) -> Result<Summary, Error> {
        let Self { prover, header, statement, shard, .. } = *self;
        let config = header.config().expect("a folded proof has a built-in configuration");
        let leaves = Leaves::new(header, statement, (&counts, tuples))?;
        leaves.check_regular()?;
        let folding = config.folding(leaves.shape().clone(), None)?;
        let outline = shard.map(|_| leaves.shape().to_bytes()).unwrap_or_default();
        let room = Room::new(counts, tuples, folding.node_sizes()).with_outline(outline);

        let (mut stack, mut due) = (Stack::new(prover, &folding, header), header.share(shard));
        let mut ends = self.begin(&room, &mut stack, &mut sink)?;
        due.start = stack.branches().last().map_or(due.start, |last| last.span().leaves().end);
        let mut feed = Feed::new((header, statement), (witness, self.key), due.start)?;
        let joins = |last: &Branch| leaves.is_end_of(last.tree(), due.start, feed.crossing());
        if !stack.branches().last().is_none_or(joins) {
            return Err(Error::OtherWitness);
        }

        let parameters = config.of_leaves().parameters();
        loop {
            while stack.reduce()? {
                save(&stack, &mut ends, &sink)?;
            }
            let Some(index) = due.next() else { break };
            (self.observer)(index);
            let leaf =
                feed.next(index, Some(room.counts()), |Fed { extent, ends, context, inputs }| {
                    let (system, note) = leaves.system((index, extent), ends)?;
                    let proof = if config.is_zero_knowledge() {
                        prover.prove_hiding(parameters, &system, context, inputs)
                    } else {
                        let scheme = Ligerito::new(parameters);
                        prover
                            .prove_system(&scheme, &system, context, inputs)
                            .map_err(flock_zk::Error::Witness)
                    };
                    let proof = proof.map_err(Failure::Terse)?;
                    Ok(folding.leaf(&system, context, &proof, note)?)
                })?;
            stack.push(Branch::new(index..index + 1, leaf));
            save(&stack, &mut ends, &sink)?;
        }
        feed.finish()?;

        let bytes = match sink {
            Sink::Stream(mut file) => stack.write((shard, &room), &mut file)?,
            Sink::Draft { .. } => ends[ends.len() - 1],
        };
        let summary =
            Summary::new(header).with_ledger(&folding.ledger(), config.parameters().bits());
        Ok(summary.with_file_bytes(bytes))
    }

    /// Starts a draft, and keeps the intact trees that it has of this job. Returns where its start and
    /// each of those ends.
    fn begin(&self, room: &Room, stack: &mut Stack, sink: &mut Sink) -> Result<Vec<u64>, Error> {
        let &mut Sink::Draft { mut file, can_resume } = sink else { return Ok(Vec::new()) };
        let is_ours = |old: &ProofFile<_>| {
            can_resume && (old.header(), old.shard()) == (self.header, self.shard)
        };
        let mut ends = Vec::new();
        file.rewind()?;
        if let Some(mut old) = intact(ProofFile::open(BufReader::new(file)))?.filter(is_ours)
            && intact(old.room())?.as_ref() == Some(room)
        {
            ends.push(old.position());
            while let Some(branch) = intact(old.next_branch())?.flatten() {
                stack.push(branch);
                ends.push(old.position());
            }
        }
        file.set_len(ends.last().copied().unwrap_or(0))?;
        if ends.is_empty() {
            file.rewind()?;
            ends.push(stack.write((self.shard, room), &mut file)?);
        }
        Ok(ends)
    }
}

/// Writes the stack's last tree over those that it replaces, so a draft is never longer than the stack.
fn save(stack: &Stack, ends: &mut Vec<u64>, sink: &Sink) -> Result<(), Error> {
    let (&Sink::Draft { mut file, .. }, [kept @ .., last]) = (sink, stack.branches()) else {
        return Ok(());
    };
    ends.truncate(1 + kept.len());
    // One write leaves the shortest moment in which a kill loses the trees that are replaced.
    let mut frame = Vec::new();
    ends.push(ends[kept.len()] + last.write(&mut frame)?);
    file.seek(SeekFrom::Start(ends[kept.len()]))?;
    file.write_all(&frame)?;
    Ok(file.set_len(ends[kept.len() + 1])?)
}
