//! The back end for any processor: a vector is two 64-bit integers.

use bytemuck::{Pod, cast};

use super::vector::private::Sealed;
use super::{Simd, multipliers};
use crate::f128::carryless;
use crate::{F8, F128, WideF128};

#[derive(Clone, Copy, Debug)]
pub struct Portable;

type Vector = [u64; 2];

/// The lowest bit of every byte.
const ONES: u64 = u64::MAX / 0xff;

multipliers!([u8; 8], u64::to_le_bytes);

/// Swaps the odd pieces of `x` with the even pieces of `y`. That is, the bit of a byte's place that
/// is worth `BYTES` trades places with the choice between the two vectors.
#[inline(always)]
fn exchange<const BYTES: u32>([x, y]: [Vector; 2]) -> [Vector; 2] {
    if BYTES == 8 {
        return [[x[0], y[0]], [x[1], y[1]]];
    }
    let (bits, even) = (8 * BYTES, u64::MAX / ((1 << (8 * BYTES % 64)) + 1));
    let moved = [(x[0] >> bits ^ y[0]) & even, (x[1] >> bits ^ y[1]) & even];
    [[x[0] ^ moved[0] << bits, x[1] ^ moved[1] << bits], [y[0] ^ moved[0], y[1] ^ moved[1]]]
}

/// One bit of every byte, times its column, is that bit's share of the image. Inlined, many of these
/// would start at once and spill. A pair of integers passes in registers, as an array would not.
#[inline(never)]
fn apply(columns: &[u8; 8], x: u64, y: u64) -> (u64, u64) {
    let mut image = (0, 0);
    for (bit, &column) in columns.iter().enumerate() {
        image.0 ^= (x >> bit & ONES).wrapping_mul(column.into());
        image.1 ^= (y >> bit & ONES).wrapping_mul(column.into());
    }
    image
}

fn mul_bytes(x: Vector, y: Vector) -> Vector {
    let mut product = [0u64; 2];
    for bit in (0..8).rev() {
        for i in 0..2 {
            let carries = product[i] >> 7 & ONES;
            let doubled = (product[i] << 1 & !ONES) ^ carries.wrapping_mul(0x1b);
            product[i] = doubled ^ y[i] & (x[i] >> bit & ONES).wrapping_mul(0xff);
        }
    }
    product
}

impl Sealed for Portable {}

impl Simd for Portable {
    type Vector = Vector;
    type Matrix = [u8; 8];
    type ByteSum = Vector;
    type Wide = [u128; 2];

    const CARRYLESS_INSTRUCTION: bool = false;
    const INTEGERS: bool = true;
    const REGISTERS: usize = 8;

    #[inline(never)]
    fn enter<R>(self, body: impl FnOnce() -> R) -> R {
        body()
    }

    #[inline(always)]
    fn xor(self, x: Vector, y: Vector) -> Vector {
        [x[0] ^ y[0], x[1] ^ y[1]]
    }

    #[inline(always)]
    fn and(self, x: Vector, y: Vector) -> Vector {
        [x[0] & y[0], x[1] & y[1]]
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Vector {
        cast([byte; 16])
    }

    #[inline(always)]
    fn broadcast(self, element: F128) -> Vector {
        cast(element)
    }

    #[inline(always)]
    fn gather(self, bytes: &[u8], _: usize) -> Vector {
        bytemuck::pod_read_unaligned(&bytes[..16])
    }

    #[inline(always)]
    fn scatter(self, bytes: &mut [u8], _: usize, x: Vector) {
        bytes[..16].copy_from_slice(bytemuck::bytes_of(&x));
    }

    #[inline(always)]
    fn prefetch<T: Pod>(self, _: &[T]) {}

    #[inline]
    fn zip(self, x: Vector, y: Vector) -> [Vector; 2] {
        exchange::<8>(exchange::<4>(exchange::<2>(exchange::<1>([x, y]))))
    }

    #[inline]
    fn interleave(self, x: Vector, y: Vector) -> [Vector; 2] {
        self.zip(x, y)
    }

    #[inline]
    fn deinterleave(self, x: Vector, y: Vector) -> [Vector; 2] {
        self.unzip(x, y)
    }

    #[inline]
    fn transpose_bytes(self, mut v: [Vector; 16]) -> [Vector; 16] {
        macro_rules! exchanges {
            ($($distance:literal)*) => {$(
                for n in 0..8 {
                    let i = n + n / $distance * $distance;
                    [v[i], v[i + $distance]] = exchange::<$distance>([v[i], v[i + $distance]]);
                }
            )*};
        }
        exchanges!(1 2 4 8);
        v
    }

    #[inline(always)]
    fn riffle(self, x: Vector, y: Vector) -> [Vector; 2] {
        [x, y]
    }

    #[inline]
    fn unzip(self, x: Vector, y: Vector) -> [Vector; 2] {
        exchange::<1>(exchange::<2>(exchange::<4>(exchange::<8>([x, y]))))
    }

    #[inline(always)]
    fn deal(self, x: Vector, y: Vector) -> [Vector; 2] {
        [x, y]
    }

    #[inline(always)]
    fn swap_bits(self, x: Vector, y: Vector, distance: u32, mask: u8) -> [Vector; 2] {
        let moved = self.and(self.xor(x.map(|x| x >> distance), y), self.splat(mask));
        [self.xor(x, moved.map(|moved| moved << distance)), self.xor(y, moved)]
    }

    #[inline(always)]
    fn matrices(self, columns: &[u64; 8]) -> [[u8; 8]; 8] {
        columns.map(u64::to_le_bytes)
    }

    #[inline(always)]
    fn multiplier(self, factor: F8) -> &'static [u8; 8] {
        &MULTIPLIERS[usize::from(factor.bits())]
    }

    #[inline(always)]
    fn apply(self, matrix: &[u8; 8], x: Vector) -> Vector {
        apply(matrix, x[0], x[1]).into()
    }

    #[inline(always)]
    fn mul_add_bytes(self, sum: Vector, x: Vector, y: Vector) -> Vector {
        self.xor(sum, mul_bytes(x, y))
    }

    #[inline(always)]
    fn reduce_bytes(self, sum: Vector) -> Vector {
        sum
    }

    fn mul_add(self, sum: [u128; 2], x: Vector, y: Vector) -> [u128; 2] {
        let WideF128 { low, high } = F128::mul_wide_portable(cast(x), cast(y));
        [sum[0] ^ low, sum[1] ^ high]
    }

    fn dot_halves(self, x: Vector, y: Vector) -> Vector {
        cast(carryless(x[0], y[0]) ^ carryless(x[1], y[1]))
    }

    #[inline(always)]
    fn shift_halves(self, x: Vector, bits: usize) -> [Vector; 2] {
        [[x[0] << bits, x[1] << bits], [x[0] >> 1 >> (63 - bits), x[1] >> 1 >> (63 - bits)]]
    }

    #[inline(always)]
    fn fold_down(self, low: Vector, high: Vector) -> Vector {
        self.xor(low, cast(F128::times_gamma_64(cast(high))))
    }

    #[inline(always)]
    fn reduce(self, [low, high]: [u128; 2]) -> Vector {
        cast(WideF128 { low, high }.reduce())
    }
}
