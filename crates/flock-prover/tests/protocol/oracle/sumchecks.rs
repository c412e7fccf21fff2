//! Sumcheck rounds, from their definitions.

use flock_field::{F128, eq_table};

pub(crate) fn fold(table: &[F128], r: F128) -> Vec<F128> {
    // Most of a table is padding, which needs no product.
    let at_r = |low: F128, high| if low == high { low } else { low + r * (low + high) };
    table.chunks(2).map(|pair| at_r(pair[0], pair[1])).collect()
}

/// The coefficients of the product of two lines, each given by its values at 0 and 1.
pub(crate) fn coefficients(u: &[F128], v: &[F128]) -> [F128; 3] {
    let (u_slope, v_slope) = (u[0] + u[1], v[0] + v[1]);
    [u[0] * v[0], u[0] * v_slope + u_slope * v[0], u_slope * v_slope]
}

fn round(u: &[F128], v: &[F128], weight: impl Fn(usize) -> F128, degrees: [usize; 2]) -> Vec<F128> {
    let terms =
        || u.chunks(2).zip(v.chunks(2)).enumerate().filter(|(_, (u, _))| u != &[F128::ZERO; 2]);
    degrees
        .map(|degree| terms().map(|(i, (u, v))| weight(i) * coefficients(u, v)[degree]).sum())
        .to_vec()
}

/// A zerocheck round, with the later variables weighed by `later`.
pub(crate) fn weighted_message(a: &[F128], b: &[F128], later: &[F128]) -> Vec<F128> {
    let weights = eq_table(later);
    round(a, b, |i| weights[i], [1, 2])
}

/// The tables of a product sumcheck.
pub(crate) struct Pair {
    pub(crate) u: Vec<F128>,
    pub(crate) v: Vec<F128>,
}

impl Pair {
    pub(crate) fn message(&self) -> Vec<F128> {
        round(&self.u, &self.v, |_| F128::ONE, [0, 2])
    }

    pub(crate) fn bind(&mut self, r: F128) {
        (self.u, self.v) = (fold(&self.u, r), fold(&self.v, r));
    }
}
