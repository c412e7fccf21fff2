//! The two points at which a cell round is summed.
//!
//! A round needs its polynomial `P` at two points, since the claim `(1 + r)·P(0) + r·P(1)` gives the
//! third. One is ∞, and the other is the *anchor*: 0, or 1 if `r = 0`.

use flock_field::F128;
use flock_field::simd::Simd;

/// The finite point at which a round is evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Anchor {
    Zero,
    One,
}

impl Anchor {
    /// The anchor for a variable whose coordinate is `r`.
    pub(super) fn beside(r: F128) -> Self {
        if r == F128::ZERO { Self::One } else { Self::Zero }
    }

    /// The polynomial at 0, 1 and ∞, from its values at the anchor and at ∞.
    pub(super) fn complete(
        self,
        claim: F128,
        r: F128,
        [anchored, leading]: [F128; 2],
    ) -> [F128; 3] {
        match self {
            Self::Zero => [anchored, anchored + (claim + anchored) * r.inverse(), leading],
            Self::One => [claim, anchored, leading],
        }
    }

    /// The entries of two vectors at the anchor, and at ∞.
    #[inline(always)]
    pub(super) fn split<S: Simd>(self, s: S, x: S::Vector, y: S::Vector) -> [S::Vector; 2] {
        let [even, odd] = s.deal(x, y);
        let (leading, mask) = (s.xor(even, odd), s.splat(0u8.wrapping_sub(self as u8)));
        [s.xor(even, s.and(leading, mask)), leading]
    }
}
