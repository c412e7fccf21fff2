//! The back end for x86-64 with AVX-512, GFNI and VPCLMULQDQ.

#![allow(
    clippy::undocumented_unsafe_blocks,
    reason = "SAFETY: every block without a note of its own only calls intrinsics on registers, \
              and a value of `Avx512` proves that the processor has them"
)]

use std::arch::x86_64::*;

use bytemuck::{Pod, cast};

use super::avx2::{EVEN_THEN_ODD, SHIFTS, align_stack, lane, prefetch, prefetch_past, set_lane};
use super::vector::private::Sealed;
use super::{Simd, multipliers};
use crate::{Block, F8, F128, Line};

#[derive(Clone, Copy, Debug)]
pub struct Avx512(pub(super) ());

/// The affine instruction's format: byte `7 - j` selects the input bits that add to output bit `j`.
const fn rows(columns: u64) -> u64 {
    let (mut rows, mut i) = (0, 0);
    while i < 64 {
        rows |= (columns >> i & 1) << (8 * (7 - i % 8) + i / 8);
        i += 1;
    }
    rows
}

multipliers!(u64, rows);

/// The indices `first + (i / 2) * pair + (i % 2) * second`, for a permutation of two vectors.
const fn pattern(first: u8, pair: u8, second: u8) -> [u8; 64] {
    let (mut indices, mut i) = ([0; 64], 0);
    while i < 64 {
        indices[i as usize] = first + i / 2 * pair + i % 2 * second;
        i += 1;
    }
    indices
}

impl Avx512 {
    #[inline(always)]
    fn permute(self, x: __m512i, y: __m512i, indices: [u8; 64]) -> __m512i {
        unsafe { _mm512_permutex2var_epi8(x, cast(indices), y) }
    }

    /// The XOR of each element's halves, in both halves.
    #[inline(always)]
    fn half_sums(self, x: __m512i) -> __m512i {
        self.xor(x, unsafe { _mm512_shuffle_epi32::<0x4e>(x) })
    }
}

impl Sealed for Avx512 {}

impl Simd for Avx512 {
    type Vector = __m512i;
    type Matrix = u64;
    type ByteSum = __m512i;
    /// Karatsuba's three products.
    type Wide = [__m512i; 3];

    const BYTE_INSTRUCTIONS: bool = true;
    const REGISTERS: usize = 32;

    #[inline(always)]
    fn enter<R>(self, body: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi,gfni,vpclmulqdq")]
        #[inline(never)]
        fn avx512<R>(body: impl FnOnce() -> R) -> R {
            align_stack();
            body()
        }
        unsafe { avx512(body) }
    }

    #[inline(always)]
    fn xor(self, x: __m512i, y: __m512i) -> __m512i {
        unsafe { _mm512_xor_si512(x, y) }
    }

