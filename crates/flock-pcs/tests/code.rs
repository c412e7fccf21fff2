//! The NTT and the combination of lanes, against the code's definition.

use fastrand::Rng;
use flock_field::{Backend, Block, Engine, F128, dot, eq_table};
use flock_hash::HashKind;
use flock_pcs::{Codeword, Shape, code, combine_lanes, ntt};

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
    let mut rng = Rng::with_seed(3);
    let message = elements(&mut rng, 1 << 10);
    for backend in Backend::available() {
        // From position 2^16 on, each doubling brings one more layer into GF(2^32).
        let depth = if backend == Backend::detect() { 24 } else { 21 };
        let mut lane = vec![Block::ZERO; 1 << (depth - 6)];
        backend.pack(&message, &mut lane[..16]);
        ntt::encode(backend, &mut lane, 16);
        let positions: Vec<_> = (0..48)
            .map(|i| 16 + i % (depth - 16))
            .map(|log| rng.usize(1 << log..2 << log))
            .collect();
        let symbols: Vec<_> = positions.iter().map(|&j| code::symbol(&message, j)).collect();
        assert!(positions.iter().zip(&symbols).all(|(j, &x)| lane[j / 64].get(j % 64) == x));

        lane.fill(Block::ZERO);
        for j in &positions {
            let sum = lane[j / 64].get(j % 64) + F128::ONE;
            lane[j / 64].set(j % 64, sum);
        }
        ntt::encode_transposed(backend, &mut lane, 16);
        assert_eq!(dot(&backend.unpack(&lane[..16]), &message), symbols.into_iter().sum());
    }
}

#[test]
fn lanes_combine_as_their_elements_do() {
    let mut rng = Rng::with_seed(4);
    for (count, len) in [(1, 1), (2, 65), (7, 2), (33, 3)] {
        let rows: Vec<_> = (0..count).map(|_| elements(&mut rng, 64 * len)).collect();
        let point = elements(&mut rng, 6);
        let plain: Vec<F128> = (0..64 * len)
            .map(|i| dot(&rows.iter().map(|row| row[i]).collect::<Vec<_>>(), &eq_table(&point)))
            .collect();
        for backend in Backend::available() {
            let mut blocks = vec![Block::ZERO; count * len];
            backend.pack(&rows.concat(), &mut blocks);
            let lanes: Vec<_> = blocks.chunks(len).collect();
            assert_eq!(*combine_lanes(&Engine::new(backend), &lanes, &point), plain, "{backend}");
        }
    }
}

#[test]
fn a_shift_adds_to_the_message_of_one_coset() {
    let (engine, mut rng) = (Engine::default(), Rng::with_seed(5));
    for (log_len, blocks) in [(7, 2), (9, 8), (10, 1), (10, 3), (13, 8), (15, 8)] {
        let (shape, len) = (Shape::new(3, log_len), 1 << log_len);
        let (table, shifts) = (elements(&mut rng, 3 * len), elements(&mut rng, 12 * 64 * blocks));
        let shift = |lane, coset| shifts.chunks(64 * blocks).nth(4 * lane + coset).unwrap();
        let fill = &mut |lanes: &mut [&mut [Block]]| {
            lanes
                .iter_mut()
                .zip(table.chunks(len))
                .for_each(|(to, x)| engine.backend().pack(x, to));
        };
        let packed = &|lane, coset| {
            let mut packed = vec![Block::ZERO; blocks];
            engine.backend().pack(shift(lane, coset), &mut packed);
            packed
        };
        let codeword = Codeword::commit_shifted(&engine, HashKind::Blake3, shape, 2, fill, packed);
        for (lane, symbols) in codeword.lanes().enumerate() {
            for j in (0..12).map(|i| i % 4 * len + rng.usize(..len)) {
                let mut message = table[lane * len..][..len].to_vec();
                engine.backend().add_scaled(&mut message, shift(lane, j / len), F128::ONE);
                assert_eq!(symbols[j / 64].get(j % 64), code::symbol(&message, j));
            }
        }
    }
}
