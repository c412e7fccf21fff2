//! Eight lanes of AVX2.

use std::arch::{asm, x86_64::*};

use flock_field::{Backend, BackendKind};

use super::{Lanes, Shuffle, Vector};

type V = __m256i;

#[derive(Clone, Copy)]
pub(crate) struct Avx2(());

impl Avx2 {
    pub(crate) fn new(backend: Backend) -> Option<Self> {
        (backend.kind() == BackendKind::Avx2).then_some(Self(()))
    }

    intrinsics! {
        fn transpose_quads(x: V, y: V) -> [V; 2] {
            [_mm256_permute2x128_si256::<0x20>(x, y), _mm256_permute2x128_si256::<0x31>(x, y)]
        }
        fn permute_bytes(x: V, pattern: u32) -> V {
            // Byte `i` of the pattern names the source of byte `i` in every word.
            let words = _mm_setr_epi32(0, 0x04040404, 0x08080808, 0x0c0c0c0c);
            let indices = _mm_add_epi8(words, _mm_set1_epi32(pattern as i32));
            // Given constant indices, the compiler may split one shuffle into two.
            _mm256_shuffle_epi8(x, Avx2(()).pin(_mm256_broadcastsi128_si256(indices)))
        }
    }
}

impl Vector for Avx2 {
    type V = V;
    const LANES: usize = 8;

    enter!("avx2");

    #[inline(always)]
    fn load(self, words: &[u32]) -> V {
        // SAFETY: the token proves the instruction, and the slice has a vector's size.
        unsafe { _mm256_loadu_si256(words[..8].as_ptr().cast()) }
    }

    #[inline(always)]
    fn store(self, x: V, words: &mut [u32]) {
        // SAFETY: the token proves the instruction, and the slice has a vector's size.
        unsafe { _mm256_storeu_si256(words[..8].as_mut_ptr().cast(), x) }
    }

    #[inline(always)]
    fn swap_bytes(self, x: V) -> V {
        self.permute_bytes(x, 0x00010203)
    }

    intrinsics! {
        fn add(x: V, y: V) -> V { _mm256_add_epi32(x, y) }
    }
}

impl Lanes for Avx2 {
    intrinsics! {
        fn splat(word: u32) -> V { _mm256_set1_epi32(word as i32) }
        fn sub(x: V, y: V) -> V { _mm256_sub_epi32(x, y) }
        fn xor(x: V, y: V) -> V { _mm256_xor_si256(x, y) }
        fn choose(x: V, y: V, z: V) -> V {
            _mm256_xor_si256(z, _mm256_and_si256(x, _mm256_xor_si256(y, z)))
        }
        fn shift_right(x: V, bits: u32) -> V {
            _mm256_srlv_epi32(x, _mm256_set1_epi32(bits as i32))
        }
        fn any_clear(x: V, mask: u32) -> bool {
            let masked = _mm256_and_si256(x, _mm256_set1_epi32(mask as i32));
            _mm256_movemask_epi8(_mm256_cmpeq_epi32(masked, _mm256_setzero_si256())) != 0
        }
    }

    #[inline(always)]
    fn rotate_right(self, x: V, bits: u32) -> V {
        if bits.is_multiple_of(8) {
            return self.permute_bytes(x, 0x03020100_u32.rotate_right(bits));
        }
        // SAFETY: the token proves the instruction.
        let high = unsafe { _mm256_sllv_epi32(x, self.splat(32 - bits)) };
        self.xor(high, self.shift_right(x, bits))
    }

    #[inline(always)]
    fn pin(self, x: V) -> V {
        #[target_feature(enable = "avx2")]
        #[inline]
        fn hide(mut x: V) -> V {
            // SAFETY: the assembly is only a comment.
            unsafe {
                asm!("/* {0} */", inout(ymm_reg) x, options(pure, nomem, nostack, preserves_flags))
            };
            x
        }
        // SAFETY: the token proves the feature.
        unsafe { hide(x) }
    }
}

impl Shuffle for Avx2 {
    #[inline(always)]
    fn load_bytes(self, bytes: &[u8]) -> V {
        // SAFETY: the token proves the instruction, and the slice has a vector's size.
        unsafe { _mm256_loadu_si256(bytes[..32].as_ptr().cast()) }
    }

    #[inline(always)]
    fn store_bytes(self, x: V, bytes: &mut [u8]) {
        // SAFETY: the token proves the instruction, and the slice has a vector's size.
        unsafe { _mm256_storeu_si256(bytes[..32].as_mut_ptr().cast(), x) }
    }

    #[inline(always)]
    fn load_rows(self, rows: &[[u8; 64]], stride: usize) -> [V; 4] {
        let (x, y) = (&rows[0], &rows[stride]);
        let low = self.transpose_quads(self.load_bytes(x), self.load_bytes(y));
        let high = self.transpose_quads(self.load_bytes(&x[32..]), self.load_bytes(&y[32..]));
        [low[0], low[1], high[0], high[1]]
    }

    #[inline(always)]
    fn store_rows(self, x: [V; 4], rows: &mut [[u8; 64]], stride: usize) {
        let (low, high) = (self.transpose_quads(x[0], x[1]), self.transpose_quads(x[2], x[3]));
        for q in 0..2 {
            self.store_bytes(low[q], &mut rows[q * stride]);
            self.store_bytes(high[q], &mut rows[q * stride][32..]);
        }
    }

    intrinsics! {
        fn zip8(x: V, y: V) -> [V; 2] {
            [_mm256_unpacklo_epi8(x, y), _mm256_unpackhi_epi8(x, y)]
        }
        fn zip16(x: V, y: V) -> [V; 2] {
            [_mm256_unpacklo_epi16(x, y), _mm256_unpackhi_epi16(x, y)]
        }
        fn zip32(x: V, y: V) -> [V; 2] {
            [_mm256_unpacklo_epi32(x, y), _mm256_unpackhi_epi32(x, y)]
        }
        fn zip64(x: V, y: V) -> [V; 2] {
            [_mm256_unpacklo_epi64(x, y), _mm256_unpackhi_epi64(x, y)]
        }
    }
}
