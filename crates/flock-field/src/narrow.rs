//! The carry-less product where integer products have only 64 bits, as in WebAssembly.
//!
//! There a product of `u128` is a call that takes several multiplies. So Karatsuba's
//! `(a0 + a1·X)(b0 + b1·X) = a0·b0 + ((a0 + a1)(b0 + b1) + a0·b0 + a1·b1)·X + a1·b1·X²` is applied twice,
//! down to nine products of 32 bits. Each is 16 integer products of *combs*: every fourth bit. A
//! column sums at most 8 bits, so its carries never reach the next tooth, whose lowest bit is the XOR.
//!
//! The code is straight, so that a build for size has no loop to keep.

/// The low, middle and high 128-bit parts of the product.
#[inline(never)]
pub(crate) fn product(a: u128, b: u128) -> [u128; 3] {
    let (a0, a1, b0, b1) = (a as u64, (a >> 64) as u64, b as u64, (b >> 64) as u64);
    let (low, high) = (of_64(a0, b0), of_64(a1, b1));
    [low, of_64(a0 ^ a1, b0 ^ b1) ^ low ^ high, high]
}

#[inline(always)]
fn of_64(a: u64, b: u64) -> u128 {
    let (a0, a1, b0, b1) = (a as u32, (a >> 32) as u32, b as u32, (b >> 32) as u32);
    let (low, high) = (of_32(a0, b0), of_32(a1, b1));
    let middle = of_32(a0 ^ a1, b0 ^ b1) ^ low ^ high;
    u128::from(low ^ middle << 32) | u128::from(high ^ middle >> 32) << 64
}

#[inline(always)]
fn of_32(a: u32, b: u32) -> u64 {
    const TEETH: u64 = u64::MAX / 15;
    let (a, b) = (u64::from(a), u64::from(b));
    let (a0, a1, a2, a3) = (a & TEETH, a & TEETH << 1, a & TEETH << 2, a & TEETH << 3);
    let (b0, b1, b2, b3) = (b & TEETH, b & TEETH << 1, b & TEETH << 2, b & TEETH << 3);
    let mul = u64::wrapping_mul;
    // Combs `i` and `j` meet on the teeth of comb `(i + j) % 4`.
    (mul(a0, b0) ^ mul(a1, b3) ^ mul(a2, b2) ^ mul(a3, b1)) & TEETH
        | (mul(a0, b1) ^ mul(a1, b0) ^ mul(a2, b3) ^ mul(a3, b2)) & TEETH << 1
        | (mul(a0, b2) ^ mul(a1, b1) ^ mul(a2, b0) ^ mul(a3, b3)) & TEETH << 2
        | (mul(a0, b3) ^ mul(a1, b2) ^ mul(a2, b1) ^ mul(a3, b0)) & TEETH << 3
}

#[cfg(test)]
mod tests {
    use super::*;

    fn by_shifts(a: u64, b: u64) -> u128 {
        (0..64).filter(|i| b >> i & 1 == 1).fold(0, |sum, i| sum ^ u128::from(a) << i)
    }

    #[test]
    fn the_product_is_the_schoolbook_one() {
        let mut rng = fastrand::Rng::with_seed(1);
        // Dense values have the longest carries.
        let mut values = vec![0, 1, u128::MAX, u64::MAX.into(), u32::MAX.into(), 1 << 127];
        values.extend((0..30).map(|_| rng.u128(..)));
        for (&a, &b) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
            let (a0, a1, b0, b1) = (a as u64, (a >> 64) as u64, b as u64, (b >> 64) as u64);
            let middle = by_shifts(a0, b1) ^ by_shifts(a1, b0);
            assert_eq!(product(a, b), [by_shifts(a0, b0), middle, by_shifts(a1, b1)]);
        }
    }
}
