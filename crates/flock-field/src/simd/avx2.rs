//! The back end for x86-64 with AVX2 and PCLMULQDQ.

#![allow(
    clippy::undocumented_unsafe_blocks,
    reason = "SAFETY: every block without a note of its own only calls intrinsics on registers, \
              and a value of `Avx2` proves that the processor has them"
)]

use std::arch::x86_64::*;

use bytemuck::{Pod, cast};

use super::Simd;
use super::nibbles::{self, Nibbles};
use super::quadratic::QUADRATIC;
use super::vector::private::Sealed;
use crate::{Block, F8, F128, Line};

/// With `WIDE`, the processor also has VPCLMULQDQ, which multiplies in both lanes at once.
#[derive(Clone, Copy, Debug)]
pub struct Avx2<const WIDE: bool = false>(pub(super) ());

pub(super) const EVEN_THEN_ODD: u128 = 0x0f0d_0b09_0705_0301_0e0c_0a08_0604_0200;

/// `[n, 64 - n]`. A shift that reads its count from memory needs no other vector operation.
pub(super) static SHIFTS: [[u128; 2]; 64] = {
    let (mut shifts, mut n) = ([[0; 2]; 64], 0);
    while n < 64 {
        shifts[n as usize] = [n, 64 - n];
        n += 1;
    }
    shifts
};

/// Aligns the caller's frame. The compiler does not do that for spilled vectors, which would then
/// straddle cache lines.
#[inline(always)]
pub(super) fn align_stack() {
    std::hint::black_box(&mut std::mem::MaybeUninit::<Line>::uninit());
}

#[inline(always)]
pub(super) fn lane(bytes: &[u8], at: usize) -> __m128i {
    bytemuck::pod_read_unaligned(&bytes[at..at + 16])
}

#[inline(always)]
pub(super) fn set_lane(bytes: &mut [u8], at: usize, x: __m128i) {
    bytes[at..at + 16].copy_from_slice(bytemuck::bytes_of(&x));
}

#[inline(always)]
pub(super) fn prefetch(bytes: &[u8]) {
    for line in bytes.chunks(64) {
        // SAFETY: a hint, on a valid address, that every x86-64 processor has.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(line.as_ptr().cast()) }
    }
}

#[inline(always)]
pub(super) fn prefetch_past(block: &Block, line: usize) {
    // SAFETY: a hint that every x86-64 processor has, and that never faults.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(block.0.as_ptr().wrapping_add(16 + line).cast()) }
}

#[inline]
#[target_feature(enable = "pclmulqdq")]
pub(super) fn carryless_product(x: u128, y: u128) -> [u128; 3] {
    let (x, y) = (cast(x), cast(y));
    let middle = _mm_xor_si128(_mm_clmulepi64_si128::<1>(x, y), _mm_clmulepi64_si128::<16>(x, y));
    cast([_mm_clmulepi64_si128::<0x00>(x, y), middle, _mm_clmulepi64_si128::<0x11>(x, y)])
}

impl Avx2 {
    /// The variant with VPCLMULQDQ, if this processor has it.
    #[inline]
    pub fn widen(self) -> Option<Avx2<true>> {
        std::arch::is_x86_feature_detected!("vpclmulqdq").then_some(Avx2(()))
    }
}

impl<const WIDE: bool> Avx2<WIDE> {
    /// The carry-less product of the chosen halves, in both lanes.
    #[inline(always)]
    fn carryless<const HALVES: i32>(self, x: __m256i, y: __m256i) -> __m256i {
        unsafe {
            if WIDE {
                return _mm256_clmulepi64_epi128::<HALVES>(x, y);
            }
            let (x1, y1) = (_mm256_extracti128_si256::<1>(x), _mm256_extracti128_si256::<1>(y));
            let (x0, y0) = (_mm256_castsi256_si128(x), _mm256_castsi256_si128(y));
            let high = _mm_clmulepi64_si128::<HALVES>(x1, y1);
            _mm256_set_m128i(high, _mm_clmulepi64_si128::<HALVES>(x0, y0))
        }
    }

    /// The XOR of each element's halves, in both halves.
    #[inline(always)]
    fn half_sums(self, x: __m256i) -> __m256i {
        self.xor(x, unsafe { _mm256_shuffle_epi32::<0x4e>(x) })
    }

