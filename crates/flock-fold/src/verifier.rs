//! The final verifier: the top node, the claims that it carries, and each listed leaf's ticket.

use flock_field::{Backend, F128};
use flock_r1cs::System;
use flock_transcript::{Format, Machine, Reader, Rejection, ensure};

use crate::node::{carried, state_words};
use crate::state::{self, Stretch};
use crate::tree::{Entry, to_bytes};
use crate::{Error, Folding, Tier, Tree, ticket};

/// A folded proof whose leaves verify. It says nothing until they are shown to be the right ones: give
/// each listed leaf to [`leaf`](Self::leaf) in order, and then call [`finish`](Self::finish).
#[derive(Debug)]
#[must_use = "nothing is verified until every listed leaf is checked"]
pub struct LeafCheck<'a> {
    folding: &'a Folding<'a>,
    entries: &'a [Entry],
    parts: Vec<(&'static str, usize)>,
}

impl<'a> Folding<'a> {
    /// Starts to verify a node of this `tier`, whose first and last links are zero.
    pub fn verify(&'a self, tree: &'a Tree, tier: Tier) -> Result<LeafCheck<'a>, Error> {
        let Tree { is_node, head: state, proof, entries } = tree;
        ensure(*is_node && state.len() == state_words(&self.shape, &self.sizes), "state's length")?;
        let Stretch { start, end, any, log } = Stretch::read(self.shape.link_len(), state);
        ensure(start.iter().chain(&end).all(|&word| word == F128::ZERO), "outer links")?;
        ensure(any == F128::ONE && log_of(entries) == Some(log), "log")?;

        let (node, proof) = (self.node(tier), to_bytes(proof));
        let mut reader = Reader::with_format(Format::Two, &node.domain, &proof);
        let on_program =
            node.verify(state::digest(state), &mut node.reduction().listed(), &mut reader)?;
        reader.finish()?;

        let claims = carried(&self.sizes, state).into_iter().enumerate();
        let claims = claims.map(|claim| (claim, "carried claim"));
        let most = (0..self.sizes.len()).map(|matrix| self.matrix(matrix).wires()).max();
        let mut wires = bytemuck::zeroed_vec(most.unwrap_or(0));
        for ((matrix, claim), check) in
            claims.chain([((self.sizes.len() - 1, on_program), "program")])
        {
            let (matrix, backend) = (self.matrix(matrix), Backend::detect());
            let value = matrix.between(backend, [&claim.rows, &claim.columns], &mut wires);
            reader.require_equal(&[value], &[claim.value], check)?;
        }
        Ok(LeafCheck { folding: self, entries, parts: reader.parts().into() })
    }
}

impl LeafCheck<'_> {
    /// Checks that the next listed leaf is a proof of `system`, bound to `context`. The system must come from
    /// the folding's [shape](crate::Shape::listed).
    pub fn leaf(&mut self, system: &System, context: &[u8]) -> Result<(), Error> {
        let (shape, protocol) = (&self.folding.shape, self.folding.protocol(system)?);
        let Entry { digest, points, .. } =
            self.entries.split_off_first().ok_or(Rejection::Truncated)?;
        let values = ticket::values(shape, protocol.reduction(), points);
        let head =
            ticket::head(system, context, &values.ok_or(Rejection::Check("ticket's length"))?);
        Ok(ensure(ticket::digest(&head, points) == *digest, "ticket")?)
    }

    /// What the bytes of the top's proof are spent on.
    pub fn parts(&self) -> &[(&'static str, usize)] {
        &self.parts
    }

    /// Checks that no listed leaf is left.
    pub fn finish(self) -> Result<(), Error> {
        if self.entries.is_empty() { Ok(()) } else { Err(Rejection::Trailing.into()) }
    }
}

/// The one log that is left when each entry's ticket is pushed, and then paired so many times.
fn log_of(entries: &[Entry]) -> Option<[F128; 2]> {
    let mut logs = Vec::new();
    for entry in entries {
        let pair = |log, _| Some(state::pair(logs.pop()?, log));
        let log = (0..entry.joins).try_fold(entry.digest, pair)?;
        logs.push(log);
    }
    logs.pop().filter(|_| logs.is_empty())
}
