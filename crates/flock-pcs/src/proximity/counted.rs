//! Format 2's bounds, which count positions in integers.
//!
//! A code has `n` positions and degree `D`. Its list holds the codewords that agree with a word in
//! at least `A` positions.
//!
//! | | Unique | List, with multiplicity `h` |
//! |---|---|---|
//! | `A` | `n − ⌊Δ/2⌋ + ⌈3n/Δ⌉`, with `Δ = n − D − 1` | the least with `(2h·A)² ≥ (2h + 1)²·D·n` |
//! | list size | 1 | `⌊n·(A − D)/(A² − n·D)⌋`, Johnson's bound |
//! | bad folds | `n − A + 1` | `⌈(2h + 1)³·n²/(3D)⌉` |
//!
//! The security page says where each comes from.

use std::ops::RangeInclusive;

/// The multiplicities that a plan may take. The theorem on bad folds needs at least 3.
pub(super) const MULTIPLICITIES: RangeInclusive<u32> = 3..=64;

/// A code's bounds at one agreement.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Counted {
    /// `h`, unless decoding is unique.
    pub(super) multiplicity: Option<u32>,
    /// `A/n`, exactly.
    pub(super) agreement: f64,
    pub(super) list_size: f64,
    pub(super) bad_folds: f64,
}

impl Counted {
    /// # Panics
    /// If the code is so short, for its degree, that the theorems do not cover it.
    pub(super) fn new(log_positions: usize, degree: usize, multiplicity: Option<u32>) -> Self {
        let (n, d) = (1u128 << log_positions, degree as u128);
        assert!(d >= 1 && d + 2 <= n, "a code with a degree and a distance");
        let (agreement, list_size, bad_folds) = match multiplicity.map(u128::from) {
            None => {
                let distance = n - d - 1;
                let errors = (distance / 2).saturating_sub((3 * n).div_ceil(distance));
                assert!(3 * errors >= distance, "a code within the theorem's range");
                (n - errors, 1, errors + 1)
            }
            Some(h) => {
                let a = (((2 * h + 1).pow(2) * d * n - 1).isqrt() + 1).div_ceil(2 * h);
                assert!(a < n, "a rate that leaves a radius");
                (a, n * (a - d) / (a * a - n * d), ((2 * h + 1).pow(3) * n * n).div_ceil(3 * d))
            }
        };
        Self {
            multiplicity,
            agreement: agreement as f64 / n as f64,
            list_size: list_size as f64,
            bad_folds: bad_folds as f64,
        }
    }
}
