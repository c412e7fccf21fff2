//! Several rounds of a zerocheck, from one table of sums.
//!
//! A quadratic is fixed by its values at 0, at 1 and at ∞, which means its leading coefficient. So
//! the weighted sums of `a·b + z` on `{0, 1, ∞}^n` fix the messages of `n` rounds.

use flock_field::F128;

/// The sums. The next variable is the lowest base-3 digit of the index, and digit 2 is ∞.
#[derive(Debug)]
pub(crate) struct Grid(Vec<F128>);

impl Grid {
    pub(crate) fn new(sums: Vec<F128>) -> Self {
        Self(sums)
    }

    /// The round polynomial at 0, 1 and ∞, with the grid's later variables weighed by `later`.
    pub(crate) fn values(&self, later: &[F128]) -> [F128; 3] {
        let mut grid = self.0.clone();
        for &r in later.iter().rev() {
            let third = grid.len() / 3;
            grid = (0..third).map(|i| grid[i] + r * (grid[i] + grid[third + i])).collect();
        }
        grid.try_into().expect("one coordinate for each later variable")
    }

    pub(crate) fn bind(&mut self, s: F128) {
        let at = |q: &[F128]| q[0] + s * (q[0] + q[1] + q[2] + s * q[2]);
        self.0 = self.0.chunks(3).map(at).collect();
    }
}
