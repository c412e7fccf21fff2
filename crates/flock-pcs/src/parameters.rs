//! The choices that a code-based scheme leaves to its user.

use std::ops::RangeInclusive;

use flock_hash::HashKind;
use flock_transcript::Format;

/// How far from the code a committed word may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Regime {
    /// Within half the distance: one polynomial, and more queries.
    Unique,
    /// Almost up to the Johnson bound: a short list, and fewer queries.
    List,
}

/// The rate, regime, folds and target from which a scheme plans its proofs.
///
/// A verifier takes these from its caller, and never from a proof. The target is what the planner
/// aims for; the ledger reports what the plan proves. Format 2 grinds wherever a draw falls short,
/// and so reaches targets up to 128 bits. Format 1 grinds only folds and queries, so its other draws
/// stop near 120 bits. [`Ledger::require`](flock_transcript::Ledger::require) names the one that
/// misses a target.
///
/// ```
/// use flock_pcs::{Parameters, Regime};
///
/// let parameters = Parameters::builder().log_inv_rate(2).regime(Regime::Unique).bits(110).build()?;
/// assert_eq!(parameters.bits(), 110);
/// assert!(Parameters::builder().bits(0).build().is_err());
/// # Ok::<(), flock_pcs::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Parameters {
    log_inv_rate: usize,
    regime: Regime,
    bits: u32,
    extra_grinding: u32,
    first_folds: Option<usize>,
    most_first_folds: usize,
    later_folds: Option<usize>,
    hash: HashKind,
    format: Format,
}

/// Builds [`Parameters`], starting from their default.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct ParametersBuilder(Parameters);

/// A parameter is outside its range.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{name} is {found}, and must be from {} to {}", range.start(), range.end())]
pub struct ParameterError {
    name: &'static str,
    found: usize,
    range: RangeInclusive<usize>,
}

/// Rate 1/2, list decoding, 100 bits, BLAKE3 trees, and format 1.
impl Default for Parameters {
    fn default() -> Self {
        Self {
            log_inv_rate: 1,
            regime: Regime::List,
            bits: 100,
            extra_grinding: 0,
            first_folds: None,
            most_first_folds: 6,
            later_folds: None,
            hash: HashKind::Blake3,
            format: Format::One,
        }
    }
}

impl Parameters {
    /// A builder that starts from the default.
    pub fn builder() -> ParametersBuilder {
        ParametersBuilder(Self::default())
    }

    /// The same parameters with another hash for trees and grinding.
    #[must_use]
    pub fn with_hash(self, hash: HashKind) -> Self {
        Self { hash, ..self }
    }

    /// The same parameters, under the bounds and the queries of another format.
    #[must_use]
    pub fn with_format(self, format: Format) -> Self {
        Self { format, ..self }
    }

    /// The format whose bounds and queries a plan takes.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The first commitment has rate `2^-log_inv_rate`.
    pub fn log_inv_rate(&self) -> usize {
        self.log_inv_rate
    }

    /// The decoding regime.
    pub fn regime(&self) -> Regime {
        self.regime
    }

    /// The target for every round, in bits.
    pub fn bits(&self) -> u32 {
        self.bits
    }

    /// The variables folded between later commitments, unless the planner chooses.
    pub fn later_folds(&self) -> Option<usize> {
        self.later_folds
    }

    /// The hash for trees and grinding.
    pub fn hash(&self) -> HashKind {
        self.hash
    }

    /// The most lanes for `entries` entries. Every lane adds to every query, and halving the lanes
    /// doubles the later work, so small polynomials take fewer.
    pub fn max_lanes(&self, entries: usize) -> usize {
        let by_size = 4 + usize::from(entries >= 1 << 16) + usize::from(entries >= 1 << 20);
        1 << self.first_folds.unwrap_or(by_size.min(self.most_first_folds))
    }

    /// The bits of work before each draw of queries, when the first lanes have `2^log_len` entries.
    pub fn query_grinding(&self, log_len: usize) -> u32 {
        // At least half of the target always comes from queries.
        ((log_len as u32).clamp(13, 17) - 1 + self.extra_grinding).min(self.bits / 2)
    }

    /// The most bits of work that a fold should need: about one hash for each entry of a lane, over
    /// all folds. In format 1 the work halves from fold to fold, and in format 2 it is even.
    pub fn fold_grinding(&self, log_len: usize) -> u32 {
        let shared = if self.format == Format::One { 0 } else { 3 };
        log_len.max(13) as u32 + self.extra_grinding - shared
    }
}

impl ParametersBuilder {
    /// Sets the first rate to `2^-log_inv_rate`, from 1 to 3.
    pub fn log_inv_rate(self, log_inv_rate: usize) -> Self {
        Self(Parameters { log_inv_rate, ..self.0 })
    }

    /// Sets the decoding regime.
    pub fn regime(self, regime: Regime) -> Self {
        Self(Parameters { regime, ..self.0 })
    }

    /// Sets the target, from 8 to 128 bits. Past about 118, only format 2 reaches it.
    pub fn bits(self, bits: u32) -> Self {
        Self(Parameters { bits, ..self.0 })
    }

    /// Allows up to 8 more bits of work at every site, for a smaller proof.
    pub fn extra_grinding(self, extra_grinding: u32) -> Self {
        Self(Parameters { extra_grinding, ..self.0 })
    }

    /// Asks for up to `2^folds` lanes in the first commitment, from 3 to 10.
    pub fn first_folds(self, folds: usize) -> Self {
        Self(Parameters { first_folds: Some(folds), ..self.0 })
    }

    /// Lets the planner take at most `2^folds` lanes, from 4 to 6. Fewer lanes give a smaller proof
    /// and a slower prover.
    pub fn most_first_folds(self, folds: usize) -> Self {
        Self(Parameters { most_first_folds: folds, ..self.0 })
    }

    /// Sets the format whose bounds and queries a plan takes.
    pub fn format(self, format: Format) -> Self {
        Self(self.0.with_format(format))
    }

    /// Fixes the variables folded between later commitments, from 1 to 6.
    pub fn later_folds(self, folds: usize) -> Self {
        Self(Parameters { later_folds: Some(folds), ..self.0 })
    }

    /// Sets the hash for trees and grinding.
    pub fn hash(self, hash: HashKind) -> Self {
        Self(self.0.with_hash(hash))
    }

    /// Checks every range.
    pub fn build(self) -> Result<Parameters, ParameterError> {
        let ranges = [
            ("log_inv_rate", Some(self.0.log_inv_rate), 1..=3),
            ("bits", Some(self.0.bits as usize), 8..=128),
            ("extra_grinding", Some(self.0.extra_grinding as usize), 0..=8),
            ("first_folds", self.0.first_folds, 3..=10),
            ("most_first_folds", Some(self.0.most_first_folds), 4..=6),
            ("later_folds", self.0.later_folds, 1..=6),
        ];
        for (name, found, range) in ranges {
            if let Some(found) = found.filter(|found| !range.contains(found)) {
                return Err(ParameterError { name, found, range });
            }
        }
        Ok(self.0)
    }
}
