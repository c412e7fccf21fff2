//! The terms of `a·b + z` that need no walk.
//!
//! `z` is linear in the cells, and so is an input's `a·b` once wire 1 is given. Their weighted sums
//! over all cells are taken once for each group. After that they fold like any other cell.

use std::ops::Range;

use flock_field::simd::Simd;
use flock_field::{F128, Line};

use super::Cells;

/// Three linear functions of one entry of the table of instances.
#[derive(Clone, Copy, Default)]
pub(super) struct Linear {
    /// Wire 1.
    pub(super) one: F128,
    /// The weighted sums of the input cells, and of the others.
    pub(super) inputs: F128,
    pub(super) gates: F128,
}

impl Linear {
    /// The line through `self` and `other`, at `x`.
    pub(super) fn bind(self, other: Self, x: F128) -> Self {
        let at = |zero: F128, one: F128| zero + x * (zero + one);
        Self {
            one: at(self.one, other.one),
            inputs: at(self.inputs, other.inputs),
            gates: at(self.gates, other.gates),
        }
    }

    /// These terms of a pair, at the point `anchor` and at ∞.
    pub(super) fn terms(self, other: Self, anchor: F128) -> [F128; 2] {
        let Self { one, inputs, gates } = self.bind(other, anchor);
        [inputs * one + inputs + gates, (self.inputs + other.inputs) * (self.one + other.one)]
    }
}

/// Adds `weight·Σ γ^c·cells[c]` over `rows` to `sums`, lane by lane.
#[inline(always)]
pub(super) fn weigh<S: Simd>(
    s: S,
    sums: &mut Line,
    cells: &Cells,
    rows: Range<usize>,
    weight: F128,
) {
    if rows.is_empty() {
        return;
    }
    let mut halves = [[[s.zero(); 2]; 4]; 2];
    for (half, sums) in halves.iter_mut().enumerate() {
        for row in rows.start.max(64 * half)..rows.end.min(64 * half + 64) {
            for part in 0..S::PARTS {
                let [low, high] = s.shift_halves(s.load(&cells[row], part), row % 64);
                sums[part] = [s.xor(sums[part][0], low), s.xor(sums[part][1], high)];
            }
        }
    }
    for part in 0..S::PARTS {
        let ([a, b], [c, d]) = (halves[0][part], halves[1][part]);
        let sum = s.fold_down(a, s.fold_down(s.xor(b, c), d));
        s.store(sums, part, s.xor(s.load(sums, part), s.mul(sum, s.broadcast(weight))));
    }
}
