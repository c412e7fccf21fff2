//! Four lanes of NEON, and the AArch64 SHA-2 instructions.

use std::arch::{aarch64::*, asm};

use flock_field::{Backend, BackendKind};

use super::{Lanes, ShaUnit, Shuffle, Vector};

type V = uint32x4_t;

#[derive(Clone, Copy)]
pub(crate) struct Neon(());

impl Neon {
    pub(crate) fn new(backend: Backend) -> Option<Self> {
        (backend.kind() == BackendKind::Neon && cfg!(target_endian = "little")).then_some(Self(()))
    }
}

impl Vector for Neon {
    type V = V;
    const LANES: usize = 4;

    enter!("neon");

    #[inline(always)]
    fn load(self, words: &[u32]) -> V {
        // SAFETY: the token proves the instruction, and the slice has a vector's size.
        unsafe { vld1q_u32(words[..4].as_ptr()) }
    }

    #[inline(always)]
    fn store(self, x: V, words: &mut [u32]) {
        // SAFETY: the token proves the instruction, and the slice has a vector's size.
        unsafe { vst1q_u32(words[..4].as_mut_ptr(), x) }
    }

    intrinsics! {
        fn add(x: V, y: V) -> V { vaddq_u32(x, y) }
        fn swap_bytes(x: V) -> V { vreinterpretq_u32_u8(vrev32q_u8(vreinterpretq_u8_u32(x))) }
    }
}

impl Lanes for Neon {
    const SPARE_PORTS: bool = true;

    intrinsics! {
        fn splat(word: u32) -> V { vdupq_n_u32(word) }
        fn sub(x: V, y: V) -> V { vsubq_u32(x, y) }
        fn xor(x: V, y: V) -> V { veorq_u32(x, y) }
        fn choose(x: V, y: V, z: V) -> V { vbslq_u32(x, y, z) }
        fn shift_right(x: V, bits: u32) -> V { vshlq_u32(x, vdupq_n_s32(-(bits as i32))) }
        fn rotate_right(x: V, bits: u32) -> V {
            let low = vshlq_u32(x, vdupq_n_s32(-(bits as i32)));
            vorrq_u32(low, vshlq_u32(x, vdupq_n_s32(32 - bits as i32)))
        }
        fn any_clear(x: V, mask: u32) -> bool { vminvq_u32(vandq_u32(x, vdupq_n_u32(mask))) == 0 }
    }

    /// Two states fill all 32 registers. Assembly keeps the work in place and in order, so that few spill.
    #[inline(always)]
    fn mix<const FIRST: u32, const SECOND: u32>(self, mut x: [V; 4]) -> [V; 4] {
        const { assert!(FIRST == 16 || FIRST == 8) };
        macro_rules! mix {
            ($rotation:literal $(, $($operand:tt)*)?) => {
                // SAFETY: the token proves these instructions, which touch only their operands.
                unsafe {
                    asm!(
                        "add {a:v}.4s, {a:v}.4s, {b:v}.4s",
                        "eor {d:v}.16b, {d:v}.16b, {a:v}.16b",
                        $rotation,
                        "add {c:v}.4s, {c:v}.4s, {d:v}.4s",
                        "eor {sum:v}.16b, {b:v}.16b, {c:v}.16b",
                        "shl {b:v}.4s, {sum:v}.4s, {up}",
                        "sri {b:v}.4s, {sum:v}.4s, {down}",
                        a = inout(vreg) x[0],
                        b = inout(vreg) x[1],
                        c = inout(vreg) x[2],
                        d = inout(vreg) x[3],
                        sum = out(vreg) _,
                        up = const 32 - SECOND,
                        down = const SECOND,
                        $($($operand)*,)?
                        options(nomem, nostack, preserves_flags),
                    )
                }
            };
        }
        if FIRST == 16 {
            mix!("rev32 {d:v}.8h, {d:v}.8h");
        } else {
            let by_one_byte = self.load(&[0x00030201, 0x04070605, 0x080b0a09, 0x0c0f0e0d]);
            mix!("tbl {d:v}.16b, {{{d:v}.16b}}, {order:v}.16b", order = in(vreg) by_one_byte);
        }
        x
    }

