//! Merges claims on one matrix into a single evaluation of its extension, which a node carries.
//!
//! The claims are summed under powers of λ. A sumcheck binds the columns and then the rows, and ends
//! in the matrix's extension times the claims' weights there. If any claim is false, so is that.

use flock_sumcheck::rounds::product_claim;
use flock_transcript::{Budget, Machine, Rejection, Round, Value};

use crate::claim::Claim;
use crate::hints::{Ask, Hints, Slot};
use crate::matrix::Size;

/// The most claims on one matrix: each of two nodes has its own, and one that it carries.
const MOST_CLAIMS: usize = 4;

/// A merge in progress.
pub(crate) struct Merging<V> {
    #[cfg_attr(not(feature = "prover"), expect(dead_code, reason = "only a prover walks it"))]
    pub(crate) matrix: usize,
    /// Each claim with its factor, which is zero if its slot has no child.
    pub(crate) claims: Vec<(V, Claim<V>)>,
    pub(crate) challenges: Vec<V>,
}

/// The draws of one merge. Every claim is absorbed before them, so there is no list to choose from.
pub(crate) fn ledger(bits: u32, size: Size) -> Vec<Round> {
    let budget = Budget::new(bits, 1.0);
    let rounds = vec![budget.round("merge round", 2); size.log_columns + size.log_rows()];
    [vec![budget.round("merge batching", MOST_CLAIMS - 1)], rounds].concat()
}

impl<V: Value> Merging<V> {
    /// Takes the `claims` on a matrix, each with its slot's enable bit.
    pub(crate) fn new(matrix: usize, claims: Vec<(V, Claim<V>)>) -> Self {
        assert!(claims.len() <= MOST_CLAIMS, "as many claims as the ledger counts");
        Self { matrix, claims, challenges: Vec::new() }
    }

    /// Runs the merge, and returns the words of the [carried](Claim::carried) claim.
    pub(crate) fn run<H: Hints<Value = V>>(
        mut self,
        bits: u32,
        size: Size,
        slot: &mut Slot<H>,
    ) -> Result<Vec<V>, Rejection> {
        let rounds = ledger(bits, size);
        let (batching, mut power) = (slot.draw_one(&rounds[0])?, V::one());
        for (factor, _) in &mut self.claims {
            *factor *= power;
            power *= batching;
        }
        let mut sum = self.claims.iter().map(|(factor, claim)| *factor * claim.value).sum();
        for round in &rounds[1..] {
            let message = slot.ask(Ask::MergeRound(&self));
            slot.absorb_words(&message);
            self.challenges.push(slot.draw_one(round)?);
            sum = product_claim(
                sum,
                [message[0], message[1]],
                self.challenges[self.challenges.len() - 1],
            );
        }
        let value = slot.ask(Ask::Merged(&self));
        slot.absorb_words(&value);
        let (column, row) = self.challenges.split_at(size.log_columns);
        let weights = self
            .claims
            .iter()
            .map(|(factor, claim)| *factor * claim.rows.at(row) * claim.columns.at(column));
        slot.require_equal(&[sum], &[value[0] * weights.sum()], "merge")?;
        Ok([row, column, &value].concat())
    }
}
