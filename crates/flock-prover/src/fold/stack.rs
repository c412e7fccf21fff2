//! The trees of a proof so far, from left to right.

use std::io::Write;

use flock_fold::{Folding, Span, Tier};
use flock_verifier::file::{Branch, Room};

use crate::{Error, Header, Phase, Prover, Shard};

/// Trees over consecutive segments. A node is proved as soon as all its children are there, so there
/// are never more than three trees for each level.
pub(crate) struct Stack<'a> {
    prover: &'a Prover,
    folding: &'a Folding<'a>,
    header: &'a Header,
    branches: Vec<Branch>,
}

impl<'a> Stack<'a> {
    pub(crate) fn new(prover: &'a Prover, folding: &'a Folding<'a>, header: &'a Header) -> Self {
        Self { prover, folding, header, branches: Vec::new() }
    }

    pub(crate) fn branches(&self) -> &[Branch] {
        &self.branches
    }

    pub(crate) fn push(&mut self, branch: Branch) {
        self.branches.push(branch);
    }

    /// Replaces the last trees by their parent, if they are all its children. Says whether they were.
    pub(crate) fn reduce(&mut self) -> Result<bool, Error> {
        let (all, spans) =
            (self.header.share(None), self.branches.iter().map(|own| own.span().clone()));
        let Some((parent, children)) = Span::parent(all.end, &Vec::from_iter(spans)) else {
            return Ok(false);
        };
        let children = self.branches.drain(self.branches.len() - children..).map(Branch::into_tree);
        let tier = if parent.leaves() == all { self.header.fold().tier() } else { Tier::Inner };
        self.prover.enter(Phase::Fold);
        let node = self.folding.fold(&self.prover.engine, &Vec::from_iter(children), tier)?;
        self.push(Branch::new(parent.leaves(), node));
        Ok(true)
    }

    /// Writes a whole file, or a part, of these trees. Returns its length.
    pub(crate) fn write(
        &self,
        (shard, room): (Option<Shard>, &Room),
        file: &mut impl Write,
    ) -> Result<u64, Error> {
        let mut bytes = self.header.write(shard, file)? + room.write(file)?;
        for branch in &self.branches {
            bytes += branch.write(file)?;
        }
        Ok(file.flush().map(|()| bytes)?)
    }
}
