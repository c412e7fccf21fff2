//! One level: a commitment, with the folds and the queries that follow it.

use flock_field::log2_ceil;
use flock_pcs::merkle::opening_bytes;
use flock_pcs::proximity::Proximity;
use flock_pcs::strata::Strata;
use flock_pcs::{Format, Parameters, Shape};
use flock_transcript::Round;

use crate::{BATCHING, FOLD, OUT_OF_DOMAIN, QUERIES, RESIDUAL, TAIL};

/// The numbers of one level, and its draws as rows of the ledger.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Level {
    pub(crate) shape: Shape,
    /// The random coefficients that follow each lane's entries, if the level hides them.
    pub(crate) tail: usize,
    pub(crate) code: Proximity,
    pub(crate) queries: usize,
    pub(crate) query_grinding: u32,
    bits: u32,
    format: Format,
}

impl Level {
    /// The level with the fewest queries whose folds stay within the grinding budget.
    pub(crate) fn new(
        parameters: &Parameters,
        first: Shape,
        (shape, tail): (Shape, usize),
        log_inv_rate: usize,
    ) -> Self {
        let (bits, pairs) = (parameters.bits(), (1 << shape.log_lanes()) / 2);
        let message = (shape.log_len(), tail);
        let code = Proximity::planned(parameters, first.log_len(), message, log_inv_rate, pairs);
        let query_grinding = parameters.query_grinding(first.log_len());
        let queries = code.queries(bits - query_grinding);
        Self { shape, tail, code, queries, query_grinding, bits, format: parameters.format() }
    }

    /// A round that folds `pairs` pairs of this level's lanes.
    pub(crate) fn fold(&self, name: &'static str, pairs: usize) -> Round {
        self.code.fold(name, pairs, self.bits)
    }

    /// One round for each lane variable. The pairs of lanes halve each time.
    pub(crate) fn folds(&self) -> impl Iterator<Item = Round> {
        (0..self.shape.log_lanes()).rev().map(|log| self.fold(FOLD, 1 << log))
    }

    /// The draw that pins the `next` commitment to one polynomial of its list, if it has a list.
    pub(crate) fn sample(&self, next: Option<&Self>) -> Option<Round> {
        let list = next.filter(|next| next.has_list())?.code.list_size();
        let pairs = list * (list - 1.0) / 2.0;
        Some(self.ground(Round::degree(OUT_OF_DOMAIN, self.shape.log_len() as f64).among(pairs)))
    }

    pub(crate) fn query(&self) -> Round {
        Round::new(QUERIES, self.code.query_error(self.queries)).after_grinding(self.query_grinding)
    }

    /// The draw that makes the queries' claims one. After the last level there is one polynomial.
    pub(crate) fn batching(&self, next: Option<&Self>) -> Round {
        let round = Round::degree(BATCHING, self.batching_variables() as f64);
        self.ground(round.among(next.map_or(1.0, |next| next.code.list_size())))
    }

    /// The rounds on the folded tail, which is in the clear.
    pub(crate) fn tail_rounds(&self) -> impl Iterator<Item = Round> + use<> {
        std::iter::repeat_n(self.ground(Round::degree(TAIL, 2.0)), log2_ceil(self.tail))
    }

    /// The rounds on the residual, if this is the last level.
    pub(crate) fn residual_rounds(&self) -> impl Iterator<Item = Round> + use<> {
        std::iter::repeat_n(self.ground(Round::degree(RESIDUAL, 2.0)), self.shape.log_len())
    }

    /// Format 1 grinds only before folds and queries.
    fn ground(&self, round: Round) -> Round {
        if self.format == Format::One { round } else { round.reaching(self.bits) }
    }

    pub(crate) fn has_list(&self) -> bool {
        self.code.list_parameter().is_some()
    }

    /// The coordinates whose eq weights batch an out-of-domain claim and the queries' claims. One
    /// weight stays unused, so that equal errors cannot cancel that of the running claim.
    pub(crate) fn batching_variables(&self) -> usize {
        log2_ceil(self.queries + 2)
    }

    /// The queries, in format 2.
    pub(crate) fn strata(&self) -> Strata {
        Strata::new(self.queries, self.code.log_positions())
    }

    /// What the level adds to a proof, with a nonce for each fold.
    pub(crate) fn expected_bytes(&self) -> f64 {
        let (lanes, folds) = (self.shape.lanes(), self.shape.log_lanes());
        if self.format == Format::One {
            opening_bytes(self.code.log_positions(), self.queries, lanes) + (40 * folds + 56) as f64
        } else {
            (16 * (self.queries * (lanes + 2 * self.strata().siblings()) + 3 * folds + 4)) as f64
        }
    }

    /// Every number that a verifier follows. Format 1 also lists the work of each fold.
    pub(crate) fn numbers(&self) -> Vec<u32> {
        let Self { shape, code, queries, query_grinding, bits, format, .. } = *self;
        let sizes = [shape.lanes(), shape.log_len(), code.log_inv_rate(), queries];
        let rest = [code.list_parameter().unwrap_or(0), query_grinding, bits];
        let folds = self.folds().filter(|_| format == Format::One).map(|fold| fold.grinding());
        sizes.map(|size| size as u32).into_iter().chain(rest).chain(folds).collect()
    }
}
