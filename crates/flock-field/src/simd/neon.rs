//! The back end for AArch64 with NEON and PMULL. Where the SHA-3 extension exists, kernels are
//! compiled with it, and the compiler joins pairs of XORs into EOR3.

#![allow(
    clippy::undocumented_unsafe_blocks,
    reason = "SAFETY: every block without a note of its own only calls intrinsics on registers, \
              and a value of `Neon` proves that the processor has them"
)]

use std::arch::aarch64::*;

use bytemuck::{Pod, cast};

use super::Simd;
use super::nibbles::{self, Nibbles};
use super::vector::private::Sealed;
use crate::{F8, F128};

#[derive(Clone, Copy, Debug)]
pub struct Neon(pub(super) ());

type Vector = uint8x16_t;

#[inline]
#[target_feature(enable = "neon,aes")]
pub(super) fn carryless_product(x: u128, y: u128) -> [u128; 3] {
    let s = Neon(());
    cast(s.mul_add(s.zero(), cast(x), cast(y)))
}

/// Reduces the high byte of a product of two bytes.
static OVERFLOW: Nibbles = nibbles::tabulate(F8::new(0x1b).columns());

#[inline]
#[target_feature(enable = "neon,aes")]
fn low_product(x: Vector, y: Vector) -> Vector {
    let (x, y) = (vreinterpretq_p64_u8(x), vreinterpretq_p64_u8(y));
    vreinterpretq_u8_p128(vmull_p64(vgetq_lane_p64::<0>(x), vgetq_lane_p64::<0>(y)))
}

#[inline]
#[target_feature(enable = "neon,aes")]
fn high_product(x: Vector, y: Vector) -> Vector {
    vreinterpretq_u8_p128(vmull_high_p64(vreinterpretq_p64_u8(x), vreinterpretq_p64_u8(y)))
}

impl Sealed for Neon {}

impl Simd for Neon {
    type Vector = Vector;
    type Matrix = Nibbles;
    /// Sixteen 16-bit products.
    type ByteSum = [Vector; 2];
    /// The low, middle and high parts. Karatsuba does not pay, since PMULL is as cheap as XOR.
    type Wide = [Vector; 3];

    const CHEAP_BYTE_SUMS: bool = true;
    const REGISTERS: usize = 32;

