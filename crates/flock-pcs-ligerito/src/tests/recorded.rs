//! The verifier of a conformance case, on any machine.

use flock_fold::{Contents, Verifier};
use flock_pcs::conformance::Case;
use flock_sumcheck::rounds;
use flock_transcript::{Machine, Rejection, Value};

use crate::Plan;

pub(super) struct Opening<'a>(pub(super) Plan, pub(super) &'a Case);

impl Verifier for Opening<'_> {
    fn verify<M: Machine>(
        &self,
        _: &mut impl Contents<M::Value>,
        machine: &mut M,
    ) -> Result<(), Rejection> {
        let (Self(plan, case), root) = (self, machine.receive_digest()?);
        let mut claim = machine.receive_words(1)?[0];
        let lane = rounds::plain_products(plan.lane_folds(), &mut claim, machine)?;
        let weight = |entry: &[M::Value]| {
            let table = Vec::from_iter(case.weight().iter().map(|&weight| weight.into()));
            let halve = |table: Vec<M::Value>, x: &M::Value| {
                table.chunks(2).map(|pair| x.between(pair[0], pair[1])).collect()
            };
            entry.iter().chain(&lane).fold(table, halve)[0]
        };
        plan.verify_rest(
            root,
            &Value::eq_table(&lane)[..case.shape().lanes()],
            claim,
            weight,
            machine,
        )
    }
}
