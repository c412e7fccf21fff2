//! The zerocheck of format 2: a plain sumcheck of `eq(r, x)·(a·b + z)(x)` that binds the instance
//! variables first, then the 7 of a bit in its word, then those of the word.
//!
//! A first challenge would turn every pair of bits into an element, 64 times as large. The prover
//! avoids that in three stages, none of which shows in its messages:
//!
//! | Rounds | Work on | Because |
//! |---|---|---|
//! | The first 7 | Bits, summed on the grid `{0, 1, ∞}^7` | At those points a table of bits is still bits |
//! | The other instance rounds | `z` alone, as elements | Folding instances commutes with XOR, so a walk of the circuit gives `a` and `b` |
//! | The cell rounds | Tables of `a`, `b` and `z` | One instance is left |

#[cfg(feature = "prover")]
mod anchor;
#[cfg(feature = "prover")]
mod batch;
#[cfg(feature = "prover")]
mod cell_rounds;
#[cfg(feature = "prover")]
mod fold;
#[cfg(feature = "prover")]
mod grid;
#[cfg(feature = "prover")]
mod lone_group;
#[cfg(feature = "prover")]
mod merge;
#[cfg(feature = "prover")]
mod prover;
#[cfg(feature = "prover")]
mod slabs;
#[cfg(feature = "prover")]
mod totals;

use std::sync::LazyLock;

#[cfg(feature = "prover")]
pub use batch::{Batch, Cells, Factors, Walk};
use flock_field::F128;
#[cfg(feature = "prover")]
pub use prover::{Finished, Prover};

use crate::zerocheck::friendly_challenges::progression;

/// The coordinates of `r` for a bit in its word: `u/(1 + u)` for `u = γ, γ², γ⁴, …, γ^64`.
///
/// Bit `c` then weighs a constant times `γ^c`. So a word of bits, read as an element, is already
/// weighted, and no non-zero word cancels.
pub fn pins() -> [F128; 7] {
    static PINS: LazyLock<[F128; 7]> = LazyLock::new(|| progression(F128::GAMMA));
    *PINS
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bit_weighs_a_constant_times_its_power_of_gamma() {
        let constant = F128::new(u128::MAX).inverse();
        for (c, weight) in flock_field::eq_table(&pins()).into_iter().enumerate() {
            assert_eq!(weight, constant * F128::new(1 << c));
        }
    }
}
