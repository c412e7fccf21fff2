//! The planner: from parameters and a shape to levels, and from levels to the ledger.

use std::cmp::min_by;
use std::collections::BTreeMap;

use flock_pcs::{Format, Parameters, Shape};
use flock_transcript::Round;

use crate::level::Level;

/// The lowest rate of any level is `2^-MAX_LOG_INV_RATE`.
const MAX_LOG_INV_RATE: usize = 10;

/// Every number that one opening follows.
///
/// An opening is the folds of the first lanes, and then the *rest*: a proof about the one folded
/// lane. [`Ligerito`](crate::Ligerito) runs both. A caller that folds the lanes in its own way, as
/// zero knowledge does, takes a plan and runs only the rest.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub(crate) parameters: Parameters,
    pub(crate) levels: Vec<Level>,
}

impl Plan {
    /// The smallest proof in which each later codeword is half the one before.
    pub fn new(parameters: Parameters, shape: Shape) -> Self {
        Self::after(parameters, first_level(&parameters, shape, 0))
    }

    /// The same in format 2, for lanes with a *tail* of random coefficients.
    ///
    /// Position `j` then holds `enc(entries) + Z(j)·enc(tail)`, where [`tail_factor`](Self::tail_factor)
    /// gives `Z`. That is a polynomial of degree `2^log_len` with no zero on the domain, so as many
    /// symbols as the tail has coefficients are uniform. The tail grows until it covers the
    /// queries and two more columns, which salt the unopened leaves. Every bound counts it.
    ///
    /// There is no such plan if the tail would pass an eighth of a lane.
    pub fn with_tail(parameters: Parameters, shape: Shape) -> Option<Self> {
        let parameters = parameters.with_format(Format::Two);
        let mut level = first_level(&parameters, shape, 0);
        while level.tail < level.queries + 2 {
            let tail = Some(level.queries + 2).filter(|tail| 8 * tail <= 1 << shape.log_len())?;
            level = first_level(&parameters, shape, tail);
        }
        Some(Self::after(parameters, level))
    }

    fn after(parameters: Parameters, first: Level) -> Self {
        let rate = parameters.log_inv_rate();
        let lower = if parameters.format() == Format::One { rate.min(2) } else { 2 };
        let mut search = Search { parameters, first: first.shape, best: BTreeMap::new() };
        let (_, later) = search.rest(first.shape.log_len(), rate + lower);
        Self { parameters, levels: [vec![first], later].concat() }
    }

    /// The parameters.
    pub fn parameters(&self) -> Parameters {
        self.parameters
    }

    /// The shape of the first commitment.
    pub fn shape(&self) -> Shape {
        self.levels[0].shape
    }

    /// The number of coefficients in each first lane's tail.
    pub fn tail(&self) -> usize {
        self.levels[0].tail
    }

    /// The number of queries to the first commitment.
    pub fn queries(&self) -> usize {
        self.levels[0].queries
    }

    /// How many polynomials the first commitment may stand for.
    pub fn list_size(&self) -> f64 {
        self.levels[0].code.list_size()
    }

    /// The scheme's name, and every level's numbers.
    pub fn description(&self) -> Vec<u8> {
        let name = format!("ligerito {}\0", self.parameters.hash());
        let numbers = self.levels.iter().flat_map(Level::numbers).flat_map(u32::to_le_bytes);
        name.bytes().chain(numbers).collect()
    }

    /// The rounds that fold the first lanes.
    pub fn lane_folds(&self) -> impl Iterator<Item = Round> {
        self.levels[0].folds()
    }

    /// A further round that folds one more lane of the first commitment in.
    pub fn extra_fold(&self, name: &'static str) -> Round {
        self.levels[0].fold(name, 1)
    }

    /// The ledger's rows for the rest.
    pub fn rest_ledger(&self) -> Vec<Round> {
        let mut rows = Vec::new();
        for (level, next) in self.steps() {
            rows.extend(level.sample(next));
            rows.push(level.query());
            if next.is_some() || self.parameters.format() != Format::One {
                rows.push(level.batching(next));
            }
            rows.extend(level.tail_rounds());
            match next {
                Some(next) => rows.extend(next.folds()),
                None => rows.extend(level.residual_rounds()),
            }
        }
        rows
    }

    /// Each level, with the one after it.
    pub(crate) fn steps(&self) -> impl Iterator<Item = (&Level, Option<&Level>)> {
        self.levels.iter().enumerate().map(|(i, level)| (level, self.levels.get(i + 1)))
    }
}

/// The first level, which the shape and the parameters fix.
pub(crate) fn first_level(parameters: &Parameters, shape: Shape, tail: usize) -> Level {
    Level::new(parameters, shape, (shape, tail), parameters.log_inv_rate())
}

struct Search {
    parameters: Parameters,
    first: Shape,
    best: BTreeMap<(usize, usize), (f64, Vec<Level>)>,
}

impl Search {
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
            let level = Level::new(&self.parameters, self.first, (shape, 0), rate);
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
