//! The inner loop of grinding. Kernels compute only the first word of each digest.

use std::hint::black_box;

use crate::simd::Lanes;

/// A search among nonces that share their high half.
#[derive(Clone, Copy)]
pub(crate) struct Sieve {
    pub(crate) high: u32,
    /// The first low half to try.
    pub(crate) first: u32,
    /// The last low half to try.
    pub(crate) last: u32,
    /// The bits that must be clear in the digest's first four bytes, read as little-endian.
    pub(crate) mask: u32,
}

impl Sieve {
    /// The first low half that passes, trying `width` at a time.
    ///
    /// `test` is given the first of them, and returns the offset of the first that passes. It may
    /// run past the end and wrap around: such results are dropped.
    #[inline(always)]
    pub(crate) fn scan(
        &self,
        width: usize,
        mut test: impl FnMut(u32) -> Option<usize>,
    ) -> Option<u32> {
        let mut low = self.first;
        loop {
            if let Some(offset) = test(low) {
                return low.checked_add(offset as u32).filter(|&found| found <= self.last);
            }
            low = low.checked_add(width as u32).filter(|&next| next <= self.last)?;
        }
    }

    /// The first low half for which `word`, computed lane by lane, has no bit of `mask`.
    #[inline(always)]
    pub(crate) fn scan_lanes<L: Lanes>(
        &self,
        l: L,
        mask: u32,
        mut word: impl FnMut(L::V) -> L::V,
    ) -> Option<u32> {
        let offsets = l.load(&std::array::from_fn::<_, 32, _>(|i| i as u32));
        self.scan(
            L::LANES,
            #[inline(always)]
            |low| {
                // Without the barrier, interleaved vectors are computed one after another.
                let words = black_box(word(l.add(l.splat(low), offsets)));
                if !l.any_clear(words, mask) {
                    return None;
                }
                let mut lanes = [0; 32];
                l.store(words, &mut lanes);
                // Hidden, so that this rare search stays a short loop.
                black_box(&lanes[..L::LANES]).iter().position(|word| word & mask == 0)
            },
        )
    }
}
