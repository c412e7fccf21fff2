//! The x86 SHA extensions.
//!
//! They have only the legacy SSE encoding, which stalls some processors when it is mixed with
//! 256-bit instructions, so everything around them stays at 128 bits.

use std::arch::x86_64::*;

use super::{ShaUnit, Shuffle, Vector};

type V = __m128i;

#[derive(Clone, Copy)]
pub(crate) struct ShaNi(());

impl ShaNi {
    pub(crate) fn detect() -> Option<Self> {
        (is_x86_feature_detected!("sha") && is_x86_feature_detected!("ssse3")).then_some(Self(()))
    }
}

impl ShaUnit for ShaNi {
    type Quads = Self;
    const ORDER: [usize; 8] = [5, 4, 1, 0, 7, 6, 3, 2];

    enter!("sha,ssse3");

    #[inline(always)]
    fn quads(self) -> Self {
        self
    }

    intrinsics! {
        fn rounds(state: [V; 2], addends: V) -> [V; 2] {
            let middle = _mm_sha256rnds2_epu32(state[1], state[0], addends);
            [_mm_sha256rnds2_epu32(state[0], middle, _mm_shuffle_epi32::<0x0e>(addends)), middle]
        }
        fn extend(words: [V; 4]) -> V {
            let early = _mm_sha256msg1_epu32(words[0], words[1]);
            let seven_back = _mm_alignr_epi8::<4>(words[3], words[2]);
            _mm_sha256msg2_epu32(_mm_add_epi32(early, seven_back), words[3])
        }
        fn standard(state: [V; 2]) -> [V; 2] {
            let badc = _mm_unpackhi_epi64(state[0], state[1]);
            let fehg = _mm_unpacklo_epi64(state[0], state[1]);
            [_mm_shuffle_epi32::<0xb1>(badc), _mm_shuffle_epi32::<0xb1>(fehg)]
        }
    }
}

impl Vector for ShaNi {
    type V = V;
    const LANES: usize = 4;

    enter!("ssse3");

    #[inline(always)]
    fn load(self, words: &[u32]) -> V {
        // SAFETY: the token proves the instruction, and the slice has a vector's size.
        unsafe { _mm_loadu_si128(words[..4].as_ptr().cast()) }
    }

    #[inline(always)]
    fn store(self, x: V, words: &mut [u32]) {
        // SAFETY: the token proves the instruction, and the slice has a vector's size.
        unsafe { _mm_storeu_si128(words[..4].as_mut_ptr().cast(), x) }
    }

    intrinsics! {
        fn add(x: V, y: V) -> V { _mm_add_epi32(x, y) }
        fn swap_bytes(x: V) -> V {
            _mm_shuffle_epi8(x, _mm_setr_epi32(0x00010203, 0x04050607, 0x08090a0b, 0x0c0d0e0f))
        }
    }
}

impl Shuffle for ShaNi {
    #[inline(always)]
    fn load_bytes(self, bytes: &[u8]) -> V {
        // SAFETY: the token proves the instruction, and the slice has a vector's size.
        unsafe { _mm_loadu_si128(bytes[..16].as_ptr().cast()) }
    }

    #[inline(always)]
    fn store_bytes(self, x: V, bytes: &mut [u8]) {
        // SAFETY: the token proves the instruction, and the slice has a vector's size.
        unsafe { _mm_storeu_si128(bytes[..16].as_mut_ptr().cast(), x) }
    }

    intrinsics! {
        fn zip8(x: V, y: V) -> [V; 2] { [_mm_unpacklo_epi8(x, y), _mm_unpackhi_epi8(x, y)] }
        fn zip16(x: V, y: V) -> [V; 2] { [_mm_unpacklo_epi16(x, y), _mm_unpackhi_epi16(x, y)] }
        fn zip32(x: V, y: V) -> [V; 2] { [_mm_unpacklo_epi32(x, y), _mm_unpackhi_epi32(x, y)] }
        fn zip64(x: V, y: V) -> [V; 2] { [_mm_unpacklo_epi64(x, y), _mm_unpackhi_epi64(x, y)] }
    }
}
