//! Plain tables, committed and opened at a point.

use flock_field::{F128, dot, eq_table, log2_ceil};
use flock_pcs::table::{commit, verify};
use flock_transcript::Rejection;

use crate::Ligerito;

fn elements(len: usize, seed: u128) -> Vec<F128> {
    (0..len).map(|i| F128::new(seed).pow(i as u128 + 200)).collect()
}

#[test]
fn any_length_opens_to_its_extension_and_to_nothing_else() {
    let scheme = Ligerito::default();
    for len in [0, 1, 5, 128, 300, 5000] {
        let (table, point) = (elements(len, 3), elements(log2_ceil(len), 7));
        let (commitment, committed) = commit(&scheme, &table);
        let (value, proof) = committed.open(&point);
        assert_eq!(value, dot(&table, &eq_table(&point)));
        assert_eq!(verify(&scheme, &commitment, &point, value, &proof), Ok(()));

        let (other, _) = commit(&scheme, &elements(len.max(1), 11));
        let longer = [&point[..], &[F128::ZERO]].concat();
        assert!(verify(&scheme, &other, &point, value, &proof).is_err());
        assert!(verify(&scheme, &commitment, &point, value + F128::ONE, &proof).is_err());
        assert!(verify(&scheme, &commitment, &longer, value, &proof).is_err());
        assert!(verify(&scheme, &commitment, &[F128::ONE; 70], value, &proof).is_err());

        let (root, rest) = (&commitment[..32], [&commitment[32..], &proof].concat());
        let moved = verify(&scheme, root, &point, value, &rest);
        assert_eq!(moved, Err(Rejection::Check("commitment length")));
    }
}
