//! The paired form of a table, in which a round's sums need no further XOR.
//!
//! A round needs its polynomial `P` at two points, since the claim `(1 + r)·P(0) + r·P(1)` gives the
//! third. One is ∞, and the other is the *anchor*: 0, or 1 if `r = 0`. In paired form, neighbours
//! `(z0, z1)` are stored as `(z at the anchor, z0 + z1)`.

use flock_field::simd::Simd;
use flock_field::{Backend, F128, Line, dispatch, kernel};

use super::Cells;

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

/// Binds the pairs of `low` and then those of `high`, to `anchored + step·leading`. Each line of
/// `low` takes the four results, paired around `anchor`.
pub(super) fn merge(backend: Backend, low: &mut Cells, high: &Cells, step: F128, anchor: Anchor) {
    dispatch!(wide backend, s => kernel!(s, merge_with(s, low, high, step, anchor)));
}

#[inline(always)]
fn merge_with<S: Simd>(s: S, low: &mut Cells, high: &Cells, step: F128, anchor: Anchor) {
    // The low half of an element meets `step`, and its high half `γ^64·step`. Taking the halves of
    // those two apart gives a product of 192 bits, which needs only one step of reduction.
    let [[x0, x1], [y0, y1]]: [[u64; 2]; 2] = bytemuck::cast([step, step.times_gamma_64()]);
    let [lows, highs]: [F128; 2] = bytemuck::cast([x0, y0, x1, y1]);
    let (step, lows, highs) = (s.broadcast(step), s.broadcast(lows), s.broadcast(highs));
    for (low, high) in low.as_chunks_mut::<2>().0.iter_mut().zip(high.as_chunks::<2>().0) {
        let mut bound = [s.zero(); 8];
        for cell in 0..2 {
            let lines = [&low[cell], &high[cell]];
            for part in 0..S::PARTS {
                let (i, j) = (2 * part, 2 * part + 1);
                let x = s.load(lines[i / S::PARTS], i % S::PARTS);
                let [anchored, leading] = s.deal(x, s.load(lines[j / S::PARTS], j % S::PARTS));
                bound[cell * S::PARTS + part] = if S::CARRYLESS_INSTRUCTION {
                    s.fold_down(
                        s.xor(anchored, s.dot_halves(leading, lows)),
                        s.dot_halves(leading, highs),
                    )
                } else {
                    s.xor(anchored, s.mul(leading, step))
                };
            }
        }
        for part in 0..S::PARTS {
            let (i, j) = (2 * part, 2 * part + 1);
            let [x, y] = anchor.pair(s, bound[i], bound[j]);
            s.store(&mut low[i / S::PARTS], i % S::PARTS, x);
            s.store(&mut low[j / S::PARTS], j % S::PARTS, y);
        }
    }
}
