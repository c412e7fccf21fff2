//! The final verifier: the top node, the claims that it carries, and each leaf's ticket.

use flock_field::{Backend, F128};
use flock_r1cs::System;
use flock_transcript::{Format, Machine, Reader, Rejection, ensure};

use crate::folded::MAX_DEPTH;
use crate::node::{carried, state_digest};
use crate::{Error, Folded, Folding, Tier, ticket};

/// A folded proof whose leaves verify. It says nothing until they are all shown to be of the right
/// systems: give each to [`leaf`](Self::leaf) in order, and then call [`finish`](Self::finish).
#[derive(Debug)]
#[must_use = "nothing is verified until every leaf is checked"]
pub struct LeafCheck<'a> {
    folding: &'a Folding<'a>,
    tickets: &'a [F128],
}

impl<'a> Folding<'a> {
    /// Starts to verify a node of this `tier`.
    pub fn verify(&'a self, folded: &'a Folded, tier: Tier) -> Result<LeafCheck<'a>, Error> {
        self.check_log(folded, MAX_DEPTH)?;
        let (node, proof) = (
            self.node(tier),
            Vec::from_iter(folded.proof.iter().flat_map(|word| word.bits().to_le_bytes())),
        );
        let mut reader = Reader::with_format(Format::Two, &node.domain, &proof);
        let on_program =
            node.verify(state_digest(&folded.state), &mut node.reduction().listed(), &mut reader)?;
        reader.finish()?;

        let claims = carried(&self.sizes, &folded.state)
            .into_iter()
            .enumerate()
            .map(|claim| (claim, "carried claim"));
        for ((matrix, claim), check) in
            claims.chain([((self.sizes.len() - 1, on_program), "program")])
        {
            let value = self.matrix(matrix).between(Backend::detect(), &claim.rows, &claim.columns);
            reader.require_equal(&[value], &[claim.value], check)?;
        }
        Ok(LeafCheck { folding: self, tickets: &folded.tickets })
    }
}

impl LeafCheck<'_> {
    /// Checks that the next leaf is a proof of `system`, bound to `context`.
    pub fn leaf(&mut self, system: &System, context: &[u8]) -> Result<(), Error> {
        let protocol = self.folding.protocol(system)?;
        let fields = self.folding.ticket.iter().map(|&len| self.tickets.split_off(..len));
        let fields: Vec<_> = fields.collect::<Option<_>>().ok_or(Rejection::Truncated)?;
        let (digest, has_bus) = (system.contents_digest(context), !system.flows().is_empty());
        Ok(ensure(
            ticket::is_true(&fields, digest, has_bus, &mut protocol.reduction().listed()),
            "ticket",
        )?)
    }

    /// Checks that no leaf is left.
    pub fn finish(self) -> Result<(), Error> {
        if self.tickets.is_empty() { Ok(()) } else { Err(Rejection::Trailing.into()) }
    }
}
