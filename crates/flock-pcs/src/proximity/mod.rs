//! Proven proximity bounds for Reed-Solomon codes (the paper's appendix C.3).
//!
//! Parameters follow from these, so they use only operations that IEEE 754 rounds exactly: sums,
//! products, quotients and square roots. Every platform gets the same bits.

mod counted;

use counted::{Counted, MULTIPLICITIES};
use flock_transcript::{Format, Round, power_of_half};

use crate::{Parameters, Regime};

/// A Reed-Solomon code, and the radius at which it is tested.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Proximity {
    log_len: usize,
    log_inv_rate: usize,
    /// The slack η below the Johnson bound, in steps, or `None` for unique decoding.
    slack: Option<u32>,
    /// Format 2's bounds, which take the place of those from the slack.
    counted: Option<Counted>,
}

/// The steps of slack in a relative distance of one.
const STEPS: f64 = 200.0;
/// The most steps of slack that a plan takes.
const MAX_SLACK: u32 = 30;

impl Proximity {
    fn new(log_len: usize, log_inv_rate: usize, slack: Option<u32>) -> Self {
        assert!(log_len >= 1 && log_inv_rate >= 1, "a code with a degree and a distance");
        assert!(
            slack.is_some() || log_len + log_inv_rate >= 7,
            "a code within the theorem's range"
        );
        Self { log_len, log_inv_rate, slack, counted: None }
    }

    /// Under format 2's bounds, for messages with a `tail` of further coefficients.
    fn counted(
        log_len: usize,
        log_inv_rate: usize,
        tail: usize,
        multiplicity: Option<u32>,
    ) -> Self {
        let counted = Counted::new(log_len + log_inv_rate, (1 << log_len) + tail - 1, multiplicity);
        Self { log_len, log_inv_rate, slack: None, counted: Some(counted) }
    }

    /// The radius that needs the fewest queries, among those whose folds stay within the work that
    /// `parameters` allow when the first lanes have `2^first_log_len` entries.
    ///
    /// The dearest fold has `pairs` pairs of rows. A message has `2^log_len` entries, and then a
    /// `tail` of further coefficients.
    ///
    /// # Panics
    /// If the code is too short for the theorems, or has a tail in format 1.
    pub fn planned(
        parameters: &Parameters,
        first_log_len: usize,
        (log_len, tail): (usize, usize),
        log_inv_rate: usize,
        pairs: usize,
    ) -> Self {
        let (bits, budget) = (parameters.bits(), parameters.fold_grinding(first_log_len));
        let affordable = |code: &Self| code.fold("", pairs, bits).grinding() <= budget;
        let at = |multiplicity| Self::counted(log_len, log_inv_rate, tail, multiplicity);
        if parameters.format() == Format::One {
            assert_eq!(tail, 0, "no tail in format 1");
            return Self::widest(parameters.regime(), log_len, log_inv_rate, affordable);
        } else if parameters.regime() == Regime::Unique {
            return at(None);
        }
        // With the multiplicity, the work rises and the queries fall.
        let all: Vec<_> = MULTIPLICITIES.map(Some).collect();
        let most = all[1..].partition_point(|&h| affordable(&at(h)));
        let queries = |h| at(h).queries(bits - parameters.query_grinding(first_log_len));
        let fewest = queries(all[most]);
        at(all[all[..most].partition_point(|&h| queries(h) > fewest)])
    }

    /// Messages of `2^log_len` entries at rate `2^-log_inv_rate`, decoded uniquely.
    ///
    /// # Panics
    /// If either logarithm is zero, or the code has fewer than 128 positions. The radius of so
    /// short a code can fall below the third of its distance that the agreement theorem needs.
    pub fn unique(log_len: usize, log_inv_rate: usize) -> Self {
        Self::new(log_len, log_inv_rate, None)
    }

    /// The same, list-decoded at `slack / 200` below the Johnson bound. The slack is kept from 1 to 30.
    ///
    /// # Panics
    /// If either logarithm is zero.
    pub fn list(log_len: usize, log_inv_rate: usize, slack: u32) -> Self {
        Self::new(log_len, log_inv_rate, Some(slack.clamp(1, MAX_SLACK)))
    }

    /// The largest radius in `regime` that is `affordable`, or else the smallest one.
    ///
    /// # Panics
    /// As [`unique`](Self::unique) or [`list`](Self::list) does.
    pub fn widest(
        regime: Regime,
        log_len: usize,
        log_inv_rate: usize,
        affordable: impl Fn(&Self) -> bool,
    ) -> Self {
        let at = |slack| Self::list(log_len, log_inv_rate, slack);
        match regime {
            Regime::Unique => Self::unique(log_len, log_inv_rate),
            Regime::List => (1..MAX_SLACK).map(at).find(affordable).unwrap_or(at(MAX_SLACK)),
        }
    }

    /// The same rate and slack, for messages of `2^log_len` entries.
    ///
    /// # Panics
    /// As [`unique`](Self::unique) or [`list`](Self::list) does, and in format 2 for a longer message.
    #[must_use]
    pub fn with_log_len(self, log_len: usize) -> Self {
        let Some(first) = self.counted else {
            return Self::new(log_len, self.log_inv_rate, self.slack);
        };
        assert!(log_len <= self.log_len, "a code no longer than the planned one");
        let own = Self::counted(log_len, self.log_inv_rate, 0, first.multiplicity);
        // A shorter code has a lower degree for its length, so the theorems hold for it at the
        // longer one's agreement, and its list is no larger.
        let at_first = |own: Counted| Counted { bad_folds: own.bad_folds, ..first };
        if first.multiplicity.is_some() {
            Self { counted: own.counted.map(at_first), ..own }
        } else {
            own
        }
    }

