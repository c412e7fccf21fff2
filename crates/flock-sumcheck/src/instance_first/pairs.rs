//! The paired form of a table, in which a round's sums need no further XOR.
//!
//! A round needs its polynomial `P` at two points, since the claim `(1 + r)·P(0) + r·P(1)` gives the
//! third. One is ∞, and the other is the *anchor*: 0, or 1 if `r = 0`. In paired form, neighbours
//! `(z0, z1)` are stored as `(z at the anchor, z0 + z1)`.

use flock_field::simd::Simd;
use flock_field::{F128, Line};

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

    /// The point itself.
    pub(super) fn value(self) -> F128 {
        F128::new(u128::from(self == Self::One))
    }

    /// The entries of two vectors at the anchor, and at ∞.
    #[inline(always)]
    pub(super) fn split<S: Simd>(self, s: S, x: S::Vector, y: S::Vector) -> [S::Vector; 2] {
        let [even, odd] = s.deal(x, y);
        let (leading, mask) = (s.xor(even, odd), s.splat(0u8.wrapping_sub(self as u8)));
        [s.xor(even, s.and(leading, mask)), leading]
    }

    /// Rewrites two vectors in paired form.
    #[inline(always)]
    pub(super) fn pair<S: Simd>(self, s: S, x: S::Vector, y: S::Vector) -> [S::Vector; 2] {
        let [anchored, leading] = self.split(s, x, y);
        s.riffle(anchored, leading)
    }

    /// Rewrites one line in paired form.
    pub(super) fn pair_line(self, [z0, z1, z2, z3]: [F128; 4]) -> Line {
        let [first, second] = if self == Self::Zero { [z0, z2] } else { [z1, z3] };
        bytemuck::cast([first, z0 + z1, second, z2 + z3])
    }

    /// Entry `lane` of a line in paired form.
    pub(super) fn entry(self, line: &Line, lane: usize) -> F128 {
        let [anchored, leading] = bytemuck::cast_ref::<_, [[F128; 2]; 2]>(line)[lane / 2];
        if lane % 2 == self as usize { anchored } else { anchored + leading }
    }
}
