//! Proven proximity bounds for Reed-Solomon codes (the paper's appendix C.3).
//!
//! Parameters follow from these, so they use only operations that IEEE 754 rounds exactly: sums,
//! products, quotients and square roots. Every platform gets the same bits.

use flock_transcript::{Round, power_of_half};

use crate::Regime;

/// Which reading of the Johnson-regime agreement theorem to apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Constant {
    /// Multiplicity `⌈√ρ/(2η)⌉`, as the paper quotes it. Only for comparison with the paper.
    Paper,
    /// Multiplicity `⌈√ρ/η⌉`, with `ρ = (dimension - 1)/n`. Every plan uses this one.
    Corrected,
}

/// A Reed-Solomon code, and the radius at which it is tested.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Proximity {
    log_len: usize,
    log_inv_rate: usize,
    /// The slack η below the Johnson bound, in steps, or `None` for unique decoding.
    slack: Option<u32>,
}

/// The steps of slack in a relative distance of one.
const STEPS: f64 = 200.0;
/// The most steps of slack that a plan takes.
const MAX_SLACK: u32 = 30;
/// The most work that a plan asks for at one site. A target that needs more is missed, and the
/// ledger says so.
const MAX_GRINDING: u32 = 36;

impl Proximity {
    fn new(log_len: usize, log_inv_rate: usize, slack: Option<u32>) -> Self {
        assert!(log_len >= 1 && log_inv_rate >= 1, "a code with a degree and a distance");
        assert!(
            slack.is_some() || log_len + log_inv_rate >= 7,
            "a code within the theorem's range"
        );
        Self { log_len, log_inv_rate, slack }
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
    /// As [`unique`](Self::unique) or [`list`](Self::list) does.
    #[must_use]
    pub fn with_log_len(self, log_len: usize) -> Self {
        Self::new(log_len, self.log_inv_rate, self.slack)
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

    /// The slack in two-hundredths, or `None` for unique decoding.
    pub fn slack(&self) -> Option<u32> {
        self.slack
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
        let distance = 1.0 - self.rate();
        match self.eta() {
            None => distance / 2.0 - 3.0 / (distance * self.positions()),
            Some(eta) => 1.0 - self.rate().sqrt() - eta,
        }
    }

    /// The most codewords within the radius of any word.
    pub fn list_size(&self) -> f64 {
        self.eta().map_or(1.0, |eta| 1.0 / (2.0 * eta * self.rate().sqrt()))
    }

    /// The number of challenges for which folding two rows breaks mutual correlated agreement.
    pub fn bad_folds(&self, constant: Constant) -> f64 {
        let (n, radius) = (self.positions(), self.radius());
        let Some(eta) = self.eta() else { return radius * n + 1.0 };
        let (rho, multiplicity) = match constant {
            Constant::Paper => (self.rate(), self.rate().sqrt() / (2.0 * eta)),
            Constant::Corrected => {
                let rho = self.rate() - 1.0 / n;
                (rho, rho.sqrt() / (1.0 - rho.sqrt() - radius))
            }
        };
        let h = multiplicity.ceil().max(3.0) + 0.5;
        let per_position =
            (2.0 * h * h * h * h * h + 3.0 * h * radius * rho) / (3.0 * rho * rho.sqrt());
        per_position * n + h / rho.sqrt()
    }

    /// The bad challenges of a sumcheck round that also folds `pairs` pairs of rows.
    pub fn bad_round(&self, pairs: usize, constant: Constant) -> f64 {
        2.0 * self.list_size() + pairs as f64 * self.bad_folds(constant)
    }

    /// The ledger's row for such a round, after the work that brings it to `bits` bits.
    pub fn fold(&self, name: &'static str, pairs: usize, bits: u32) -> Round {
        let bad = self.bad_round(pairs, Constant::Corrected);
        Round::degree(name, bad).after_grinding(grinding(bad, bits))
    }

    /// The chance that a word outside the radius passes `queries` queries.
    pub fn query_error(&self, queries: usize) -> f64 {
        let pass = 1.0 - self.radius();
        (0..queries).fold(1.0, |error, _| error * pass)
    }

    /// The fewest queries that give `bits` bits, and at least one.
    pub fn queries(&self, bits: u32) -> usize {
        let pass = 1.0 - self.radius();
        let errors = std::iter::successors(Some(pass), |error| Some(error * pass));
        1 + errors.take_while(|&error| error > power_of_half(bits)).count()
    }
}

/// The work that brings a round with `bad` bad challenges, out of `2^128`, to `bits` bits.
pub fn grinding(bad: f64, bits: u32) -> u32 {
    let enough = |&work: &u32| bad * power_of_half(128 + work) <= power_of_half(bits);
    (0..MAX_GRINDING).find(enough).unwrap_or(MAX_GRINDING)
}

/// The expected bytes of opening `queries` random columns of `lanes` lanes, with their paths.
pub fn opening_bytes(log_positions: usize, queries: usize, lanes: usize) -> f64 {
    // The expected number of nodes at a depth that lie on some path.
    let on_paths = |depth: usize| {
        let share = power_of_half(depth as u32);
        let (mut missed, mut square) = (1.0, 1.0 - share);
        for bit in 0..usize::BITS - queries.leading_zeros() {
            missed *= if queries >> bit & 1 == 1 { square } else { 1.0 };
            square *= square;
        }
        (1.0 - missed) / share
    };
    // A node on a path has two children, and each is on a path or is sent.
    let inner: f64 = (0..log_positions).map(on_paths).sum();
    let columns = on_paths(log_positions);
    16.0 * columns * lanes as f64 + 32.0 * (inner + 1.0 - columns)
}
