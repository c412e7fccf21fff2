//! The bounds are used only where their theorems hold, and are met with nothing to spare.

use flock_pcs::proximity::Proximity;
use flock_transcript::power_of_half;

#[test]
fn every_unique_radius_is_in_the_theorems_range() {
    for log_inv_rate in 1..=10usize {
        for log_len in 7usize.saturating_sub(log_inv_rate).max(1)..30 {
            let distance = 1.0 - power_of_half(log_inv_rate as u32);
            let radius = Proximity::unique(log_len, log_inv_rate).radius();
            assert!(distance / 3.0 <= radius && radius < distance / 2.0);
        }
    }
}

#[test]
#[should_panic = "the theorem's range"]
fn a_code_too_short_for_the_theorem_is_refused() {
    let _ = Proximity::unique(10, 1).with_log_len(5);
}

#[test]
#[should_panic = "a distance"]
fn a_code_of_rate_one_is_refused() {
    Proximity::list(10, 0, 4);
}

#[test]
fn queries_and_work_are_the_least_that_reach_the_target() {
    for code in [Proximity::unique(17, 1), Proximity::list(17, 1, 8), Proximity::list(12, 5, 8)] {
        let (queries, target) = (code.queries(120), power_of_half(120));
        assert!(code.query_error(queries) <= target && code.query_error(queries - 1) > target);
        let fold = code.fold("fold", 4, 120);
        assert!(fold.error() <= target && 2.0 * fold.error() > target);
    }
}

#[test]
fn a_target_beyond_the_most_work_is_missed_in_the_ledger() {
    let fold = Proximity::list(12, 5, 1).fold("fold", 4, 120);
    assert_eq!((fold.grinding(), fold.bits().floor()), (36, 112.0));
}

#[test]
fn the_bounds_are_those_of_the_formulas() {
    // The list size, and the bad challenges of a round with three pairs, to 40 digits and rounded.
    for (code, list, bad) in [
        (Proximity::unique(7, 1), 1.0, 2.0 + 3.0 * 59.0),
        (Proximity::list(7, 1, 30), 4.714_045_207_910_317, 7_375_478.014_846_488),
        (Proximity::list(3, 4, 7), 57.142_857_142_857_14, 100_751_133.274_089_87),
    ] {
        let found = [code.list_size(), code.fold("fold", 3, 8).error() / power_of_half(128)];
        assert!((found[0] / list - 1.0).abs() < 1e-13 && (found[1] / bad - 1.0).abs() < 1e-13);
    }
    // A query to this code passes with probability 1/4 exactly.
    assert_eq!(Proximity::list(9, 6, 25).queries(100), 50);
}
