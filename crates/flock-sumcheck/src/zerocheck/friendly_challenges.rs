//! Friendly challenges (section 4.3): seven coordinates of the zerocheck's point are constants.
//!
//! With `r = u / (1 + u)` for `u = g, g², g⁴, ...`, the eq weights are a constant times the powers
//! of `g`. Three instance coordinates take `g = α` and four position coordinates take `g = γ`. The
//! 128 weights `α^k·γ^j` are independent over GF(2), so no non-zero pattern of bits cancels.

use std::ops::Range;
use std::sync::LazyLock;

use flock_field::{F8, F128};
use flock_transcript::{Challenger, Round};

use super::QuirkyPoint;
use crate::Cube;

/// The instance coordinates that are pinned: those that pick 64 instances out of a tile.
pub(super) const BLOCK_COORDINATES: Range<usize> = 6..9;

const NAME: &str = "zerocheck point";

/// The point whose eq weights are a constant times the powers of `generator`.
pub(crate) fn progression<const N: usize>(generator: F128) -> [F128; N] {
    std::array::from_fn(|i| {
        let u = generator.pow(1 << i);
        u * (u + F128::ONE).inverse()
    })
}

static ON_BLOCKS: LazyLock<[F128; 3]> = LazyLock::new(|| progression(F8::ALPHA.embed()));
static ON_POSITIONS: LazyLock<[F128; 4]> = LazyLock::new(|| progression(F128::GAMMA));

fn free_coordinates(cube: Cube) -> usize {
    cube.log_instances() + cube.log_words() + 1 - 7
}

/// Draws the point that weighs the rows (the paper's r): the free instance coordinates first, then
/// the free position ones. The skip coordinate comes later, and is zero here.
pub(super) fn draw_point(cube: Cube, transcript: &mut impl Challenger) -> QuirkyPoint {
    let free = transcript.point(NAME, free_coordinates(cube));
    let (instance, position) = free.split_at(cube.log_instances() - BLOCK_COORDINATES.len());
    let (in_block, tile) = instance.split_at(BLOCK_COORDINATES.start);
    QuirkyPoint {
        skip: F128::ZERO,
        position: [&*ON_POSITIONS, position].concat(),
        instance: [in_block, &*ON_BLOCKS, tile].concat(),
    }
}

pub(super) fn ledger(cube: Cube) -> Round {
    Round::degree(NAME, free_coordinates(cube) as f64)
}

#[cfg(test)]
mod tests {
    use flock_field::{BitMatrix, eq_table};

    use super::*;

    fn has_rank_128(point: &[F128]) -> bool {
        BitMatrix::new(eq_table(point).try_into().unwrap()).inverse().is_some()
    }

    #[test]
    fn the_pinned_weights_have_rank_128() {
        let pinned = [&ON_BLOCKS[..], &ON_POSITIONS[..]].concat();
        assert!(has_rank_128(&pinned));
        let weights = eq_table(&pinned);
        for (i, &weight) in weights.iter().enumerate() {
            let power = F8::ALPHA.embed().pow(i as u128 % 8) * F128::GAMMA.pow(i as u128 / 8);
            assert_eq!(weight, weights[0] * power);
        }
        let independent_coordinates: Vec<_> = (0..7).map(|i| F128::new(2 << i)).collect();
        assert!(!has_rank_128(&independent_coordinates));
    }
}
