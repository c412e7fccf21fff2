//! The glue's verifier.

use flock_field::{F128, SplitEq, dot, eq_table};
use flock_sumcheck::product;
use flock_transcript::{Receiver, Rejection, ensure};

use super::{PortClaim, ROUND, Weighted, Weights, runs};
use crate::{Instances, Port, Relation};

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
        let (on_ports, on_instances) =
            (eq_table(&port_point), std::cell::LazyCell::new(|| SplitEq::balanced(instance)));
        let of_term = |&(term, weight, rows): &Weighted| {
            weight
                * match term.instances() {
                    &Instances::Run { start, log_step } => runs::run_weight(
                        &weights.row_point,
                        rows,
                        start,
                        log_step as usize,
                        instance,
                    ),
                    Instances::List(list) => {
                        let of_row = |(row, &i): (usize, &u64)| {
                            weights.on_rows.at(row) * on_instances.at(i as usize)
                        };
                        list.iter().enumerate().map(of_row).sum()
                    }
                }
        };
        let of_range = |((port, width), terms): ((Port, usize), Vec<Weighted>)| {
            let on_range =
                dot(&weights.on_bits[..width], &on_ports[relation.circuit().port_index(port)..]);
            on_range * terms.iter().map(of_term).sum()
        };
        let weight: F128 = weights.ranges(relation.rules()).into_iter().map(of_range).sum();
        ensure(claim == weight * value, "glue")?;
        Ok(PortClaim { point: port_point, value })
    }
}
