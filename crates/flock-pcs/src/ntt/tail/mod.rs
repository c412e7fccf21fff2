//! The last seven layers, which work within a *pair* of blocks: 128 positions.
//!
//! Write a position in a pair as the bits `p6 … p0`. Layer `n` joins the positions that differ in
//! `p(6 - n)`, with the twiddle at `index·2^n + j`, where `j` is the `n` finished bits above. A
//! twiddle is linear in its index, and `j < 64` adds an element of GF(2^8). So all twiddles of one
//! layer are one matrix, plus a byte on its diagonal.
//!
//! The low bits of a position pick a byte *within* a vector, so these layers need shuffles. There
//! are two ways, since only some processors multiply each byte by a factor of its own cheaply.

mod by_components;
mod by_positions;

use std::sync::LazyLock;

use flock_field::simd::Simd;
use flock_field::{Block, F8, Line};

use super::butterfly::Twiddle;

/// What the finished bits `j` add to a twiddle's diagonal.
static WITHIN_PAIR: LazyLock<[F8; 64]> =
    LazyLock::new(|| std::array::from_fn(|j| Twiddle::at(j).0[0][0]));

/// The twiddles of the pairs at the indices `2^(k + 1) - 1`. A carry into bit `k` adds that index.
static CARRIES: LazyLock<[Twiddles; 25]> = LazyLock::new(|| {
    std::array::from_fn(|k| {
        Twiddles(std::array::from_fn(|n| Twiddle::at(((2 << k) - 1) << (n % 7)).0))
    })
});

/// The twiddle of each layer at a pair's first position. The eighth only rounds the size.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Twiddles([[[F8; 4]; 4]; 8]);

impl Twiddles {
    /// An index is the sum of the carries that its Gray code names.
    #[inline(always)]
    fn at<S: Simd>(s: S, index: usize) -> Self {
        let (mut twiddles, mut gray) = (Self(s.zero()), index ^ index >> 1);
        while gray != 0 {
            twiddles.carry(s, gray.trailing_zeros());
            gray &= gray - 1;
        }
        twiddles
    }

    /// Moves from the pair at `index` to the next, if there is one.
    #[inline(always)]
    fn advance<S: Simd>(&mut self, s: S, index: usize) {
        self.carry(s, index.trailing_ones().min(24));
    }

    #[inline(always)]
    fn carry<S: Simd>(&mut self, s: S, bit: u32) {
        let gain: &[Line; 2] = bytemuck::cast_ref(&CARRIES[bit as usize].0);
        for (line, gain) in bytemuck::cast_mut::<_, [Line; 2]>(&mut self.0).iter_mut().zip(gain) {
            for part in 0..S::PARTS {
                s.store(line, part, s.xor(s.load(line, part), s.load(gain, part)));
            }
        }
    }
}

/// Transforms consecutive pairs of blocks, of which the first has `index`. As it goes, it
/// prefetches the memory that lies `ahead` blocks further.
pub(super) fn run<S: Simd, const MODE: u8>(
    s: S,
    pairs: &mut [[Block; 2]],
    index: usize,
    ahead: usize,
) {
    let last = index + pairs.len() - 1;
    // How many layers, at the end, have twiddles outside GF(2^16).
    let wide = (0..7).filter(|n| Twiddle::degree(last << n) == 4).count();
    if const { S::BYTE_INSTRUCTIONS } {
        by_positions::run::<S, MODE>(s, pairs, index, wide, ahead);
    } else {
        by_components::run::<S, MODE>(s, pairs, index, wide, ahead);
    }
}
