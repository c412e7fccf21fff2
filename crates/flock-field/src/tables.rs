//! Bulk operations on tables of field elements.

use crate::simd::Simd;
use crate::{Backend, F128, dispatch, kernel};

impl Backend {
    /// The inner product, over the entries that both tables have.
    pub fn dot(self, u: &[F128], v: &[F128]) -> F128 {
        dispatch!(self, s => kernel!(s, s.dot(u, v)))
    }

    /// Multiplies every entry by `factor`.
    pub fn scale(self, table: &mut [F128], factor: F128) {
        dispatch!(self, s => kernel!(s, s.scale(table, factor)))
    }

    /// Adds `factor * from` to `to`, over the entries that both tables have.
    pub fn add_scaled(self, to: &mut [F128], from: &[F128], factor: F128) {
        dispatch!(self, s => kernel!(s, s.add_scaled(to, from, factor)))
    }

    /// `eq(point, x)` for every `x` of the cube.
    ///
    /// # Panics
    /// If the table passes the address space.
    pub fn eq_table(self, point: &[F128]) -> Vec<F128> {
        let mut table = vec![F128::ZERO; 1 << point.len()];
        table[0] = F128::ONE;
        for (i, &r) in point.iter().enumerate() {
            let (low, high) = table[..2 << i].split_at_mut(1 << i);
            self.add_scaled(high, low, r);
            low.iter_mut().zip(high).for_each(|(low, high)| *low += *high);
        }
        table
    }
}