    #[inline(always)]
    fn and(self, x: __m512i, y: __m512i) -> __m512i {
        unsafe { _mm512_and_si512(x, y) }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> __m512i {
        unsafe { _mm512_set1_epi8(byte as i8) }
    }

    #[inline(always)]
    fn broadcast(self, element: F128) -> __m512i {
        unsafe { _mm512_broadcast_i32x4(cast(element)) }
    }

    #[inline(always)]
    fn gather(self, bytes: &[u8], stride: usize) -> __m512i {
        unsafe {
            let x = _mm512_castsi128_si512(lane(bytes, 0));
            let x = _mm512_inserti32x4::<1>(x, lane(bytes, stride));
            let x = _mm512_inserti32x4::<2>(x, lane(bytes, 2 * stride));
            _mm512_inserti32x4::<3>(x, lane(bytes, 3 * stride))
        }
    }

    #[inline(always)]
    fn scatter(self, bytes: &mut [u8], stride: usize, x: __m512i) {
        unsafe {
            set_lane(bytes, 0, _mm512_castsi512_si128(x));
            set_lane(bytes, stride, _mm512_extracti32x4_epi32::<1>(x));
            set_lane(bytes, 2 * stride, _mm512_extracti32x4_epi32::<2>(x));
            set_lane(bytes, 3 * stride, _mm512_extracti32x4_epi32::<3>(x));
        }
    }

    #[inline(always)]
    fn prefetch<T: Pod>(self, data: &[T]) {
        prefetch(bytemuck::cast_slice(data));
    }

    #[inline(always)]
    fn prefetch_past(self, block: &Block, line: usize) {
        prefetch_past(block, line);
    }

    #[inline(always)]
    unsafe fn stream(self, line: &mut Line, _: usize, x: __m512i) {
        // SAFETY: a line is aligned, and the caller sees to the fence.
        unsafe { _mm512_stream_si512(std::ptr::from_mut(line).cast(), x) }
    }

    #[inline(always)]
    fn zip(self, x: __m512i, y: __m512i) -> [__m512i; 2] {
        unsafe { [_mm512_unpacklo_epi8(x, y), _mm512_unpackhi_epi8(x, y)] }
    }

    #[inline(always)]
    fn unzip(self, x: __m512i, y: __m512i) -> [__m512i; 2] {
        unsafe {
            let order = cast([EVEN_THEN_ODD; 4]);
            let (x, y) = (_mm512_shuffle_epi8(x, order), _mm512_shuffle_epi8(y, order));
            [_mm512_unpacklo_epi64(x, y), _mm512_unpackhi_epi64(x, y)]
        }
    }

    #[inline(always)]
    fn riffle(self, x: __m512i, y: __m512i) -> [__m512i; 2] {
        unsafe {
            let low = _mm512_permutex2var_epi64(x, cast([0u64, 1, 8, 9, 2, 3, 10, 11]), y);
            [low, _mm512_permutex2var_epi64(x, cast([4u64, 5, 12, 13, 6, 7, 14, 15]), y)]
        }
    }

    #[inline(always)]
    fn interleave(self, x: __m512i, y: __m512i) -> [__m512i; 2] {
        let low = self.permute(x, y, const { pattern(0, 1, 64) });
        [low, self.permute(x, y, const { pattern(32, 1, 64) })]
    }

    #[inline(always)]
    fn deinterleave(self, x: __m512i, y: __m512i) -> [__m512i; 2] {
        let even = self.permute(x, y, const { pattern(0, 4, 2) });
        [even, self.permute(x, y, const { pattern(1, 4, 2) })]
    }

    #[inline(always)]
    fn deal(self, x: __m512i, y: __m512i) -> [__m512i; 2] {
        unsafe { [_mm512_shuffle_i64x2::<0x88>(x, y), _mm512_shuffle_i64x2::<0xdd>(x, y)] }
    }

    #[inline(always)]
    fn swap_bits(self, x: __m512i, y: __m512i, distance: u32, mask: u8) -> [__m512i; 2] {
        /// The truth table of "the second operand where the first is set, else the third".
        const SELECT: i32 = 0xca;
        unsafe {
            let (mask, distance) = (self.splat(mask), _mm_cvtsi32_si128(distance as i32));
            [
                _mm512_ternarylogic_epi64::<SELECT>(mask, x, _mm512_sll_epi64(y, distance)),
                _mm512_ternarylogic_epi64::<SELECT>(mask, _mm512_srl_epi64(x, distance), y),
            ]
        }
    }

    #[inline(always)]
    fn matrices(self, columns: &[u64; 8]) -> [u64; 8] {
        // Taking the columns, last first, as the matrix and unit vectors as the data transposes.
        const REVERSE: u128 = 0x0809_0a0b_0c0d_0e0f_0001_0203_0405_0607;
        unsafe {
            let reversed = _mm512_shuffle_epi8(cast(*columns), cast([REVERSE; 4]));
            let units = _mm512_set1_epi64(0x0102_0408_1020_4080);
            cast(_mm512_gf2p8affine_epi64_epi8::<0>(units, reversed))
        }
    }

    #[inline(always)]
    fn multiplier(self, factor: F8) -> &'static u64 {
        &MULTIPLIERS[usize::from(factor.bits())]
    }

    #[inline(always)]
    fn apply(self, matrix: &u64, x: __m512i) -> __m512i {
        unsafe { _mm512_gf2p8affine_epi64_epi8::<0>(x, _mm512_set1_epi64(*matrix as i64)) }
    }

    #[inline(always)]
    fn mul_add_bytes(self, sum: __m512i, x: __m512i, y: __m512i) -> __m512i {
        self.xor(sum, unsafe { _mm512_gf2p8mul_epi8(x, y) })
    }

    #[inline(always)]
    fn reduce_bytes(self, sum: __m512i) -> __m512i {
        sum
    }

    #[inline(always)]
    fn mul_add(self, [low, sums, high]: [__m512i; 3], x: __m512i, y: __m512i) -> [__m512i; 3] {
        let (x_sums, y_sums) = (self.half_sums(x), self.half_sums(y));
        unsafe {
            [
                self.xor(low, _mm512_clmulepi64_epi128::<0x00>(x, y)),
                self.xor(sums, _mm512_clmulepi64_epi128::<0x00>(x_sums, y_sums)),
                self.xor(high, _mm512_clmulepi64_epi128::<0x11>(x, y)),
            ]
        }
    }

    #[inline(always)]
    fn dot_halves(self, x: __m512i, y: __m512i) -> __m512i {
        unsafe {
            self.xor(_mm512_clmulepi64_epi128::<0x00>(x, y), _mm512_clmulepi64_epi128::<0x11>(x, y))
        }
    }

    #[inline(always)]
    fn shift_halves(self, x: __m512i, bits: usize) -> [__m512i; 2] {
        let [left, right]: [__m128i; 2] = cast(SHIFTS[bits]);
        unsafe { [_mm512_sll_epi64(x, left), _mm512_srl_epi64(x, right)] }
    }

    #[inline(always)]
    fn fold_down(self, low: __m512i, high: __m512i) -> __m512i {
        unsafe {
            let overflow = _mm512_clmulepi64_epi128::<0x01>(high, _mm512_set1_epi64(0x87));
            self.xor(self.xor(low, _mm512_bslli_epi128::<8>(high)), overflow)
        }
    }

    #[inline(always)]
    fn reduce(self, [low, sums, high]: [__m512i; 3]) -> __m512i {
        let middle = self.xor(sums, self.xor(low, high));
        self.fold_down(low, self.fold_down(middle, high))
    }
}
