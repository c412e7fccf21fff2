//! GF(2^128), in the GHASH representation.

use std::fmt;

/// An element of GF(2)\[γ\] / (γ^128 + γ^7 + γ^2 + γ + 1). Bit `i` is the coefficient of `γ^i`.
///
/// Single products use the processor's carry-less multiply where it has one.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct F128(u128);

/// A sum of products in [`F128`], not yet reduced.
#[derive(Clone, Copy, Debug, Default)]
pub struct WideF128 {
    pub(crate) low: u128,
    pub(crate) high: u128,
}

crate::field_operators!(F128);

impl F128 {
    /// The additive identity.
    pub const ZERO: Self = Self(0);
    /// The multiplicative identity.
    pub const ONE: Self = Self(1);
    /// The root γ of the defining polynomial.
    pub const GAMMA: Self = Self(2);

    /// The element with these coefficients.
    pub const fn new(bits: u128) -> Self {
        Self(bits)
    }

    /// The coefficients.
    pub const fn bits(self) -> u128 {
        self.0
    }

    /// The product, without reduction.
    #[inline]
    pub fn mul_wide(self, other: Self) -> WideF128 {
        match crate::simd::hardware_product(self.0, other.0) {
            Some([low, middle, high]) => WideF128::from_parts(low, middle, high),
            None => self.mul_wide_portable(other),
        }
    }

    /// The same by integer products, of the width that the processor has.
    #[inline]
    pub(crate) fn mul_wide_portable(self, other: Self) -> WideF128 {
        if cfg!(target_pointer_width = "64") {
            return self.mul_wide_plain(other);
        }
        let [low, middle, high] = crate::narrow::product(self.0, other.0);
        WideF128::from_parts(low, middle, high)
    }

    #[inline]
    fn product(self, other: Self) -> Self {
        self.mul_wide(other).reduce()
    }

    /// The product by integer arithmetic alone, usable in constants.
    pub(crate) const fn mul_plain(self, other: Self) -> Self {
        self.mul_wide_plain(other).reduce()
    }

    const fn mul_wide_plain(self, other: Self) -> WideF128 {
        let (a0, a1) = (self.0 as u64, (self.0 >> 64) as u64);
        let (b0, b1) = (other.0 as u64, (other.0 >> 64) as u64);
        let (low, high) = (carryless(a0, b0), carryless(a1, b1));
        WideF128::from_parts(low, carryless(a0 ^ a1, b0 ^ b1) ^ low ^ high, high)
    }

    /// The product with γ, which is a shift.
    #[inline]
    pub const fn times_gamma(self) -> Self {
        Self(self.0 << 1 ^ ((self.0 >> 127) * 0x87))
    }

    /// The product with `γ^64`, which is a few shifts.
    #[inline]
    pub const fn times_gamma_64(self) -> Self {
        let high = self.0 >> 64;
        Self(self.0 << 64 ^ high ^ high << 1 ^ high << 2 ^ high << 7)
    }

    /// This element to a power.
    pub fn pow(self, exponent: u128) -> Self {
        (0..u128::BITS - exponent.leading_zeros()).rev().fold(Self::ONE, |power, bit| {
            if exponent >> bit & 1 == 1 { power * power * self } else { power * power }
        })
    }

    /// The inverse, or zero for zero.
    pub fn inverse(self) -> Self {
        // `power` is self^(2^ones - 1), and `ones` runs through 1, 3, 7, ..., 127.
        let (mut power, mut ones) = (self, 1);
        while ones < 127 {
            power *= (0..ones).fold(power, |x, _| x * x);
            power = power * power * self;
            ones = 2 * ones + 1;
        }
        power * power
    }
}

/// Multiplies two polynomials over GF(2), by integer products of *combs*: every fourth bit.
///
/// A column of such a product sums at most 15 bits if one comb has 15 teeth, so its carries never
/// reach the next tooth. The top four bits of `a` go apart, and their product with a comb has no carry.
#[inline]
pub(crate) const fn carryless(a: u64, b: u64) -> u128 {
    const TEETH: u128 = u128::MAX / 15;
    let (top, mut product, mut i) = (a & 15 << 60, 0, 0);
    while i < 4 {
        let (mut column, mut j) = (0, 0);
        while j < 4 {
            let x = (a ^ top) & (TEETH << j) as u64;
            let y = b & (TEETH << ((4 + i - j) % 4)) as u64;
            column ^= x as u128 * y as u128;
            j += 1;
        }
        product ^= column & TEETH << i ^ (top as u128 * (b & (TEETH << i) as u64) as u128);
        i += 1;
    }
    product
}

impl WideF128 {
    #[inline]
    const fn from_parts(low: u128, middle: u128, high: u128) -> Self {
        Self { low: low ^ middle << 64, high: high ^ middle >> 64 }
    }

    /// The field element.
    #[inline]
    pub const fn reduce(self) -> F128 {
        let high = self.high ^ self.high >> 127 ^ self.high >> 126 ^ self.high >> 121;
        F128(self.low ^ high ^ high << 1 ^ high << 2 ^ high << 7)
    }
}

#[allow(clippy::suspicious_op_assign_impl, reason = "addition is XOR")]
impl std::ops::AddAssign for WideF128 {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.low ^= other.low;
        self.high ^= other.high;
    }
}

impl fmt::Debug for F128 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:#034x}", self.0)
    }
}
