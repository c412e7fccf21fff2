//! Provers that cheat at a code-based commitment scheme, and the tests that both schemes share.
//!
//! A scheme's unit tests put the [`Forger`]'s steps in their own order, by implementing
//! [`Forgeable`], and then invoke [`suite!`].

#![forbid(unsafe_code)]
#![allow(missing_docs, reason = "this is test code, where a name often says it all")]

pub mod cheats;
pub mod parameters;
mod steps;

use flock_pcs::conformance::Case;
use flock_pcs::{Format, Parameters, SchemeProver};
pub use steps::{Forger, Steps};

/// A departure. A number counts the steps of its kind from zero, and a *stage* is a later
/// commitment or the residual.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cheat {
    /// Follows the protocol.
    None,
    /// Claims a false value, and leaves the error in the running claim.
    FalseValue,
    /// Sends a false message in a sumcheck round.
    FalseMessage(usize),
    /// Claims a false value, and at a stage moves to a polynomial of which the claim is true.
    Switch(usize),
    /// At a stage, moves to another polynomial with the same inner product.
    Nudge(usize),
    /// Gives a false answer at an out-of-domain point.
    FalseSample(usize),
    /// Claims a false value, and gives the answer that would cancel the error under the coefficient
    /// that a true answer leads to.
    CancellingSample(usize),
    /// Claims a false value, and sends the residual that would cancel the error under the queries
    /// and coefficients that the true one leads to.
    CancellingResidual,
    /// Claims a false value, and at a draw of queries changes one column to cancel the error. The
    /// numbers are those of the draw and of the query.
    CancellingColumn(usize, usize),
    /// Counts an absent lane in the value and the sumcheck.
    AbsentLane,
    /// Commits to a first lane that is wrong at the positions with this remainder.
    Damage(usize),
    /// Sends a root other than that of the tree that it opens.
    ForeignRoot(usize),
    /// Shows one bit of work too few.
    ShortNonce(usize),
    /// Sends the second nonce that shows the work.
    LateNonce(usize),
    /// Answers one query too few.
    FewerQueries(usize),
    /// Sends only half of the residual.
    ShortResidual,
    /// Sends the residual of a polynomial with one more variable.
    LongResidual,
}

impl Cheat {
    fn claims_a_false_value(self) -> bool {
        matches!(
            self,
            Self::FalseValue
                | Self::Switch(_)
                | Self::CancellingSample(_)
                | Self::CancellingResidual
                | Self::CancellingColumn(..)
        )
    }
}

/// A scheme with a plain prover that can cheat.
pub trait Forgeable: SchemeProver + Sync + PartialEq {
    /// The name of the scheme's draws of queries.
    const QUERIES: &str;
    /// The check that ties a later commitment to the one before.
    const TIE: &str;

    /// The check that ties the residual to the last commitment.
    fn residual_tie(_: Format) -> &'static str {
        "residual encoding"
    }

    /// The check that binds the column of a draw's last query.
    fn last_column_tie(_: Format) -> &'static str {
        "Merkle path"
    }

    /// Whether `proof` satisfies the verifier as a node records it, if the scheme can be folded.
    fn holds_in_a_node(&self, _: &Case, _proof: &[u8]) -> Option<bool> {
        None
    }

    fn with(parameters: Parameters) -> Self;

    /// Runs the whole protocol from whole tables.
    fn forge(&self, case: &Case, cheat: Cheat) -> Forger;
}

/// Makes a test of each function in [`cheats`] and [`parameters`], for one scheme.
#[macro_export]
macro_rules! suite {
    ($scheme:ty) => {
        $crate::suite!($scheme, cheats:
            without_a_cheat_the_plain_prover_writes_the_real_proof
            an_error_left_in_the_claim_fails_the_last_check
            each_commitment_is_tied_to_the_one_before
            the_residual_is_tied_to_the_last_commitment
            with_no_later_commitment_the_residual_is_tied_to_the_lanes
            an_absent_lane_cannot_count
            damage_is_found_exactly_when_a_query_meets_it
            every_tree_is_held_to_its_root
            every_nonce_is_checked_to_the_last_bit
            no_nonce_after_the_last_queries_has_a_twin
            the_prover_chooses_no_length
        );
        $crate::suite!($scheme, parameters:
            every_profile_conforms
            the_edges_of_the_builder_conform
            every_profile_reaches_its_bits_at_every_size
            no_setting_lets_work_replace_the_queries
            a_proof_holds_only_under_its_own_parameters
        );
    };
    ($scheme:ty, $module:ident: $($test:ident)*) => {$(
        #[test]
        fn $test() {
            $crate::$module::$test::<$scheme>();
        }
    )*};
}
