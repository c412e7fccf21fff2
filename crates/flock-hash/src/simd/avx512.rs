//! Sixteen lanes of AVX-512.

use std::arch::{asm, x86_64::*};

use flock_field::{Backend, BackendKind};

use super::{Lanes, Shuffle, Vector};

type V = __m512i;

#[derive(Clone, Copy)]
pub(crate) struct Avx512(());

impl Avx512 {
    pub(crate) fn new(backend: Backend) -> Option<Self> {
        (backend.kind() == BackendKind::Avx512).then_some(Self(()))
    }

    intrinsics! {
        fn transpose_quads(x: [V; 4]) -> [V; 4] {
            let low01 = _mm512_shuffle_i32x4::<0x44>(x[0], x[1]);
            let high01 = _mm512_shuffle_i32x4::<0xee>(x[0], x[1]);
            let low23 = _mm512_shuffle_i32x4::<0x44>(x[2], x[3]);
            let high23 = _mm512_shuffle_i32x4::<0xee>(x[2], x[3]);
            [
                _mm512_shuffle_i32x4::<0x88>(low01, low23),
                _mm512_shuffle_i32x4::<0xdd>(low01, low23),
                _mm512_shuffle_i32x4::<0x88>(high01, high23),
                _mm512_shuffle_i32x4::<0xdd>(high01, high23),
            ]
        }
    }
}

impl Vector for Avx512 {
    type V = V;
    const LANES: usize = 16;

    enter!("avx512f,avx512bw,avx512vl");

    #[inline(always)]
    fn load(self, words: &[u32]) -> V {
        // SAFETY: the token proves the instruction, and the slice has a vector's size.
        unsafe { _mm512_loadu_si512(words[..16].as_ptr().cast()) }
    }

    #[inline(always)]
    fn store(self, x: V, words: &mut [u32]) {
        // SAFETY: the token proves the instruction, and the slice has a vector's size.
        unsafe { _mm512_storeu_si512(words[..16].as_mut_ptr().cast(), x) }
    }

    intrinsics! {
        fn add(x: V, y: V) -> V { _mm512_add_epi32(x, y) }
        fn swap_bytes(x: V) -> V {
            let indices = _mm512_set4_epi32(0x0c0d0e0f, 0x08090a0b, 0x04050607, 0x00010203);
            _mm512_shuffle_epi8(x, indices)
        }
    }
}

impl Lanes for Avx512 {
    intrinsics! {
        fn splat(word: u32) -> V { _mm512_set1_epi32(word as i32) }
        fn sub(x: V, y: V) -> V { _mm512_sub_epi32(x, y) }
        fn xor(x: V, y: V) -> V { _mm512_xor_si512(x, y) }
        fn choose(x: V, y: V, z: V) -> V { _mm512_ternarylogic_epi32::<0xca>(x, y, z) }
        fn majority(x: V, y: V, z: V) -> V { _mm512_ternarylogic_epi32::<0xe8>(x, y, z) }
        fn shift_right(x: V, bits: u32) -> V {
            _mm512_srlv_epi32(x, _mm512_set1_epi32(bits as i32))
        }
        fn rotate_right(x: V, bits: u32) -> V {
            _mm512_rorv_epi32(x, _mm512_set1_epi32(bits as i32))
        }
        fn any_clear(x: V, mask: u32) -> bool {
            _mm512_testn_epi32_mask(x, _mm512_set1_epi32(mask as i32)) != 0
        }
    }

    /// In place, like [`Self::mix`].
    #[inline(always)]
    fn add_stored(self, x: V, words: &[u32]) -> V {
        #[target_feature(enable = "avx512f")]
        #[inline]
        fn in_place(mut x: V, words: &[u32]) -> V {
            // SAFETY: the instruction is in AVX-512F, and reads a slice of a vector's size.
            unsafe {
                asm!(
                    "vpaddd {x}, {x}, [{words}]",
                    x = inout(zmm_reg) x,
                    words = in(reg) words[..16].as_ptr(),
                    options(readonly, nostack, preserves_flags),
                );
            }
            x
        }
        // SAFETY: the token proves the feature.
        unsafe { in_place(x, words) }
    }