    #[inline(always)]
    fn enter<R>(self, body: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "neon,aes,sha3")]
        #[inline(never)]
        fn neon_eor3<R>(body: impl FnOnce() -> R) -> R {
            body()
        }
        #[target_feature(enable = "neon,aes")]
        #[inline(never)]
        fn neon<R>(body: impl FnOnce() -> R) -> R {
            body()
        }
        if std::arch::is_aarch64_feature_detected!("sha3") {
            // SAFETY: the extension was just detected.
            unsafe { neon_eor3(body) }
        } else {
            unsafe { neon(body) }
        }
    }

    #[inline(always)]
    fn xor(self, x: Vector, y: Vector) -> Vector {
        unsafe { veorq_u8(x, y) }
    }

    #[inline(always)]
    fn and(self, x: Vector, y: Vector) -> Vector {
        unsafe { vandq_u8(x, y) }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Vector {
        unsafe { vdupq_n_u8(byte) }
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
    fn prefetch<T: Pod>(self, data: &[T]) {
        // Apple's cache lines are 128 bytes.
        for line in bytemuck::cast_slice::<T, u8>(data).chunks(128) {
            // SAFETY: a hint, on a valid address, that every AArch64 processor has.
            unsafe {
                std::arch::asm!(
                    "prfm pldl1keep, [{}]",
                    in(reg) line.as_ptr(),
                    options(nostack, readonly, preserves_flags),
                );
            }
        }
    }

    #[inline(always)]
    fn settle(self, mut x: Vector) -> Vector {
        // SAFETY: no instruction. The compiler must assume that it touches memory.
        unsafe { std::arch::asm!("/* {:v} */", inout(vreg) x, options(nostack, preserves_flags)) };
        x
    }

    #[inline(always)]
    fn zip(self, x: Vector, y: Vector) -> [Vector; 2] {
        unsafe { [vzip1q_u8(x, y), vzip2q_u8(x, y)] }
    }

    #[inline(always)]
    fn interleave(self, x: Vector, y: Vector) -> [Vector; 2] {
        self.zip(x, y)
    }

    #[inline(always)]
    fn deinterleave(self, x: Vector, y: Vector) -> [Vector; 2] {
        self.unzip(x, y)
    }

    #[inline(always)]
    fn riffle(self, x: Vector, y: Vector) -> [Vector; 2] {
        [x, y]
    }

    #[inline(always)]
    fn unzip(self, x: Vector, y: Vector) -> [Vector; 2] {
        unsafe { [vuzp1q_u8(x, y), vuzp2q_u8(x, y)] }
    }

    #[inline(always)]
    fn deal(self, x: Vector, y: Vector) -> [Vector; 2] {
        [x, y]
    }

    #[inline(always)]
    fn swap_bits(self, x: Vector, y: Vector, distance: u32, mask: u8) -> [Vector; 2] {
        unsafe {
            if distance == 4 && mask == 0x0f {
                return [vsliq_n_u8::<4>(x, y), vsriq_n_u8::<4>(y, x)];
            }
            let up = vshlq_u8(y, vdupq_n_s8(distance as i8));
            let down = vshlq_u8(x, vdupq_n_s8(-(distance as i8)));
            [vbslq_u8(self.splat(mask), x, up), vbslq_u8(self.splat(mask), down, y)]
        }
    }

    #[inline(always)]
    fn matrices(self, columns: &[u64; 8]) -> [Nibbles; 8] {
        columns.map(nibbles::tabulate)
    }

    #[inline(always)]
    fn multiplier(self, factor: F8) -> &'static Nibbles {
        nibbles::multiplier(factor)
    }

    #[inline(always)]
    fn apply(self, matrix: &Nibbles, x: Vector) -> Vector {
        unsafe {
            let [low, high]: [Vector; 2] = cast(*matrix);
            let low = vqtbl1q_u8(low, self.and(x, self.splat(0x0f)));
            self.xor(low, vqtbl1q_u8(high, vshrq_n_u8::<4>(x)))
        }
    }

    #[inline(always)]
    fn mul_add_bytes(self, [low, high]: [Vector; 2], x: Vector, y: Vector) -> [Vector; 2] {
        unsafe {
            let (x, y) = (vreinterpretq_p8_u8(x), vreinterpretq_p8_u8(y));
            [
                self.xor(low, vreinterpretq_u8_p16(vmull_p8(vget_low_p8(x), vget_low_p8(y)))),
                self.xor(high, vreinterpretq_u8_p16(vmull_high_p8(x, y))),
            ]
        }
    }

    #[inline(always)]
    fn reduce_bytes(self, [first, second]: [Vector; 2]) -> Vector {
        let [low, high] = self.deinterleave(first, second);
        self.xor(low, self.apply(&OVERFLOW, high))
    }

    #[inline(always)]
    fn mul_add(self, [low, middle, high]: [Vector; 3], x: Vector, y: Vector) -> [Vector; 3] {
        unsafe {
            let swapped = vextq_u8::<8>(y, y);
            let crossed = self.xor(low_product(x, swapped), high_product(x, swapped));
            [
                self.xor(low, low_product(x, y)),
                self.xor(middle, crossed),
                self.xor(high, high_product(x, y)),
            ]
        }
    }

    #[inline(always)]
    fn dot_halves(self, x: Vector, y: Vector) -> Vector {
        unsafe { self.xor(low_product(x, y), high_product(x, y)) }
    }

    #[inline(always)]
    fn shift_halves(self, x: Vector, bits: usize) -> [Vector; 2] {
        unsafe {
            let (x, left) = (vreinterpretq_u64_u8(x), vdupq_n_s64(bits as i64));
            cast([vshlq_u64(x, left), vshlq_u64(x, vsubq_s64(left, vdupq_n_s64(64)))])
        }
    }

    #[inline(always)]
    fn fold_down(self, low: Vector, high: Vector) -> Vector {
        unsafe {
            let shifted = vextq_u8::<8>(self.zero(), high);
            self.xor(self.xor(low, shifted), high_product(high, cast([0x87u64; 2])))
        }
    }

    #[inline(always)]
    fn reduce(self, [low, middle, high]: [Vector; 3]) -> Vector {
        self.fold_down(low, self.fold_down(middle, high))
    }
}
