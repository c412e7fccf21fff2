//! The univariate skip's domain (section 4.2): S is the bytes 0 to 63 of GF(2^8), and Λ is 64 to 127.

use flock_field::{F8, F128};

/// The Lagrange weights at `x` for the first `2^log_len` bytes, which are a subspace.
///
/// No division depends on `x`, so it may lie in the subspace.
pub(super) fn lagrange(log_len: usize, x: F128) -> Vec<F128> {
    let points = || (0..1usize << log_len).map(|point| F8::new(point as u8));
    let mut weights = Vec::with_capacity(1 << log_len);
    let mut before = points().skip(1).product::<F8>().inverse().embed();
    for point in points() {
        weights.push(before);
        before *= x + point.embed();
    }
    let mut after = F128::ONE;
    for (weight, point) in weights.iter_mut().zip(points()).rev() {
        *weight *= after;
        after *= x + point.embed();
    }
    weights
}
