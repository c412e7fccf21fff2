//! The NTT against the code's definition.

use fastrand::Rng;
use flock_field::{Backend, Block, F128, dot, eq_table};
use flock_pcs::{code, ntt};

fn elements(rng: &mut Rng, len: usize) -> Vec<F128> {
    (0..len).map(|_| F128::new(rng.u128(..))).collect()
}

#[test]
fn the_basis_is_that_of_subspace_polynomials() {
    for (variable, position) in [(0, 5), (1, 77), (3, 1000), (6, 123_456), (8, 3_000_000_000)] {
        let x = code::point(position);
        let vanishing: F128 = (0..1 << variable).map(|root| x + code::point(root)).product();
        assert_eq!(vanishing, code::point(position >> variable));
    }
    let mut rng = Rng::with_seed(1);
    let x = elements(&mut rng, 5);
    assert_eq!(code::symbol_weight_at(99, &x), code::symbol(&eq_table(&x), 99));
}

#[test]
fn all_three_transforms_match_the_definition() {
    let mut rng = Rng::with_seed(2);
    // The low rates reach twiddles in GF(2^32) with short messages.
    for (log_len, log_inv_rate) in [(7, 0), (7, 1), (8, 2), (9, 1), (10, 3), (11, 7), (15, 1)] {
        let (len, positions) = (1 << (log_len - 6), 1 << (log_len + log_inv_rate));
        let message = elements(&mut rng, 1 << log_len);
        let mut queries: Vec<_> = (0..20).map(|_| rng.usize(..positions)).collect();
        queries.extend([0, positions - 1]);
        let symbols: Vec<_> = queries.iter().map(|&j| code::symbol(&message, j)).collect();
        for backend in Backend::available() {
            let mut lane = vec![Block::ZERO; positions / 64];
            backend.pack(&message, &mut lane[..len]);
            ntt::encode(backend, &mut lane, len);
            assert!(queries.iter().zip(&symbols).all(|(j, &x)| lane[j / 64].get(j % 64) == x));
            ntt::decode(backend, &mut lane[..len]);
            assert_eq!(backend.unpack(&lane[..len]), message);

            let weights = elements(&mut rng, queries.len());
            lane.fill(Block::ZERO);
            for (j, &weight) in queries.iter().zip(&weights) {
                let sum = lane[j / 64].get(j % 64) + weight;
                lane[j / 64].set(j % 64, sum);
            }
            ntt::encode_transposed(backend, &mut lane, len);
            assert_eq!(dot(&backend.unpack(&lane[..len]), &message), dot(&weights, &symbols));
        }
    }
}

#[test]
fn twiddles_in_the_largest_subfield_reach_whole_blocks() {
    let (backend, mut rng) = (Backend::detect(), Rng::with_seed(3));
    let message = elements(&mut rng, 1 << 10);
    let mut lane = vec![Block::ZERO; 1 << 18];
    backend.pack(&message, &mut lane[..16]);
    ntt::encode(backend, &mut lane, 16);
    for j in (0..50).map(|_| rng.usize(1 << 22..1 << 24)) {
        assert_eq!(lane[j / 64].get(j % 64), code::symbol(&message, j));
    }
}
