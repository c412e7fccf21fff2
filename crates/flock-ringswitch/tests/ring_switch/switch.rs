//! Format 2's ring switch against the definition of Φ.

use fastrand::Rng;
use flock_field::{F128, dot, eq_at, eq_table, tower};
use flock_ringswitch::Packing;
use flock_sumcheck::{Cube, PartClaim};

fn frobenius_sum(phi: F128, mut a: F128) -> F128 {
    let (mut sum, mut power) = (F128::ZERO, F128::ONE);
    for _ in 0..128 {
        (sum, a, power) = (sum + power * a, a * a, power * phi);
    }
    sum
}

fn switched(phi: F128, values: &[F128]) -> F128 {
    let packing = Packing::new(&[Cube::new(1, 1)], |_| 8, 0);
    let claim = PartClaim::new(vec![F128::ZERO; 9], Vec::new(), values.to_vec());
    packing.switch(vec![claim], &[phi]).claim()
}

/// A program written apart from this one gave the value.
#[test]
fn the_switched_claim_is_pinned() {
    let phi = F128::new(0x9e3779b97f4a7c15f39cc0605cedc835);
    let values = Vec::from_iter((2..130).map(|n| phi.pow(n)));
    assert_eq!(switched(phi, &values), F128::new(0x98428cf503c564f2e36f32121dd851b1));
}

#[test]
fn the_claim_and_the_weight_are_those_of_the_definition() {
    let mut rng = Rng::with_seed(2);
    let mut random = |len| Vec::from_iter((0..len).map(|_| F128::new(rng.u128(..))));
    // A part with several bands, one with more chunks than groups, and one with a single piece.
    let cubes = [(1100, 19), (1100, 2), (3, 1)].map(|(count, words)| Cube::new(count, 128 * words));
    let packing = Packing::new(&cubes, |_| 8, 0);
    let claims = cubes.map(|cube| {
        PartClaim::new(random(cube.log_instances()), random(cube.word_variables()), random(128))
    });
    let (entry, lane) = (random(packing.shape().log_len()), random(packing.shape().log_lanes()));
    for drawn in [random(3), vec![F128::ZERO; 3], vec![F128::ONE; 3]] {
        let (phi, scales) = (drawn[0], eq_table(&drawn[1..]));
        let (mut claim, mut weight) = (F128::ZERO, F128::ZERO);
        for (part, (at, &scale)) in claims.iter().zip(&scales).enumerate() {
            let basis =
                Vec::from_iter((0..128).map(|v| tower::element((1u128 << v).to_le_bytes())));
            let images = at.values().iter().map(|&value| frobenius_sum(phi, scale * value));
            claim += dot(&basis, &Vec::from_iter(images));
            for (instance, on_instance) in eq_table(at.instance()).into_iter().enumerate() {
                for (word, on_word) in eq_table(at.word()).into_iter().enumerate() {
                    if let Some((e, index)) = packing.address(part, instance, word) {
                        let place = eq_at(&lane, e) * eq_at(&entry, index);
                        weight += place * frobenius_sum(phi, scale * on_instance * on_word);
                    }
                }
            }
        }
        let switch = packing.switch(claims.to_vec(), &drawn);
        assert_eq!((switch.claim(), switch.weight_at(&entry, &lane)), (claim, weight));
    }
}

/// The ledger's argument: the coefficients of φ are an invertible function of the errors' powers.
#[test]
fn the_conjugates_of_the_tower_basis_are_independent() {
    let basis = Vec::from_iter((0..128).map(|v| tower::element((1u128 << v).to_le_bytes())));
    let square = |row: &Vec<F128>| Some(row.iter().map(|&x| x * x).collect());
    let mut rows = Vec::from_iter(std::iter::successors(Some(basis), square).take(128));
    for column in 0..128 {
        let pivot = rows.iter().position(|row| row[column] != F128::ZERO).expect("full rank");
        let pivot = rows.swap_remove(pivot);
        let inverse = pivot[column].inverse();
        for row in &mut rows {
            let factor = row[column] * inverse;
            row.iter_mut().zip(&pivot).for_each(|(to, &from)| *to += factor * from);
        }
    }
}
