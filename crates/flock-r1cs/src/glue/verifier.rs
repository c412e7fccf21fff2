//! The glue's verifier in format 1.

use flock_field::F128;
use flock_sumcheck::product;
use flock_transcript::{Receiver, Rejection, ensure};

use super::{PortClaim, ROUND, Weights};
use crate::Relation;

/// The verifier, between the port rounds and the instance rounds.
#[derive(Debug)]
pub struct Verifier<'a> {
    relation: &'a Relation<'a>,
    weights: Weights,
    port_point: Vec<F128>,
    claim: F128,
}

impl<'a> Verifier<'a> {
    /// Draws the weights and runs the port rounds, unless there are no rules.
    pub fn start(
        relation: &'a Relation<'a>,
        transcript: &mut impl Receiver,
    ) -> Result<Option<Self>, Rejection> {
        if relation.rules().is_empty() {
            return Ok(None);
        }
        let weights = Weights::draw(relation.rules(), transcript);
        let mut claim = weights.public_sum(relation.rules());
        let port_point =
            product::verify(ROUND, relation.circuit().log_ports(), &mut claim, transcript)?;
        Ok(Some(Self { relation, weights, port_point, claim }))
    }

    /// The running claim, for the zerocheck to take through the instance rounds.
    pub fn rider(&mut self) -> &mut F128 {
        &mut self.claim
    }

    /// Reads the ports' value at the zerocheck's `instance` point, and checks the last claim.
    pub fn finish(
        self,
        instance: &[F128],
        transcript: &mut impl Receiver,
    ) -> Result<PortClaim, Rejection> {
        let [value] = transcript.receive()?;
        let Self { relation, weights, port_point, claim } = self;
        let weight =
            weights.on_ports_at(relation.rules(), (0, relation.circuit()), &port_point, instance);
        ensure(claim == weight * value, "glue")?;
        Ok(PortClaim { point: port_point, value })
    }
}
