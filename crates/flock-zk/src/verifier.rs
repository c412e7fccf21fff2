//! The verifier: the ordinary argument on hidden values, and then an opening that checks it.

use flock_r1cs::reduction::Contents;
use flock_ringswitch::Switch;
use flock_sumcheck::rounds;
use flock_transcript::{Machine, Reader, Rejection, Value};

use crate::Hiding;
use crate::form::{Coefficients, Tape, Unknown};
use crate::masked::{Masked, Product};

/// A plain claim: `claim = ⟨f + χ·blind, ω⟩ + ⟨mask, ω'⟩`, where `f` and ω are the folded witness and
/// the folded weight.
pub(crate) struct Unmasked<'a, V> {
    pub(crate) claim: V,
    /// ω, before the fold.
    pub(crate) switch: Switch<'a, V>,
    /// The challenges of the folds.
    pub(crate) lane: Vec<V>,
    /// χ.
    pub(crate) blinding: V,
    /// ω', with each part's ζ.
    pub(crate) on_mask: Coefficients<V>,
    pub(crate) shifts: Vec<V>,
}

impl Hiding<'_> {
    /// Verifies the proof in a transcript from [`reader`](Self::reader).
    pub fn verify(&self, transcript: &mut Reader) -> Result<(), Rejection> {
        self.verify_on(&mut self.reduction.listed(), transcript)?;
        transcript.finish()
    }

    /// The same on any machine, which must have absorbed the shape and the contents.
    pub fn verify_on<M: Machine>(
        &self,
        contents: &mut impl Contents<M::Value>,
        machine: &mut M,
    ) -> Result<(), Rejection> {
        machine.begin("commitment");
        let root = machine.receive_digest()?;
        let Unmasked { mut claim, switch, lane, blinding, on_mask, shifts } =
            self.unmask(contents, machine)?;

        // One more fold joins the two inner products. The result is uniform, and may be shown.
        let x = rounds::plain_products([self.mask_fold()], &mut claim, machine)?[0];
        let on_witness = x + Value::one();
        let mut on_lanes = Value::eq_table(&lane);
        on_lanes.truncate(self.packing.shape().lanes());
        on_lanes.iter_mut().for_each(|weight| *weight *= on_witness);
        on_lanes.extend([x, on_witness * blinding]);

        let weight = |entry: &[M::Value]| {
            let (low, high) = entry.split_at(flock_field::log2_ceil(on_mask.on_entries.len()));
            let pads =
                Value::dot(&on_mask.on_entries, &Value::eq_table(low)) * Value::eq_at(high, 0);
            let slices = shifts.iter().enumerate().map(|(part, &shift)| {
                M::Value::eq_at(&entry[7..], self.slices(part) as u64 / 128)
                    * switch.powers_at(part, shift, &entry[..7])
            });
            x.between(switch.weight_at(entry, &lane), pads + on_mask.on_slices * slices.sum())
        };
        self.plan.verify_rest(root, &on_lanes, claim, weight, machine)
    }

    /// Runs every step on hidden values, and adds all that they require to the opening's claim.
    pub(crate) fn unmask<M: Machine>(
        &self,
        contents: &mut impl Contents<M::Value>,
        machine: &mut M,
    ) -> Result<Unmasked<'_, M::Value>, Rejection> {
        let tape = Tape::new();
        let masked = &mut Masked::new(machine, &tape, self.shift());
        let claims = self.reduction.verify(contents, masked)?;

        masked.begin("opening messages");
        let (round, len) = self.packing.draw(self.budget);
        let switch = self.packing.switch(claims, &masked.draw(&round, len)?);
        // The switch turns the shifts of the 128 values back into the slice masks themselves.
        let mut claim = tape.unknown(Unknown::Slices) + switch.claim().into();
        let lane = rounds::products(self.plan.lane_folds(), &mut claim, masked)?;

        // To check `a·b = z`, take `h = r·b` for the factor mask `r`, and then `a + χ·r` in the clear.
        // Its product with `b` is affine, and is `z + χ·h` only if `a·b + z = χ·(h + r·b)`.
        let ([on_blind], products) =
            (masked.receive_hidden()?, std::mem::take(&mut masked.products));
        let masked_products: Vec<_> =
            products.iter().map(|_| masked.receive_hidden()).collect::<Result<_, _>>()?;
        let blinding = masked.draw_one(&self.blinding())?;
        let shown = masked.receive_words(products.len())?;
        for ((Product { factors: [a, b], claimed, mask }, [h]), shown) in
            products.into_iter().zip(masked_products).zip(shown)
        {
            masked.require_zero(a + mask * blinding + shown.into(), "shown factor")?;
            masked.require_zero(b * shown + claimed + h * blinding, "product")?;
        }

        // The lane's length and the ledger rest on these counts.
        assert_eq!([masked.entries, masked.equations.len()], [self.entries(), self.equations()]);
        let batching = masked.draw_one(&self.batching())?;
        let equations = masked
            .equations
            .iter()
            .fold(M::Value::zero().into(), |sum, &equation| (equation + sum) * batching);
        claim += on_blind * blinding + equations;
        let (on_mask, shifts) =
            (claim.coefficients(masked.entries), std::mem::take(&mut masked.shifts));
        Ok(Unmasked { claim: claim.constant, switch, lane, blinding, on_mask, shifts })
    }
}
