//! Multilinear extensions. Coordinate 0 of a point is the lowest bit of an index.

use crate::{Backend, F128};

/// The number of variables that index `len` entries.
pub const fn log2_ceil(len: usize) -> usize {
    len.next_power_of_two().ilog2() as usize
}

/// `eq(point, x)` for every `x` of the cube.
///
/// # Panics
/// If the table passes the address space.
pub fn eq_table(point: &[F128]) -> Vec<F128> {
    Backend::detect().eq_table(point)
}

/// The inner product, over the entries that both tables have.
pub fn dot(u: &[F128], v: &[F128]) -> F128 {
    Backend::detect().dot(u, v)
}

/// The equality polynomial at two points.
///
/// # Panics
/// If their lengths differ.
pub fn eq(x: &[F128], y: &[F128]) -> F128 {
    assert_eq!(x.len(), y.len(), "points of one cube");
    x.iter().zip(y).map(|(&x, &y)| x + y + F128::ONE).product()
}

/// One entry of [`eq_table`]. Index bits past the point's length are ignored.
pub fn eq_at(point: &[F128], index: usize) -> F128 {
    let bit = |i: usize| index.checked_shr(i as u32).unwrap_or(0) & 1;
    point.iter().enumerate().map(|(i, &r)| r + F128::new(bit(i) as u128 ^ 1)).product()
}

/// An [`eq_table`] kept as two factors of about its square root's size.
#[derive(Clone, Debug)]
pub struct SplitEq {
    low: Vec<F128>,
    high: Vec<F128>,
}

impl SplitEq {
    /// Tabulates the first `low` coordinates of `point`, and the rest.
    pub fn new(point: &[F128], low: usize) -> Self {
        let (low, high) = point.split_at(low.min(point.len()));
        Self { low: eq_table(low), high: eq_table(high) }
    }

    /// Splits `point` in the middle.
    pub fn balanced(point: &[F128]) -> Self {
        Self::new(point, point.len().div_ceil(2))
    }

    /// The factor of the low index bits.
    pub fn low(&self) -> &[F128] {
        &self.low
    }

    /// The factor of the high index bits.
    pub fn high(&self) -> &[F128] {
        &self.high
    }

    /// One entry of the whole table.
    ///
    /// # Panics
    /// If `index` is past the cube.
    #[inline]
    pub fn at(&self, index: usize) -> F128 {
        self.low[index & (self.low.len() - 1)] * self.high[index >> self.low.len().trailing_zeros()]
    }
}