    /// The bits that leave each 64-bit half when it is multiplied by `γ^7 + γ^2 + γ + 1`.
    #[inline(always)]
    fn carries(self, x: __m256i) -> __m256i {
        unsafe {
            let top = self.xor(_mm256_srli_epi64::<63>(x), _mm256_srli_epi64::<62>(x));
            self.xor(top, _mm256_srli_epi64::<57>(x))
        }
    }

    /// Looks each byte up in a table of 16. A byte with its top bit set gives zero.
    #[inline(always)]
    fn look_up(self, table: &u128, indices: __m256i) -> __m256i {
        unsafe { _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(cast(*table)), indices) }
    }

    /// The logarithms of the two GF(16) coordinates of each byte, and of their sum.
    #[inline(always)]
    fn logarithms(self, x: __m256i) -> [__m256i; 3] {
        let low = self.apply(&QUADRATIC.coordinates[0], x);
        let high = self.apply(&QUADRATIC.coordinates[1], x);
        let log = &QUADRATIC.log;
        [self.look_up(log, low), self.look_up(log, high), self.look_up(log, self.xor(low, high))]
    }
}

impl<const WIDE: bool> Sealed for Avx2<WIDE> {}

impl<const WIDE: bool> Simd for Avx2<WIDE> {
    type Vector = __m256i;
    type Matrix = Nibbles;
    type ByteSum = __m256i;
    /// Karatsuba's three products.
    type Wide = [__m256i; 3];

    const REGISTERS: usize = 16;

    #[inline(always)]
    fn enter<R>(self, body: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,pclmulqdq")]
        #[inline(never)]
        fn avx2<R>(body: impl FnOnce() -> R) -> R {
            align_stack();
            body()
        }
        #[target_feature(enable = "avx2,pclmulqdq,vpclmulqdq")]
        #[inline(never)]
        fn avx2_wide<R>(body: impl FnOnce() -> R) -> R {
            align_stack();
            body()
        }
        if WIDE { unsafe { avx2_wide(body) } } else { unsafe { avx2(body) } }
    }

    #[inline(always)]
    fn xor(self, x: __m256i, y: __m256i) -> __m256i {
        unsafe { _mm256_xor_si256(x, y) }
    }

