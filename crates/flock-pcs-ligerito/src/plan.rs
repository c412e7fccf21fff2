//! The planner: from parameters and a shape to levels, and from levels to the ledger.

use std::cmp::min_by;
use std::collections::BTreeMap;

use flock_field::log2_ceil;
use flock_pcs::merkle::opening_bytes;
use flock_pcs::proximity::Proximity;
use flock_pcs::{Parameters, Shape};
use flock_sumcheck::product;
use flock_transcript::Round;

use crate::{BATCHING, FOLD, OUT_OF_DOMAIN, QUERIES, RESIDUAL};

/// The lowest rate of any level is `2^-MAX_LOG_INV_RATE`.
const MAX_LOG_INV_RATE: usize = 10;

/// One commitment, with the folds and queries that follow it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Level {
    pub(crate) shape: Shape,
    pub(crate) code: Proximity,
    pub(crate) queries: usize,
    pub(crate) query_grinding: u32,
    bits: u32,
}

impl Level {
    /// The level with the fewest queries whose folds stay within the grinding budget.
    fn new(parameters: &Parameters, first: Shape, shape: Shape, log_inv_rate: usize) -> Self {
        let (bits, pairs) = (parameters.bits(), (1 << shape.log_lanes()) / 2);
        let code = Proximity::widest(parameters.regime(), shape.log_len(), log_inv_rate, |code| {
            code.fold(FOLD, pairs, bits).grinding() <= parameters.fold_grinding(first.log_len())
        });
        let query_grinding = parameters.query_grinding(first.log_len());
        Self { shape, code, queries: code.queries(bits - query_grinding), query_grinding, bits }
    }

    /// One round for each lane variable. The union over pairs of rows halves each time.
    pub(crate) fn folds(&self) -> impl Iterator<Item = Round> {
        (0..self.shape.log_lanes()).rev().map(|log| self.code.fold(FOLD, 1 << log, self.bits))
    }

    /// Whether a later commitment to this level must be pinned to one polynomial of its list.
    pub(crate) fn has_list(&self) -> bool {
        self.code.slack().is_some()
    }

    /// The coordinates whose eq weights batch an out-of-domain claim and the queries' claims. One
    /// weight stays unused, so that equal errors cannot cancel that of the running claim.
    pub(crate) fn batching_variables(&self) -> usize {
        log2_ceil(self.queries + 2)
    }

    pub(crate) fn expected_bytes(&self) -> f64 {
        let messages = 40 * self.shape.log_lanes() + 56;
        opening_bytes(self.code.log_positions(), self.queries, self.shape.lanes()) + messages as f64
    }
}

/// The first level, which the shape and the parameters fix.
pub(crate) fn first_level(parameters: &Parameters, shape: Shape) -> Level {
    Level::new(parameters, shape, shape, parameters.log_inv_rate())
}

/// The levels of the smallest proof in which each later codeword is half the one before.
pub(crate) fn plan(parameters: &Parameters, shape: Shape) -> Vec<Level> {
    let rate = parameters.log_inv_rate();
    let mut search = Search { parameters, first: shape, best: BTreeMap::new() };
    let (_, later) = search.rest(shape.log_len(), rate + rate.min(2));
    [vec![first_level(parameters, shape)], later].concat()
}

struct Search<'a> {
    parameters: &'a Parameters,
    first: Shape,
    best: BTreeMap<(usize, usize), (f64, Vec<Level>)>,
}

impl Search<'_> {
    /// The cheapest way to finish with `2^log_size` entries left: send them, or commit again. A tie
    /// goes to the earlier choice.
    fn rest(&mut self, log_size: usize, log_inv_rate: usize) -> (f64, Vec<Level>) {
        if let Some(known) = self.best.get(&(log_size, log_inv_rate)) {
            return known.clone();
        }
        let send = ((16u64 << log_size) as f64, Vec::new());
        let choices = self.parameters.later_folds().map_or(2..=5, |folds| folds..=folds);
        let commit = |folds: usize| {
            let shape = Shape::new(1 << folds, log_size - folds);
            let rate = log_inv_rate.min(32 - shape.log_len());
            let level = Level::new(self.parameters, self.first, shape, rate);
            let (bytes, later) =
                self.rest(log_size - folds, (rate + folds - 1).min(MAX_LOG_INV_RATE));
            (bytes + level.expected_bytes(), [vec![level], later].concat())
        };
        let commits = choices.filter(|folds| log_size >= Shape::MIN_LOG_LEN + folds).map(commit);
        let best = commits.fold(send, |best, next| min_by(best, next, |a, b| a.0.total_cmp(&b.0)));
        self.best.insert((log_size, log_inv_rate), best.clone());
        best
    }
}

/// Every number that a verifier follows.
pub(crate) fn describe(levels: &[Level]) -> Vec<u8> {
    let numbers = |level: &Level| {
        let Level { shape, code, queries, query_grinding, bits } = *level;
        let sizes = [shape.lanes(), shape.log_len(), code.log_inv_rate(), queries];
        let rest = [code.slack().unwrap_or(0), query_grinding, bits];
        let folds: Vec<_> = level.folds().map(|fold| fold.grinding()).collect();
        sizes.map(|size| size as u32).into_iter().chain(rest).chain(folds)
    };
    levels.iter().flat_map(numbers).flat_map(u32::to_le_bytes).collect()
}

pub(crate) fn ledger(levels: &[Level]) -> Vec<Round> {
    let mut rows = Vec::new();
    for (i, level) in levels.iter().enumerate() {
        let (next, variables) = (levels.get(i + 1), level.shape.log_len());
        rows.extend(level.folds());
        if let Some(next) = next.filter(|next| next.has_list()) {
            let pairs = next.code.list_size() * (next.code.list_size() - 1.0) / 2.0;
            rows.push(Round::degree(OUT_OF_DOMAIN, variables as f64).among(pairs));
        }
        let queries = Round::new(QUERIES, level.code.query_error(level.queries));
        rows.push(queries.after_grinding(level.query_grinding));
        match next {
            Some(next) => {
                let batching = Round::degree(BATCHING, level.batching_variables() as f64);
                rows.push(batching.among(next.code.list_size()));
            }
            None => rows.extend(product::ledger(RESIDUAL, variables)),
        }
    }
    rows
}
