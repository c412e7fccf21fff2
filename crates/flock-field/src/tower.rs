//! The subfields of GF(2^128), and coordinates that show them.
//!
//! A Cantor basis has `β_0 = 1` and `β_(i-1) = β_i² + β_i`. Its first `2^k` elements span
//! GF(2^(2^k)). The *tower basis* multiplies the AES basis `α^b` by every product of `β_8`, `β_16`,
//! `β_32` and `β_64`. In its coordinates an element is 16 elements of [`F8`], or 8 of GF(2^16), or
//! 4 of GF(2^32), and multiplying by a subfield element never mixes these components.

use std::sync::LazyLock;

use crate::{BitMatrix, ByteTable, F8, F128};

/// The Cantor basis, `β_0` to `β_64`.
pub static CANTOR: [F128; 65] = {
    let mut basis = [F128::new(0x97e1_4e94_48de_cae7_27f3_4914_1093_e620); 65];
    let mut i = 64;
    while i > 0 {
        basis[i - 1] = F128::new(basis[i].mul_plain(basis[i]).bits() ^ basis[i].bits());
        i -= 1;
    }
    basis
};

/// From tower coordinates to elements: column `8p + b` is `α^b` times the product of
/// `β_(8·2^e)` over the set bits `e` of `p`.
pub static BASIS: BitMatrix = {
    let (mut columns, mut i) = ([F128::ZERO; 128], 0usize);
    while i < 128 {
        columns[i] = if i < 8 {
            F8::new(1 << i).embed()
        } else {
            columns[i - (1 << i.ilog2())].mul_plain(CANTOR[1 << i.ilog2()])
        };
        i += 1;
    }
    BitMatrix::new(columns)
};

/// From elements to tower coordinates.
pub(crate) static COORDINATES: BitMatrix = BASIS.inverse().expect("the tower basis is a basis");

pub(crate) static TO_COORDINATES: LazyLock<ByteTable> =
    LazyLock::new(|| ByteTable::new(COORDINATES.columns()));
pub(crate) static TO_ELEMENT: LazyLock<ByteTable> =
    LazyLock::new(|| ByteTable::new(BASIS.columns()));

/// The tower coordinates of `x`.
#[inline]
pub fn coordinates(x: F128) -> [u8; 16] {
    TO_COORDINATES.apply(&x.bits().to_le_bytes()).bits().to_le_bytes()
}

/// The element with these tower coordinates.
#[inline]
pub fn element(coordinates: [u8; 16]) -> F128 {
    TO_ELEMENT.apply(&coordinates)
}