    #[inline(always)]
    fn and(self, x: __m256i, y: __m256i) -> __m256i {
        unsafe { _mm256_and_si256(x, y) }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> __m256i {
        unsafe { _mm256_set1_epi8(byte as i8) }
    }

    #[inline(always)]
    fn broadcast(self, element: F128) -> __m256i {
        unsafe { _mm256_broadcastsi128_si256(cast(element)) }
    }

    #[inline(always)]
    fn gather(self, bytes: &[u8], stride: usize) -> __m256i {
        unsafe { _mm256_set_m128i(lane(bytes, stride), lane(bytes, 0)) }
    }

    #[inline(always)]
    fn scatter(self, bytes: &mut [u8], stride: usize, x: __m256i) {
        unsafe {
            set_lane(bytes, 0, _mm256_castsi256_si128(x));
            set_lane(bytes, stride, _mm256_extracti128_si256::<1>(x));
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
    unsafe fn stream(self, line: &mut Line, part: usize, x: __m256i) {
        let halves: &mut [__m256i; 2] = bytemuck::cast_mut(line);
        // SAFETY: the half is aligned, and the caller sees to the fence.
        unsafe { _mm256_stream_si256(&raw mut halves[part], x) }
    }

    #[inline(always)]
    fn zip(self, x: __m256i, y: __m256i) -> [__m256i; 2] {
        unsafe { [_mm256_unpacklo_epi8(x, y), _mm256_unpackhi_epi8(x, y)] }
    }

    #[inline(always)]
    fn interleave(self, x: __m256i, y: __m256i) -> [__m256i; 2] {
        let [low, high] = self.zip(x, y);
        self.deal(low, high)
    }

    #[inline(always)]
    fn deinterleave(self, x: __m256i, y: __m256i) -> [__m256i; 2] {
        let [x, y] = self.deal(x, y);
        self.unzip(x, y)
    }

    #[inline(always)]
    fn riffle(self, x: __m256i, y: __m256i) -> [__m256i; 2] {
        self.deal(x, y)
    }

    #[inline(always)]
    fn unzip(self, x: __m256i, y: __m256i) -> [__m256i; 2] {
        unsafe {
            let order = cast([EVEN_THEN_ODD; 2]);
            let (x, y) = (_mm256_shuffle_epi8(x, order), _mm256_shuffle_epi8(y, order));
            [_mm256_unpacklo_epi64(x, y), _mm256_unpackhi_epi64(x, y)]
        }
    }

    #[inline(always)]
    fn deal(self, x: __m256i, y: __m256i) -> [__m256i; 2] {
        unsafe {
            [_mm256_permute2x128_si256::<0x20>(x, y), _mm256_permute2x128_si256::<0x31>(x, y)]
        }
    }

    #[inline(always)]
    fn swap_bits(self, x: __m256i, y: __m256i, distance: u32, mask: u8) -> [__m256i; 2] {
        unsafe {
            let distance = _mm_cvtsi32_si128(distance as i32);
            let moved = self.and(self.xor(_mm256_srl_epi64(x, distance), y), self.splat(mask));
            [self.xor(x, _mm256_sll_epi64(moved, distance)), self.xor(y, moved)]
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
    fn apply(self, matrix: &Nibbles, x: __m256i) -> __m256i {
        let low = self.and(x, self.splat(0x0f));
        let high = self.and(unsafe { _mm256_srli_epi16::<4>(x) }, self.splat(0x0f));
        self.xor(self.look_up(&matrix[0], low), self.look_up(&matrix[1], high))
    }

    #[inline(always)]
    fn mul_add_bytes(self, mut sum: __m256i, x: __m256i, y: __m256i) -> __m256i {
        let (x, y) = (self.logarithms(x), self.logarithms(y));
        for i in 0..3 {
            let modulo_15 = unsafe {
                let log = _mm256_adds_epu8(x[i], y[i]);
                _mm256_min_epu8(log, _mm256_sub_epi8(log, self.splat(15)))
            };
            sum = self.xor(sum, self.look_up(&QUADRATIC.exp[i], modulo_15));
        }
        sum
    }

    #[inline(always)]
    fn reduce_bytes(self, sum: __m256i) -> __m256i {
        sum
    }

    #[inline(always)]
    fn mul_add(self, [low, sums, high]: [__m256i; 3], x: __m256i, y: __m256i) -> [__m256i; 3] {
        [
            self.xor(low, self.carryless::<0x00>(x, y)),
            self.xor(sums, self.carryless::<0x00>(self.half_sums(x), self.half_sums(y))),
            self.xor(high, self.carryless::<0x11>(x, y)),
        ]
    }

    #[inline(always)]
    fn dot_halves(self, x: __m256i, y: __m256i) -> __m256i {
        self.xor(self.carryless::<0x00>(x, y), self.carryless::<0x11>(x, y))
    }

    #[inline(always)]
    fn shift_halves(self, x: __m256i, bits: usize) -> [__m256i; 2] {
        let [left, right]: [__m128i; 2] = cast(SHIFTS[bits]);
        unsafe { [_mm256_sll_epi64(x, left), _mm256_srl_epi64(x, right)] }
    }

    #[inline(always)]
    fn fold_down(self, low: __m256i, high: __m256i) -> __m256i {
        unsafe {
            let overflow = self.carryless::<0x01>(high, _mm256_set1_epi64x(0x87));
            self.xor(self.xor(low, _mm256_bslli_epi128::<8>(high)), overflow)
        }
    }

    #[inline(always)]
    fn reduce(self, [low, sums, high]: [__m256i; 3]) -> __m256i {
        // Shifts, which unlike the multiplier work on both lanes at once.
        unsafe {
            let middle = self.xor(sums, self.xor(low, high));
            let high =
                self.xor(high, _mm256_bsrli_epi128::<8>(self.xor(middle, self.carries(high))));
            let low = self.xor(low, _mm256_bslli_epi128::<8>(self.xor(middle, self.carries(high))));
            let shifted = self.xor(_mm256_slli_epi64::<1>(high), _mm256_slli_epi64::<2>(high));
            self.xor(self.xor(low, high), self.xor(shifted, _mm256_slli_epi64::<7>(high)))
        }
    }
}
