//! Extensions of runs of instances, in logarithmic time. The paper's shift is the run from 1.

use flock_transcript::Value;

/// The sum over `j < rows` of `eq(row, j) · eq(instance, start + (j << log_step))`.
///
/// A branching program reads `j` from its lowest bit. Its state is the carry of the addition, and
/// whether `j < rows` on the bits so far.
///
/// # Panics
/// If a point has 64 coordinates or more.
pub fn run_weight<V: Value>(
    row: &[V],
    rows: u64,
    start: u64,
    log_step: usize,
    instance: &[V],
) -> V {
    let (fixed, moving) = instance.split_at(log_step.min(instance.len()));
    let (offset, len) = (start >> fixed.len(), row.len().max(moving.len()));
    // A missing coordinate is zero, which forces that bit to zero.
    let weights = |point: &[V], i: usize| {
        let x = point.get(i).copied().unwrap_or_else(V::zero);
        [V::one() + x, x]
    };
    let mut state = [[V::one(), V::zero()], [V::zero(); 2]];
    for i in 0..len {
        let (on_row, on_instance) = (weights(row, i), weights(moving, i));
        let (addend, bound) = ((offset >> i & 1) as usize, (rows >> i & 1) as usize);
        let mut next = [[V::zero(); 2]; 2];
        for (carry, bit) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let sum = bit + addend + carry;
            for below in 0..2 {
                let still_below = if bit == bound { below } else { bound };
                next[sum >> 1][still_below] +=
                    state[carry][below] * on_row[bit] * on_instance[sum & 1];
            }
        }
        state = next;
    }
    let [not_below, below] = state[0];
    V::eq_at(fixed, start) * if rows >> len != 0 { below + not_below } else { below }
}

#[cfg(test)]
mod tests {
    use flock_field::{F128, eq_at};

    use super::*;

    #[test]
    fn runs_and_live_counts_match_their_sums() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut point = |len| (0..len).map(|_| F128::new(rng.u128(..))).collect::<Vec<_>>();
        let instance = point(4);
        for count in 0..=16 {
            let sum: F128 = (0..count).map(|i| eq_at(&instance, i)).sum();
            assert_eq!(F128::below(count as u64, &instance), sum);
        }
        for (row, log_step) in
            [0, 2, 4, 6].into_iter().flat_map(|len| [0, 1, 3, 9].map(|step| (point(len), step)))
        {
            for start in 0..16 {
                let mut sum = F128::ZERO;
                for rows in 0..=(1usize << row.len()).min(((15 - start) >> log_step) + 1) {
                    assert_eq!(
                        run_weight(&row, rows as u64, start as u64, log_step, &instance),
                        sum
                    );
                    sum += eq_at(&row, rows) * eq_at(&instance, start + (rows << log_step));
                }
            }
        }
    }
}
