//! The settings that no profile uses.

use flock_pcs::Parameters;

#[test]
fn first_folds_replace_the_choice_by_size() {
    let fixed = Parameters::builder().first_folds(3).build().unwrap();
    assert_eq!([1, 1 << 30].map(|entries| fixed.max_lanes(entries)), [8, 8]);
    let refusal = Parameters::builder().first_folds(11).build().unwrap_err();
    assert_eq!(refusal.to_string(), "first_folds is 11, and must be from 3 to 10");
}
