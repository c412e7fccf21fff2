//! The glue's prover in format 1.

use flock_field::F128;
use flock_sumcheck::product::Products;
use flock_transcript::Writer;

use super::{PortClaim, PortSums, Ports, ROUND, Weights, has_few_values};
use crate::check::check_rules;
use crate::{Error, Outputs, Witness};

/// The prover, between the port rounds and the instance rounds.
#[derive(Debug)]
pub struct Prover {
    port_point: Vec<F128>,
    /// The weight of each instance, and its ports' extension at the port point.
    products: Products,
}

impl Prover {
    /// Draws the weights and runs the port rounds, unless there are no rules.
    ///
    /// # Errors
    /// [`Error::BrokenRule`] if the witness does not satisfy the rules.
    pub fn start(
        witness: &Witness,
        outputs: Outputs,
        transcript: &mut Writer,
    ) -> Result<Option<Self>, Error> {
        let (rules, ports) = (witness.relation().rules(), Ports::new(witness, &outputs));
        if rules.is_empty() {
            return Ok(None);
        }
        let weights = Weights::draw(rules, transcript);
        let (sums, public_sum) = rayon::join(
            || PortSums::new(ports, (0, rules), &weights, None),
            || has_few_values(rules).then(|| weights.public_sum(rules)),
        );
        if public_sum != Some(sums.of_rules()) {
            check_rules(rules, &[ports.bytes()])?;
        }
        let rounds = witness.relation().circuit().log_ports();
        let (port_point, products) =
            sums.prove(|products| products.prove(ROUND, rounds, transcript));
        Ok(Some(Self { port_point, products }))
    }

    /// The sumcheck over instances, for the zerocheck to take through its instance rounds.
    pub fn rider(&mut self) -> &mut Products {
        &mut self.products
    }

    /// Sends the ports' value at the point that the rounds gave.
    pub fn finish(self, transcript: &mut Writer) -> PortClaim {
        let value = self.products.tables()[1][0];
        transcript.send(&[value]);
        PortClaim { point: self.port_point, value }
    }
}
