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
mod queue;

use std::sync::LazyLock;

use flock_field::simd::Simd;
use flock_field::{Block, F8};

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
    fn at(index: usize) -> Self {
        let (mut twiddles, mut gray) = (Self(bytemuck::Zeroable::zeroed()), index ^ index >> 1);
        while gray != 0 {
            twiddles.carry(gray.trailing_zeros());
            gray &= gray - 1;
        }
        twiddles
    }

    /// Moves from the pair at `index` to the next, if there is one.
    #[inline(always)]
    fn advance(&mut self, index: usize) {
        self.carry(index.trailing_ones().min(24));
    }

    #[inline(always)]
    fn carry(&mut self, bit: u32) {
        let gain: &[u64; 16] = bytemuck::cast_ref(&CARRIES[bit as usize].0);
        let entries: &mut [u64; 16] = bytemuck::cast_mut(&mut self.0);
        for i in 0..16 {
            entries[i] ^= gain[i];
        }
    }
}

/// Transforms consecutive pairs of blocks, of which the first has `index`.
pub(super) fn run<S: Simd, const MODE: u8>(s: S, pairs: &mut [[Block; 2]], index: usize) {
    let last = index + pairs.len() - 1;
    // How many layers, at the end, have twiddles outside GF(2^16).
    let wide = (0..7).filter(|n| Twiddle::degree(last << n) == 4).count();
    if const { S::BYTE_INSTRUCTIONS } {
        by_positions::run::<S, MODE>(s, pairs, index, wide);
    } else {
        by_components::run::<S, MODE>(s, pairs, index, wide);
    }
}
