//! The Reed-Solomon code, as a verifier sees it.
//!
//! Position `j` is the point `Σ j_b·β_b` of the Cantor basis. Message entry `i` is the coefficient
//! of `Π s_b(X)` over the set bits `b` of `i`, where `s_b` vanishes on the first `2^b` points. On
//! this basis `s_b` maps position `j` to position `j >> b`, so a row of the generator matrix is a
//! tensor product, and its extension is a short product.

use flock_field::F128;
use flock_field::tower::CANTOR;
use flock_transcript::Value;

/// The field element at a position.
pub fn point(position: usize) -> F128 {
    let (mut rest, mut point) = (position, F128::ZERO);
    while rest != 0 {
        point += CANTOR[rest.trailing_zeros() as usize];
        rest &= rest - 1;
    }
    point
}

/// One position of the encoding of `message`, in time linear in its length.
pub fn symbol(message: &[F128], position: usize) -> F128 {
    let mut folded = message.to_vec();
    while folded.len() > 1 {
        let variable = flock_field::log2_ceil(folded.len()) - 1;
        let (low, high) = folded.split_at_mut(1 << variable);
        flock_field::Backend::detect().add_scaled(low, high, point(position >> variable));
        folded.truncate(1 << variable);
    }
    folded.first().copied().unwrap_or_default()
}

/// The extension at `x` of the weights with which [`symbol`] sums a message.
pub fn symbol_weight_at(position: usize, x: &[F128]) -> F128 {
    let factor = |(b, &x): (usize, &F128)| F128::ONE + x + x * point(position >> b);
    x.iter().enumerate().map(factor).product()
}

/// The field element at a position that is given as bits, lowest first.
pub fn point_of_bits<V: Value>(bits: &[V]) -> V {
    bits.iter().zip(&CANTOR).map(|(&bit, &basis)| bit * basis.into()).sum()
}

/// As [`symbol_weight_at`], from the position's [point](point_of_bits). Halving a position maps its
/// point `p` to `p² + p`.
pub fn symbol_weight_from<V: Value>(mut point: V, x: &[V]) -> V {
    let factor = |&x: &V| {
        let factor = x.between(V::one(), point);
        point += point * point;
        factor
    };
    x.iter().map(factor).product()
}
