//! The verifier: from the two products, down the tree, to a claim on the leaves.

use flock_sumcheck::rounds;
use flock_transcript::{Machine, Rejection, Value};

use crate::{Bus, Prints};

/// What the bus leaves to its caller, who must check both values.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
#[non_exhaustive]
pub struct LeafClaim<V, H> {
    /// A point on all leaves.
    pub point: Vec<V>,
    /// The extension of `E` there.
    pub enabled: H,
    /// The extension of `V` there.
    pub value: H,
}

impl Bus {
    /// Draws the prints. The transcript must already determine every tuple.
    pub fn verify_prints<M: Machine>(
        &self,
        machine: &mut M,
    ) -> Result<Prints<M::Value>, Rejection> {
        machine.draw(&self.prints(), 1 + self.fields).map(Prints)
    }

    /// Verifies that the bus balances, if the claim that it returns is true. `public` has the
    /// product of the public tuples' prints on each side.
    pub fn verify<M: Machine>(
        &self,
        public: [M::Value; 2],
        machine: &mut M,
    ) -> Result<LeafClaim<M::Value, M::Hidden>, Rejection> {
        // Throughout, `a` and `b` claim the extensions at `point` of a layer's even and odd nodes.
        let ([mut a, mut b], mut point) = (machine.receive_hidden()?, Vec::new());
        machine.require_zero(a * public[0] + b * public[1], "bus balance")?;
        for layer in 1..=self.log_leaves {
            let x = machine.draw_one(&self.descent())?;
            let mut claim = a + (a + b) * x;
            if layer == self.log_leaves {
                claim += M::Value::one().into();
            }
            point.insert(0, x);
            point = rounds::weighted(&self.round(), &point, &mut claim, machine)?;
            [a, b] = machine.receive_hidden()?;
            let product = machine.multiply(a, b)?;
            machine.require_zero(claim + product, "bus layer")?;
        }
        Ok(LeafClaim { point, enabled: a, value: b })
    }
}
