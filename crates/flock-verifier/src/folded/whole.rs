//! The verifier of a folded file.

use std::io::Read;

use flock_circuits::Compound;
use flock_fold::{Folding, LeafCheck, Tree};
use flock_transcript::{Ledger, Rejection};

use super::note::Note;
use super::{Arranged, Leaves};
use crate::file::{Branch, Room};
use crate::segments::Crossing;
use crate::verify::{crossing_at, sized};
use crate::{Error, Header, ProofFile, Summary};

/// A whole folded proof, read but not verified.
#[derive(Clone, Debug)]
pub struct Whole {
    header: Header,
    room: Room,
    top: Branch,
    bytes: u64,
}

impl Whole {
    /// Reads the rest of `file`.
    pub fn read(mut file: ProofFile<impl Read>) -> Result<Self, Error> {
        file.check_whole()?;
        let (room, top) = (file.room()?, file.next_branch()?.ok_or(Error::Truncated)?);
        if !top.span().is_node() || file.next_branch()?.is_some() {
            return Err(Error::Malformed("its segments are not yet folded into one proof"));
        }
        Ok(Self { header: file.header().clone(), room, top, bytes: file.position() })
    }

    /// What it claims.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// What its leaves and nodes have room for.
    pub fn room(&self) -> &Room {
        &self.room
    }

    /// Its top node.
    pub fn tree(&self) -> &Tree {
        self.top.tree()
    }

    /// Calls `task` with the folding that a proof of `statement` has, if this is one.
    pub fn with_folding<T, E: From<Error>>(
        &self,
        statement: &dyn Compound,
        task: impl FnOnce(&Folding) -> Result<T, E>,
    ) -> Result<T, E> {
        with_folding(&self.header, &self.room, statement, task)
    }

    /// Verifies that it proves `statement`.
    pub fn verify(&self, statement: &dyn Compound) -> Result<Summary, Error> {
        self.with_folding(statement, |folding| {
            let mut check = folding.verify(self.tree(), self.header.fold().tier())?;
            let mut notes = self.tree().notes();
            for (header, member) in self.header.members(statement)? {
                let arranged = Arranged::under(&header, member);
                let (statement, room) =
                    (arranged.statement(), (self.room.counts(), self.room.tuples()));
                let leaves = Leaves::new(&header, statement, room)?;
                check_listed((&header, statement), &leaves, &mut notes, &mut check)?;
                // Last, so that only real work can make the verifier list a whole statement.
                leaves.check_regular()?;
                header.cut().check_rules(statement)?;
            }
            check.finish()?;
            let target = self.header.config().map_or(0, |config| config.parameters().bits());
            let summary = Summary::new(&self.header).with_ledger(&folding.ledger(), target);
            Ok(summary.with_file_bytes(self.bytes))
        })
    }
}

/// The members of an `all` must have one shape, so the first gives it. Each leaf is checked against it.
fn with_folding<T, E: From<Error>>(
    header: &Header,
    room: &Room,
    statement: &dyn Compound,
    task: impl FnOnce(&Folding) -> Result<T, E>,
) -> Result<T, E> {
    header.check(statement)?;
    let (config, members) =
        (header.config().ok_or(Error::CustomScheme)?, header.members(statement)?);
    let first = Arranged::under(&members[0].0, members[0].1);
    let leaves = Leaves::new(&members[0].0, first.statement(), (room.counts(), room.tuples()))?;
    task(&config.folding(leaves.shape().clone(), Some(room.sizes()))?)
}

/// Derives the system of each listed leaf from its note, and checks it against its ticket.
fn check_listed<'n>(
    (header, statement): (&Header, &dyn Compound),
    leaves: &Leaves,
    notes: &mut impl Iterator<Item = &'n [u8]>,
    check: &mut LeafCheck,
) -> Result<(), Error> {
    let mut before = Crossing::default();
    for index in leaves.listed() {
        let rejected = |reason| Error::Rejected { segment: index, reason };
        let bytes = notes.next().ok_or(rejected(Rejection::Truncated))?;
        let note = Note::decode(bytes)?;
        let extent = sized(header, statement, (index, &note.sizes))?;
        if leaves.follows_regular(index) {
            before = crossing_at(header, statement, extent.items().start, note.before)?;
        }
        let after = crossing_at(header, statement, extent.items().end, note.after)?;
        let (system, expected) = leaves.system((index, &extent), [&before, &after])?;
        if bytes != expected {
            return Err(Error::Malformed("a leaf's note is not padded as its rules demand"));
        }
        match check.leaf(&system, &header.context_of(index, [&before, &after], &note.sizes)) {
            Err(flock_fold::Error::Rejected(reason)) => return Err(rejected(reason)),
            other => other?,
        }
        before = after;
    }
    Ok(())
}

/// The bytes of a proof, by what they are for.
type Spent = Vec<(&'static str, usize)>;

/// Follows the protocol through `top`. Returns the ledger, and what the proof's bytes are spent on.
pub(crate) fn trace(
    header: &Header,
    room: &Room,
    top: &Branch,
    statement: &dyn Compound,
) -> Result<(Ledger, Spent), Error> {
    with_folding(header, room, statement, |folding| {
        Ok((folding.ledger(), folding.verify(top.tree(), header.fold().tier())?.parts().into()))
    })
}
