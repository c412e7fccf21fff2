//! Both folds against the code's definition.

use flock_field::{Backend, Engine, F128};
use flock_pcs::code;

use crate::fold::fold_coset;
use crate::word::{encode, fold_word};

#[test]
fn folding_a_codeword_binds_its_message() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (log_len, log_inv_rate) in [(7, 1), (8, 3), (12, 1)] {
        let mut message: Vec<_> = (0..1 << log_len).map(|_| F128::new(rng.u128(..))).collect();
        let first = encode(&Engine::default(), &message, log_inv_rate).to_vec();
        let random = [F128::new(rng.u128(..)), F128::new(rng.u128(..))];
        // Nothing divides, so 0, 1 and the points of the domain are challenges like any other.
        let challenges = [random[0], F128::ZERO, F128::ONE, code::point(6), random[1]];

        let mut word = first.clone();
        for (done, &r) in (1..).zip(&challenges) {
            message = message.chunks(2).map(|pair| pair[0] + r * (pair[0] + pair[1])).collect();
            let fold =
                |(i, coset): (usize, &[F128])| fold_coset(coset.to_vec(), i, &challenges[..done]);
            let plain: Vec<_> = first.chunks(1 << done).enumerate().map(fold).collect();
            for backend in Backend::available() {
                assert!(fold_word(&Engine::new(backend), &word, r)[..] == plain, "{backend:?}");
            }
            for at in [0, rng.usize(..plain.len()), plain.len() - 1] {
                assert_eq!(plain[at], code::symbol(&message, at));
            }
            word = plain;
        }
    }
}
