//! Transposes between bit-sliced, byte-sliced and plain layouts.

use super::Simd;
use crate::{Block, F128, Line};

/// In every byte position, transposes the 8×8 bits: bit `k` of vector `c` trades places with
/// bit `c` of vector `k`.
#[inline(always)]
pub fn transpose_bits<S: Simd>(s: S, mut v: [S::Vector; 8]) -> [S::Vector; 8] {
    for i in [0, 2, 4, 6] {
        [v[i], v[i + 1]] = s.swap_bits(v[i], v[i + 1], 1, 0x55);
    }
    for i in [0, 1, 4, 5] {
        [v[i], v[i + 2]] = s.swap_bits(v[i], v[i + 2], 2, 0x33);
    }
    for i in [0, 1, 2, 3] {
        [v[i], v[i + 4]] = s.swap_bits(v[i], v[i + 4], 4, 0x0f);
    }
    v
}

/// One perfect shuffle of the bytes in each lane of `N` vectors.
#[inline(always)]
pub(super) fn shuffle<S: Simd, const N: usize>(s: S, v: [S::Vector; N]) -> [S::Vector; N] {
    let mut shuffled = v;
    for i in 0..N / 2 {
        [shuffled[2 * i], shuffled[2 * i + 1]] = s.zip(v[i], v[i + N / 2]);
    }
    shuffled
}

/// In every lane, transposes the 16×16 bytes.
#[inline(always)]
pub fn transpose_bytes<S: Simd>(s: S, v: [S::Vector; 16]) -> [S::Vector; 16] {
    s.transpose_bytes(v)
}

/// Slices 64 strings of 16 bytes, which start `stride` bytes apart.
#[inline(always)]
pub fn slice_bytes<S: Simd>(s: S, bytes: &[u8], stride: usize, lines: &mut [Line; 16]) {
    slice_runs(s, bytes, stride, 16 * stride, lines);
}

/// Slices four runs of 16 strings, one run to a lane. The runs start `run_stride` bytes apart.
#[inline(always)]
pub fn slice_runs<S: Simd>(
    s: S,
    bytes: &[u8],
    stride: usize,
    run_stride: usize,
    lines: &mut [Line; 16],
) {
    let bytes = &bytes[..3 * run_stride + 15 * stride + 16];
    for part in 0..S::PARTS {
        let mut v = [s.zero(); 16];
        for i in 0..16 {
            v[i] = s.gather(&bytes[part * S::ELEMENTS * run_stride + i * stride..], run_stride);
        }
        let v = transpose_bytes(s, v);
        for i in 0..16 {
            s.store(&mut lines[i], part, v[i]);
        }
    }
}

/// The strings in one part of some byte-sliced lines: lane `e` of vector `i` is string `16e + i`.
#[inline(always)]
pub fn unslice_part<S: Simd>(s: S, lines: &[Line; 16], part: usize) -> [S::Vector; 16] {
    let mut v = [s.zero(); 16];
    for i in 0..16 {
        v[i] = s.load(&lines[i], part);
    }
    transpose_bytes(s, v)
}

/// The inverse of [`slice_bytes`].
#[inline(always)]
pub fn unslice_bytes<S: Simd>(s: S, lines: &[Line; 16], bytes: &mut [u8], stride: usize) {
    let bytes = &mut bytes[..63 * stride + 16];
    for part in 0..S::PARTS {
        let v = unslice_part(s, lines, part);
        for i in 0..16 {
            s.scatter(&mut bytes[(part * S::BYTES + i) * stride..], 16 * stride, v[i]);
        }
    }
}

/// Slices the bytes of 64 elements as they are, with no change of basis.
#[inline(always)]
pub fn slice_elements<S: Simd>(s: S, elements: &[F128; 64], block: &mut Block) {
    slice_bytes(s, bytemuck::bytes_of(elements), 16, &mut block.0);
}

/// The inverse of [`slice_elements`].
#[inline(always)]
pub fn unslice_elements<S: Simd>(s: S, block: &Block, elements: &mut [F128; 64]) {
    for part in 0..S::PARTS {
        let mut v = unslice_part(s, &block.0, part);
        // Whole vectors, unlike scattered lanes, can be read back at once.
        for _ in 0..S::ELEMENTS.ilog2() {
            let old = v;
            for i in 0..8 {
                [v[i], v[8 + i]] = s.deal(old[2 * i], old[2 * i + 1]);
            }
        }
        for i in 0..16 {
            s.write(&mut elements[part * S::BYTES + i * S::ELEMENTS..], v[i]);
        }
    }
}
