//! The planner: from parameters and a shape to layers, and from layers to the ledger.

use std::cmp::min_by;

use flock_pcs::merkle::opening_bytes;
use flock_pcs::proximity::Proximity;
use flock_pcs::{Format, Parameters, Shape};
use flock_transcript::Round;

use crate::{FOLD, LANE_FOLD, QUERIES, RESIDUAL};

/// Every number that the prover and the verifier follow.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Plan {
    pub(crate) shape: Shape,
    /// The code of the lanes.
    pub(crate) code: Proximity,
    pub(crate) layers: Vec<Layer>,
    /// The number of variables that no layer folds.
    pub(crate) log_residual: usize,
    pub(crate) queries: usize,
    pub(crate) query_grinding: u32,
    bits: u32,
    format: Format,
}

/// One commitment to the folded codeword, with the folds that follow it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Layer {
    /// The number of variables of the committed message.
    pub(crate) log_len: usize,
    /// The number of folds, which turn a leaf's coset into one symbol.
    pub(crate) log_coset: usize,
}

/// The lanes' code, at the widest radius whose first and dearest fold is within the budget.
pub(crate) fn first_code(parameters: &Parameters, shape: Shape) -> Proximity {
    let pairs = (1usize << shape.log_lanes()).div_ceil(2);
    let log_len = shape.log_len();
    Proximity::planned(parameters, log_len, (log_len, 0), parameters.log_inv_rate(), pairs)
}

impl Plan {
    pub(crate) fn new(parameters: &Parameters, shape: Shape) -> Self {
        let (code, bits) = (first_code(parameters, shape), parameters.bits());
        let query_grinding = parameters.query_grinding(shape.log_len());
        let layers = cheapest_layers(parameters, code, code.queries(bits - query_grinding));
        let log_residual = layers.last().map_or(code.log_len(), |l| l.log_len - l.log_coset);
        let queries = code.with_log_len(log_residual).queries(bits - query_grinding);
        Self {
            shape,
            code,
            layers,
            log_residual,
            queries,
            query_grinding,
            bits,
            format: parameters.format(),
        }
    }

    /// One round for each lane variable. The union over pairs of rows halves each time.
    pub(crate) fn lane_folds(&self) -> impl Iterator<Item = Round> {
        (0..self.shape.log_lanes()).rev().map(|log| self.code.fold(LANE_FOLD, 1 << log, self.bits))
    }

    /// One round for each fold of a layer, whose line of words lies in the halved code.
    pub(crate) fn folds(&self, layer: Layer) -> impl Iterator<Item = Round> {
        let halved = (layer.log_len - layer.log_coset..layer.log_len).rev();
        halved.map(|log_len| self.code.with_log_len(log_len).fold(FOLD, 1, self.bits))
    }

    /// One round for each variable of the residual. Format 1 never grinds them.
    pub(crate) fn residual_rounds(&self) -> impl Iterator<Item = Round> {
        let bits = if self.format == Format::One { 0 } else { self.bits };
        std::iter::repeat_n(Round::degree(RESIDUAL, 2.0).reaching(bits), self.log_residual)
    }

    pub(crate) fn ledger(&self) -> Vec<Round> {
        let error = self.code.with_log_len(self.log_residual).query_error(self.queries);
        (self.lane_folds().chain(self.layers.iter().flat_map(|&layer| self.folds(layer))))
            .chain([Round::new(QUERIES, error).after_grinding(self.query_grinding)])
            .chain(self.residual_rounds())
            .collect()
    }

    /// The plan as 32-bit numbers: its sizes, each layer's folds, and the work before each draw.
    pub(crate) fn describe(&self) -> Vec<u8> {
        let Self { shape, code, layers, queries, bits, .. } = self;
        let sizes = [shape.lanes(), shape.log_len(), code.log_inv_rate(), *queries, layers.len()];
        let sizes = sizes.into_iter().chain(layers.iter().map(|layer| layer.log_coset));
        (sizes.map(|size| size as u32).chain([code.list_parameter().unwrap_or(0), *bits]))
            .chain(self.ledger().iter().map(Round::grinding))
            .flat_map(u32::to_le_bytes)
            .collect()
    }
}

/// The layers of the smallest expected proof. No residual is shorter than the shortest lane,
/// and a tie goes to the fewer folds.
fn cheapest_layers(parameters: &Parameters, code: Proximity, queries: usize) -> Vec<Layer> {
    // For each number of variables: the bytes to finish from there, and the next layer's folds.
    let mut best = [(0.0, None); Shape::MAX_LOG_LEN + 1];
    for log_len in Shape::MIN_LOG_LEN..=code.log_len() {
        let send = ((16u64 << log_len) as f64, None);
        let choices = parameters.later_folds().map_or(1..=6, |folds| folds..=folds);
        let commit = |folds: usize| {
            let cosets = opening_bytes(log_len + code.log_inv_rate() - folds, queries, 1 << folds);
            (32.0 + cosets + best[log_len - folds].0, Some(folds))
        };
        let commits = choices.filter(|folds| log_len >= Shape::MIN_LOG_LEN + folds).map(commit);
        best[log_len] = commits.fold(send, |x, y| min_by(x, y, |x, y| x.0.total_cmp(&y.0)));
    }
    let layer = |log_len: usize| best[log_len].1.map(|log_coset| Layer { log_len, log_coset });
    std::iter::successors(layer(code.log_len()), |l| layer(l.log_len - l.log_coset)).collect()
}

/// The leaves that hold `positions`, which are also the positions that those fold into.
pub(crate) fn cosets(positions: &[usize], layer: Layer) -> Vec<usize> {
    let mut cosets: Vec<_> = positions.iter().map(|position| position >> layer.log_coset).collect();
    cosets.dedup();
    cosets
}
