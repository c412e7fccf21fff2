//! Stores that go past the caches, for lines that will not be read soon.
//!
//! An ordinary store first reads its line from memory. A streamed one does not, and a few dozen can be
//! under way while a kernel computes. So a kernel should spread them evenly through its other work.
//! They need a fence before the next access, and that waits for them all, so it comes once for a task.

use std::marker::PhantomData;

use super::Simd;
use crate::Line;

/// A task's streamed stores. What they write is borrowed for `'a`, which outlasts the fence.
#[derive(Debug)]
pub struct Streams<'a>(PhantomData<*mut &'a ()>);

/// Lines that take streamed stores. It cannot leave its thread, or its [`Streams::scope`].
#[derive(Debug)]
pub struct Sink<'s>(&'s mut [Line; 128], PhantomData<*mut ()>);

impl<'a> Streams<'a> {
    /// Runs `task`, and then the fence.
    pub fn scope<R>(task: impl FnOnce(&Self) -> R) -> R {
        task(&Self(PhantomData))
    }

    /// Takes `lines` until the scope ends.
    pub fn sink(&self, lines: &'a mut [Line; 128]) -> Sink<'_> {
        Sink(lines, PhantomData)
    }
}

impl Drop for Streams<'_> {
    fn drop(&mut self) {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: every x86-64 processor has this instruction.
        unsafe {
            std::arch::x86_64::_mm_sfence();
        }
    }
}

impl Sink<'_> {
    /// Replaces vector `part` of a line. Write each line once, and its parts together.
    #[inline(always)]
    pub fn store<S: Simd>(&mut self, s: S, line: usize, part: usize, x: S::Vector) {
        // SAFETY: nothing else reaches the line until this thread's scope has ended with a fence.
        unsafe { s.stream(&mut self.0[line], part, x) }
    }

    /// Copies the `lines` from `first` on.
    #[inline(always)]
    pub fn copy<S: Simd>(&mut self, s: S, lines: &[Line; 128], first: usize) {
        for line in first..128 {
            for part in 0..S::PARTS {
                self.store(s, line, part, s.load(&lines[line], part));
            }
        }
    }
}
