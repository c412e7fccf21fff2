//! The prover: builds the tree from the leaves up, and proves it from the top down.

use flock_field::{Buffer, Engine, F128};
use flock_sumcheck::product::Products;
use flock_transcript::Sender;

use crate::kernels::parents;
use crate::{Bus, LeafClaim, Prints};

/// The tuples sent are not the tuples received.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the tuples sent are not the tuples received")]
#[non_exhaustive]
pub struct Unbalanced;

impl Bus {
    /// Draws the prints.
    pub fn prove_prints(&self, sender: &mut dyn Sender) -> Prints<F128> {
        Prints(sender.draw(&self.prints(), 1 + self.fields))
    }

    /// Proves that the bus balances. `fill` gets each block's number, and writes its `E` and `V`,
    /// which start as zero. `public` has the product of the public tuples' prints on each side.
    pub fn prove(
        &self,
        engine: &Engine,
        mut fill: impl FnMut(usize, &mut [F128], &mut [F128]),
        public: [F128; 2],
        sender: &mut dyn Sender,
    ) -> Result<LeafClaim<F128, F128>, Unbalanced> {
        let [mut enabled, mut values] = [(); 2].map(|()| engine.zeroed(1 << self.log_leaves));
        for (block, &(start, log_len)) in self.places.iter().enumerate() {
            let leaves = start as usize..start as usize + (1 << log_len);
            fill(block, &mut enabled[leaves.clone()], &mut values[leaves]);
        }

        // Each layer is two tables whose products are the nodes above. Leaves are 1 more than that.
        let mut top: [Buffer<F128>; 2] = parents(engine, [&enabled, &values], F128::ONE);
        let mut layers = vec![[enabled, values]];
        while top[0].len() > 1 {
            let above = parents(engine, [&top[0], &top[1]], F128::ZERO);
            layers.push(std::mem::replace(&mut top, above));
        }
        let ([mut a, mut b], mut point) = ([top[0][0], top[1][0]], Vec::new());
        if a * public[0] != b * public[1] {
            return Err(Unbalanced);
        }

        sender.send_hidden(&[a, b]);
        for [left, right] in layers.into_iter().rev() {
            let mut products = Products::new(engine, left, right);
            point.insert(0, sender.draw_one(&self.descent()));
            for round in 0..point.len() {
                sender.send_hidden(&products.weighted_message(&point[round + 1..]));
                point[round] = sender.draw_one(&self.round());
                products.bind(point[round]);
            }
            [a, b] = products.tables().map(|table| table[0]);
            sender.send_hidden(&[a, b]);
            sender.multiply(a, b);
        }
        Ok(LeafClaim { point, enabled: a, value: b })
    }
}
