//! The carry-less product where integer products have only 64 bits, as in WebAssembly.
//!
//! There a product of `u128` is a call that takes several multiplies. So Karatsuba's
//! `(a0 + a1·X)(b0 + b1·X) = a0·b0 + ((a0 + a1)(b0 + b1) + a0·b0 + a1·b1)·X + a1·b1·X²` is applied twice,
//! down to nine products of 32 bits. Each is 16 integer products of *combs*: every fourth bit. A
//! column sums at most 8 bits, so its carries never reach the next tooth, whose lowest bit is the XOR.
//!
//! The code is straight, so that a build for size has no loop to keep.

const TEETH: u64 = u64::MAX / 15;

/// The low, middle and high 128-bit parts of the product.
#[inline(never)]
pub(crate) fn product(a: u128, b: u128) -> [u128; 3] {
    let (a, b) = (pieces(a), pieces(b));
    let (own, sums, total) = (of_four(a.0, b.0), of_four(a.1, b.1), of_32(a.2, b.2));
    let (low, high) = (joined(own[0], sums[0], own[1]), joined(own[2], sums[1], own[3]));
    [low, joined(sums[2], total, sums[3]) ^ low ^ high, high]
}

/// The nine factors: the four words, their sums along each half and across the halves, and their total.
#[inline(always)]
fn pieces(x: u128) -> ([u32; 4], [u32; 4], u32) {
    let [x0, x1, x2, x3] = [x as u32, (x >> 32) as u32, (x >> 64) as u32, (x >> 96) as u32];
    ([x0, x1, x2, x3], [x0 ^ x1, x2 ^ x3, x0 ^ x2, x1 ^ x3], x0 ^ x1 ^ x2 ^ x3)
}

/// A product of 64 bits, from those of its low words, of their sums and of its high words.
#[inline(always)]
fn joined(low: u64, sums: u64, high: u64) -> u128 {
    let middle = sums ^ low ^ high;
    u128::from(low ^ middle << 32) | u128::from(high ^ middle >> 32) << 64
}

/// Four products of 32 bits.
#[cfg(not(all(target_arch = "wasm32", target_feature = "simd128")))]
#[inline(always)]
fn of_four(a: [u32; 4], b: [u32; 4]) -> [u64; 4] {
    [of_32(a[0], b[0]), of_32(a[1], b[1]), of_32(a[2], b[2]), of_32(a[3], b[3])]
}

/// The same, as [`of_32`] on two lanes at a time.
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
#[inline(always)]
fn of_four(a: [u32; 4], b: [u32; 4]) -> [u64; 4] {
    use std::arch::wasm32::*;
    let (a, b) = (u32x4(a[0], a[1], a[2], a[3]), u32x4(b[0], b[1], b[2], b[3]));
    macro_rules! comb {
        ($x:expr, $i:literal) => {
            v128_and($x, u64x2_splat(TEETH << $i))
        };
    }
    macro_rules! column {
        ($mul:ident, $k:literal: $($i:literal $j:literal),+) => {{
            let mut sum = u64x2_splat(0);
            $(sum = v128_xor(sum, $mul(comb!(a, $i), comb!(b, $j)));)+
            comb!(sum, $k)
        }};
    }
    macro_rules! two {
        ($mul:ident) => {
            v128_or(
                v128_or(column!($mul, 0: 0 0, 1 3, 2 2, 3 1), column!($mul, 1: 0 1, 1 0, 2 3, 3 2)),
                v128_or(column!($mul, 2: 0 2, 1 1, 2 0, 3 3), column!($mul, 3: 0 3, 1 2, 2 1, 3 0)),
            )
        };
    }
    let (low, high) = (two!(u64x2_extmul_low_u32x4), two!(u64x2_extmul_high_u32x4));
    let (first, second) = (u64x2_extract_lane::<0>, u64x2_extract_lane::<1>);
    [first(low), second(low), first(high), second(high)]
}

#[inline(always)]
fn of_32(a: u32, b: u32) -> u64 {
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
