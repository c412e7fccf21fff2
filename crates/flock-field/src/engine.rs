//! Large buffers, kept between proofs because a first touch costs ten times a later one.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::sync::{Arc, Mutex, PoisonError};

use bytemuck::Pod;

use crate::Backend;

/// What a prover computes with: a back end, and a pool of cache-aligned buffers.
///
/// Clones share the pool, whose memory is released with the last clone or buffer.
#[derive(Clone, Default)]
pub struct Engine {
    backend: Backend,
    pool: Pool,
}

type Pool = Arc<Mutex<Vec<Region>>>;

/// A slice on loan from an [`Engine`], returned on drop.
pub struct Buffer<T> {
    region: Region,
    len: usize,
    pool: Pool,
    element: PhantomData<T>,
}

/// Memory from the allocator, of which the part from `start` is aligned.
#[derive(Default)]
struct Region {
    bytes: Vec<u8>,
    start: usize,
}

const HUGE_PAGE: usize = 2 << 20;

impl Region {
    fn new(size: usize) -> Self {
        let alignment = if size >= HUGE_PAGE { HUGE_PAGE } else { 64 };
        // Large zeroed allocations come straight from the system, untouched.
        let mut bytes = vec![0u8; size + alignment];
        let start = bytes.as_ptr().addr().wrapping_neg() % alignment;
        bytes.truncate(start + size);
        #[cfg(target_os = "linux")]
        if alignment == HUGE_PAGE {
            // SAFETY: the range lies in `bytes`, and this advice changes no contents.
            unsafe { libc::madvise(bytes[start..].as_mut_ptr().cast(), size, libc::MADV_HUGEPAGE) };
        }
        Self { bytes, start }
    }

    fn size(&self) -> usize {
        self.bytes.len() - self.start
    }
}

impl Engine {
    /// An engine with an empty pool.
    pub fn new(backend: Backend) -> Self {
        Self { backend, pool: Pool::default() }
    }

    /// The back end.
    pub fn backend(&self) -> Backend {
        self.backend
    }

    /// Lends `len` elements. Their values are whatever an earlier borrower left, or zero.
    pub fn take<T: Pod>(&self, len: usize) -> Buffer<T> {
        const { assert!(align_of::<T>() <= 64 && size_of::<T>() > 0) };
        let size = len.checked_mul(size_of::<T>()).expect("a size that fits the address space");
        let mut free = self.pool.lock().unwrap_or_else(PoisonError::into_inner);
        free.sort_by_key(Region::size);
        let region = match free.iter().position(|region| region.size() >= size) {
            Some(best) => free.remove(best),
            None => {
                // The new region replaces a smaller one, so that the pool does not pile up.
                free.pop();
                Region::new(size)
            }
        };
        Buffer { region, len, pool: self.pool.clone(), element: PhantomData }
    }

    /// Lends `len` zeros.
    pub fn zeroed<T: Pod>(&self, len: usize) -> Buffer<T> {
        let mut buffer = self.take(len);
        bytemuck::fill_zeroes(&mut buffer);
        buffer
    }

    /// Lends a copy of `values`.
    pub fn copy<T: Pod>(&self, values: &[T]) -> Buffer<T> {
        let mut buffer = self.take(values.len());
        buffer.copy_from_slice(values);
        buffer
    }
}

impl<T> Buffer<T> {
    /// Shortens the slice to at most `len` elements.
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }
}

impl<T: Pod> Deref for Buffer<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        bytemuck::cast_slice(&self.region.bytes[self.region.start..][..self.len * size_of::<T>()])
    }
}

impl<T: Pod> DerefMut for Buffer<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        let bytes = &mut self.region.bytes[self.region.start..];
        bytemuck::cast_slice_mut(&mut bytes[..self.len * size_of::<T>()])
    }
}

impl<T> Drop for Buffer<T> {
    fn drop(&mut self) {
        let region = std::mem::take(&mut self.region);
        self.pool.lock().unwrap_or_else(PoisonError::into_inner).push(region);
    }
}

impl std::fmt::Debug for Engine {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Engine").field("backend", &self.backend).finish_non_exhaustive()
    }
}

impl<T> std::fmt::Debug for Buffer<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Buffer").field("len", &self.len).finish_non_exhaustive()
    }
}
