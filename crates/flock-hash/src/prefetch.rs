//! Hints that fetch later input while the current input is compressed.
//!
//! A batch of 64 compressions consumes 64 cache lines, so each compression asks for one line.
//! Spreading the requests through the rounds keeps memory and arithmetic busy together.

use flock_field::Block;

use crate::{Digest, words::BATCH};

/// How many blocks ahead of the current ones to fetch.
const DISTANCE: usize = 8;

/// Four runs of 16 cache lines. The addresses are never dereferenced, and need not be valid.
#[derive(Clone, Copy)]
pub(crate) struct Ahead([*const u8; 4]);

impl Ahead {
    /// What to fetch while compressing `blocks[at..at + 4]`: later blocks of this call, and then
    /// the successors in memory of its first blocks, where the next call is expected to start.
    #[inline]
    pub(crate) fn of_columns(blocks: &[&Block], at: usize) -> Self {
        let span = blocks.len().next_multiple_of(4);
        let target = at + DISTANCE.min(span);
        let (first, calls) = if target < span { (target, 0) } else { (target - span, 1) };
        Self(std::array::from_fn(|i| {
            let block: *const Block = blocks[(first + i).min(blocks.len() - 1)];
            block.wrapping_add(calls).cast()
        }))
    }

    /// The 64 lines that follow `value` in memory.
    #[inline]
    pub(crate) fn after<T>(value: &T) -> Self {
        Self::at(std::ptr::from_ref(value).wrapping_add(1))
    }

    /// The 64 lines from `start` on.
    #[inline]
    pub(crate) fn at<T>(start: *const T) -> Self {
        Self(std::array::from_fn(|i| start.cast::<u8>().wrapping_add(1024 * i)))
    }

    /// Fetches part `eighth` (0 to 7) of lines `first..first + count`. `count` is a power of two
    /// that divides `first`.
    #[inline(always)]
    pub(crate) fn fetch(&self, first: usize, count: usize, eighth: usize) {
        let (each, start) = (count.div_ceil(8), first + eighth * count.div_ceil(8));
        if eighth < count {
            let run = self.0[start / 16 % 4].wrapping_add(64 * (start % 16));
            for line in 0..each {
                hint(run.wrapping_add(64 * line));
            }
        }
    }
}

/// Fetches a batch's digests, so that storing them will not wait for memory.
#[inline]
pub(crate) fn fetch_all(digests: &[Digest; BATCH]) {
    digests.iter().step_by(2).for_each(|digest| hint(digest.as_ptr()));
}

#[inline(always)]
fn hint(address: *const u8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has this instruction, and it never faults.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: every AArch64 processor has this instruction, and it never faults.
    unsafe {
        std::arch::asm!(
            "prfm pldl1keep, [{}]",
            in(reg) address.addr(),
            options(nomem, nostack, preserves_flags),
        );
    }
    let _ = address;
}