    /// The logarithm of the message's length.
    pub fn log_len(&self) -> usize {
        self.log_len
    }

    /// The logarithm of the inverse rate.
    pub fn log_inv_rate(&self) -> usize {
        self.log_inv_rate
    }

    /// The logarithm of the codeword's length.
    pub fn log_positions(&self) -> usize {
        self.log_len + self.log_inv_rate
    }

    /// The slack in two-hundredths, or `None` for unique decoding and in format 2.
    pub fn slack(&self) -> Option<u32> {
        self.slack
    }

    /// The number that fixes a list's radius: the slack in format 1, and the multiplicity in format
    /// 2. There is none for unique decoding.
    pub fn list_parameter(&self) -> Option<u32> {
        self.counted.map_or(self.slack, |counted| counted.multiplicity)
    }

    fn rate(&self) -> f64 {
        power_of_half(self.log_inv_rate as u32)
    }

    fn positions(&self) -> f64 {
        1.0 / power_of_half(self.log_positions() as u32)
    }

    fn eta(&self) -> Option<f64> {
        self.slack.map(|steps| f64::from(steps) / STEPS)
    }

    /// The relative radius γ.
    pub fn radius(&self) -> f64 {
        if let Some(counted) = self.counted {
            return 1.0 - counted.agreement;
        }
        let distance = 1.0 - self.rate();
        match self.eta() {
            None => distance / 2.0 - 3.0 / (distance * self.positions()),
            Some(eta) => 1.0 - self.rate().sqrt() - eta,
        }
    }

    /// The most codewords within the radius of any word.
    pub fn list_size(&self) -> f64 {
        let from_slack = || self.eta().map_or(1.0, |eta| 1.0 / (2.0 * eta * self.rate().sqrt()));
        self.counted.map_or_else(from_slack, |counted| counted.list_size)
    }

    /// The number of challenges for which folding two rows breaks mutual correlated agreement.
    ///
    /// The list regime takes `ρ = (dimension - 1)/n` and the multiplicity `⌈√ρ/η⌉`, where the paper
    /// quotes `⌈√ρ/(2η)⌉`.
    fn bad_folds(&self) -> f64 {
        if self.slack.is_none() {
            return self.radius() * self.positions() + 1.0;
        }
        let rho = self.rate() - 1.0 / self.positions();
        self.johnson_bad_folds(rho, rho.sqrt() / (1.0 - rho.sqrt() - self.radius()))
    }

    fn johnson_bad_folds(&self, rho: f64, multiplicity: f64) -> f64 {
        let h = multiplicity.ceil().max(3.0) + 0.5;
        let per_position =
            (2.0 * h * h * h * h * h + 3.0 * h * self.radius() * rho) / (3.0 * rho * rho.sqrt());
        per_position * self.positions() + h / rho.sqrt()
    }

    /// The ledger's row for a sumcheck round that also folds `pairs` pairs of rows, after the work
    /// that brings it to `bits` bits. Under format 2's bounds, more pairs cost nothing.
    pub fn fold(&self, name: &'static str, pairs: usize, bits: u32) -> Round {
        let folds = self.counted.map_or_else(|| pairs as f64 * self.bad_folds(), |c| c.bad_folds);
        Round::degree(name, 2.0 * self.list_size() + folds).reaching(bits)
    }

    /// The chance that a word outside the radius passes `queries` queries.
    pub fn query_error(&self, queries: usize) -> f64 {
        let pass = 1.0 - self.radius();
        (0..queries).fold(1.0, |error, _| error * pass)
    }

    /// The fewest queries that give `bits` bits, and at least one.
    ///
    /// # Panics
    /// Past 1,000 bits.
    pub fn queries(&self, bits: u32) -> usize {
        assert!(bits <= 1000, "an error that a float can hold");
        let pass = 1.0 - self.radius();
        let errors = std::iter::successors(Some(pass), |error| Some(error * pass));
        1 + errors.take_while(|&error| error > power_of_half(bits)).count()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_papers_constant_gives_the_papers_schedule() {
        let levels = [(17, 32, 1), (14, 4, 2), (11, 4, 3), (8, 4, 4), (5, 4, 5)];
        let schedules = levels.map(|(log_len, pairs, log_inv_rate)| {
            let code = Proximity::list(log_len, log_inv_rate, 4);
            let quoted = code.johnson_bad_folds(code.rate(), code.rate().sqrt() / (2.0 * 0.02));
            let bad = 2.0 * code.list_size() + pairs as f64 * quoted;
            let papers = Round::degree("fold", bad).reaching(100).grinding();
            (code.queries(100), papers, code.fold("fold", pairs, 100).grinding())
        });
        // Under the corrected bound, the paper's work proves 95 to 98 bits.
        let expected = [(218, 17, 22), (106, 12, 16), (71, 9, 13), (53, 6, 11), (43, 4, 7)];
        assert_eq!(schedules, expected);
    }
}