    #[inline(always)]
    fn keep_pace(self, mut word: u32) -> u32 {
        // SAFETY: the assembly is only a comment.
        unsafe { asm!("/* {0:w} */", inout(reg) word, options(nomem, nostack, preserves_flags)) };
        word
    }

    #[inline(always)]
    fn pin(self, x: V) -> V {
        #[target_feature(enable = "neon")]
        #[inline]
        fn hide(mut x: V) -> V {
            // SAFETY: the assembly is only a comment.
            unsafe {
                asm!("/* {0:v} */", inout(vreg) x, options(pure, nomem, nostack, preserves_flags))
            };
            x
        }
        // SAFETY: the token proves the feature.
        unsafe { hide(x) }
    }
}

impl Shuffle for Neon {
    #[inline(always)]
    fn load_bytes(self, bytes: &[u8]) -> V {
        // SAFETY: the token proves the instruction, and the slice has a vector's size.
        unsafe { vreinterpretq_u32_u8(vld1q_u8(bytes[..16].as_ptr())) }
    }

    #[inline(always)]
    fn store_bytes(self, x: V, bytes: &mut [u8]) {
        // SAFETY: the token proves the instruction, and the slice has a vector's size.
        unsafe { vst1q_u8(bytes[..16].as_mut_ptr(), vreinterpretq_u8_u32(x)) }
    }

    intrinsics! {
        fn zip8(x: V, y: V) -> [V; 2] {
            let (x, y) = (vreinterpretq_u8_u32(x), vreinterpretq_u8_u32(y));
            [vreinterpretq_u32_u8(vzip1q_u8(x, y)), vreinterpretq_u32_u8(vzip2q_u8(x, y))]
        }
        fn zip16(x: V, y: V) -> [V; 2] {
            let (x, y) = (vreinterpretq_u16_u32(x), vreinterpretq_u16_u32(y));
            [vreinterpretq_u32_u16(vzip1q_u16(x, y)), vreinterpretq_u32_u16(vzip2q_u16(x, y))]
        }
        fn zip32(x: V, y: V) -> [V; 2] { [vzip1q_u32(x, y), vzip2q_u32(x, y)] }
        fn zip64(x: V, y: V) -> [V; 2] {
            let (x, y) = (vreinterpretq_u64_u32(x), vreinterpretq_u64_u32(y));
            [vreinterpretq_u32_u64(vzip1q_u64(x, y)), vreinterpretq_u32_u64(vzip2q_u64(x, y))]
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct NeonSha(Neon);

impl NeonSha {
    pub(crate) fn detect(neon: Neon) -> Option<Self> {
        std::arch::is_aarch64_feature_detected!("sha2").then_some(Self(neon))
    }
}

impl ShaUnit for NeonSha {
    type Quads = Neon;
    const ORDER: [usize; 8] = [0, 1, 2, 3, 4, 5, 6, 7];

    enter!("neon,sha2");

    #[inline(always)]
    fn quads(self) -> Neon {
        self.0
    }

    #[inline(always)]
    fn standard(self, state: [V; 2]) -> [V; 2] {
        state
    }

    #[inline(always)]
    fn rounds(self, state: [V; 2], addends: V) -> [V; 2] {
        // SAFETY: the token proves the feature.
        unsafe { sha_rounds(state, addends) }
    }

    #[inline(always)]
    fn extend(self, words: [V; 4]) -> V {
        // SAFETY: the token proves the feature.
        unsafe { sha_extend(words) }
    }
}

// Some compilers inline the SHA-2 intrinsics only into a direct caller that has their feature.

#[target_feature(enable = "neon,sha2")]
#[inline]
fn sha_rounds([abcd, efgh]: [V; 2], addends: V) -> [V; 2] {
    [vsha256hq_u32(abcd, efgh, addends), vsha256h2q_u32(efgh, abcd, addends)]
}

#[target_feature(enable = "neon,sha2")]
#[inline]
fn sha_extend(words: [V; 4]) -> V {
    vsha256su1q_u32(vsha256su0q_u32(words[0], words[1]), words[2], words[3])
}