    /// Two states fill all 32 registers. Assembly keeps the work in place, so that none spills.
    #[inline(always)]
    fn mix<const FIRST: u32, const SECOND: u32>(self, x: [V; 4]) -> [V; 4] {
        #[target_feature(enable = "avx512f")]
        #[inline]
        fn in_place<const FIRST: u32, const SECOND: u32>(mut x: [V; 4]) -> [V; 4] {
            // SAFETY: these instructions are in AVX-512F, and touch only their operands.
            unsafe {
                asm!(
                    "vpaddd {a}, {a}, {b}",
                    "vpxord {d}, {d}, {a}",
                    "vprord {d}, {d}, {first}",
                    "vpaddd {c}, {c}, {d}",
                    "vpxord {b}, {b}, {c}",
                    "vprord {b}, {b}, {second}",
                    a = inout(zmm_reg) x[0],
                    b = inout(zmm_reg) x[1],
                    c = inout(zmm_reg) x[2],
                    d = inout(zmm_reg) x[3],
                    first = const FIRST,
                    second = const SECOND,
                    options(pure, nomem, nostack, preserves_flags),
                );
            }
            x
        }
        // SAFETY: the token proves the feature.
        unsafe { in_place::<FIRST, SECOND>(x) }
    }

    #[inline(always)]
    fn pin(self, x: V) -> V {
        #[target_feature(enable = "avx512f")]
        #[inline]
        fn hide(mut x: V) -> V {
            // SAFETY: the assembly is only a comment.
            unsafe {
                asm!("/* {0} */", inout(zmm_reg) x, options(pure, nomem, nostack, preserves_flags))
            };
            x
        }
        // SAFETY: the token proves the feature.
        unsafe { hide(x) }
    }
}

impl Shuffle for Avx512 {
    #[inline(always)]
    fn load_bytes(self, bytes: &[u8]) -> V {
        // SAFETY: the token proves the instruction, and the slice has a vector's size.
        unsafe { _mm512_loadu_si512(bytes[..64].as_ptr().cast()) }
    }

    #[inline(always)]
    fn store_bytes(self, x: V, bytes: &mut [u8]) {
        // SAFETY: the token proves the instruction, and the slice has a vector's size.
        unsafe { _mm512_storeu_si512(bytes[..64].as_mut_ptr().cast(), x) }
    }

    #[inline(always)]
    fn load_rows(self, rows: &[[u8; 64]], stride: usize) -> [V; 4] {
        self.transpose_quads([
            self.load_bytes(&rows[0]),
            self.load_bytes(&rows[stride]),
            self.load_bytes(&rows[2 * stride]),
            self.load_bytes(&rows[3 * stride]),
        ])
    }

    #[inline(always)]
    fn store_rows(self, x: [V; 4], rows: &mut [[u8; 64]], stride: usize) {
        let x = self.transpose_quads(x);
        for q in 0..4 {
            self.store_bytes(x[q], &mut rows[q * stride]);
        }
    }

    intrinsics! {
        fn zip8(x: V, y: V) -> [V; 2] {
            [_mm512_unpacklo_epi8(x, y), _mm512_unpackhi_epi8(x, y)]
        }
        fn zip16(x: V, y: V) -> [V; 2] {
            [_mm512_unpacklo_epi16(x, y), _mm512_unpackhi_epi16(x, y)]
        }
        fn zip32(x: V, y: V) -> [V; 2] {
            [_mm512_unpacklo_epi32(x, y), _mm512_unpackhi_epi32(x, y)]
        }
        fn zip64(x: V, y: V) -> [V; 2] {
            [_mm512_unpacklo_epi64(x, y), _mm512_unpackhi_epi64(x, y)]
        }
    }
}
