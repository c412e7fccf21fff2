//! GF(2^8), in the AES representation.

use crate::F128;

/// An element of GF(2)\[α\] / (α^8 + α^4 + α^3 + α + 1). Bit `i` is the coefficient of `α^i`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct F8(u8);

/// A sum of products in [`F8`], not yet reduced.
#[derive(Clone, Copy, Debug, Default)]
pub struct WideF8(u16);

crate::field_operators!(F8);

/// The root of the AES polynomial that stands for α in the large field.
const ALPHA: F128 = F128::new(0xb612_57cf_ad57_2414_ed09_ef16_e07b_94c6);

static EMBEDDING: [F128; 256] = {
    let mut table = [F128::ZERO; 256];
    table[1] = F128::ONE;
    let mut i = 2usize;
    while i < 256 {
        let low = i & i.wrapping_neg();
        table[i] = if low == i {
            table[i / 2].mul_plain(ALPHA)
        } else {
            F128::new(table[low].bits() ^ table[i - low].bits())
        };
        i += 1;
    }
    table
};

impl F8 {
    /// The additive identity.
    pub const ZERO: Self = Self(0);
    /// The multiplicative identity.
    pub const ONE: Self = Self(1);
    /// The root α of the defining polynomial.
    pub const ALPHA: Self = Self(2);

    /// The element with these coefficients.
    pub const fn new(bits: u8) -> Self {
        Self(bits)
    }

    /// The coefficients.
    pub const fn bits(self) -> u8 {
        self.0
    }

    /// The product, without reduction.
    #[inline]
    pub const fn mul_wide(self, other: Self) -> WideF8 {
        let (mut product, mut bit) = (0, 0);
        while bit < 8 {
            product ^= self.0 as u16 * (other.0 & 1 << bit) as u16;
            bit += 1;
        }
        WideF8(product)
    }

    /// The product, usable in constants.
    #[inline]
    pub const fn product(self, other: Self) -> Self {
        self.mul_wide(other).reduce()
    }

    /// The inverse, or zero for zero.
    pub const fn inverse(self) -> Self {
        let (mut result, mut square, mut i) = (Self::ONE, self, 1);
        while i < 8 {
            square = square.product(square);
            result = result.product(square);
            i += 1;
        }
        result
    }

    /// The same element in the large field (the paper's φ₈).
    #[inline]
    pub const fn embed(self) -> F128 {
        EMBEDDING[self.0 as usize]
    }

    /// Multiplication by this element as a bit matrix: byte `i` is the image of bit `i`.
    pub(crate) const fn columns(self) -> u64 {
        let (mut columns, mut bit) = (0, 0);
        while bit < 8 {
            columns |= (self.product(Self(1 << bit)).0 as u64) << (8 * bit);
            bit += 1;
        }
        columns
    }
}

impl WideF8 {
    /// The field element.
    #[inline]
    pub const fn reduce(self) -> F8 {
        const fn fold(x: u16) -> u16 {
            let high = x >> 8;
            x & 0xff ^ high ^ high << 1 ^ high << 3 ^ high << 4
        }
        F8(fold(fold(self.0)) as u8)
    }
}

#[allow(clippy::suspicious_op_assign_impl, reason = "addition is XOR")]
impl std::ops::AddAssign for WideF8 {
    fn add_assign(&mut self, other: Self) {
        self.0 ^= other.0;
    }
}
