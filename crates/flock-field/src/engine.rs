//! Large buffers, kept between proofs because a first touch costs ten times a later one.

use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bytemuck::Pod;

use crate::Backend;
use crate::arena::Arena;

/// What a prover computes with: a back end, and an arena of cache-aligned buffers.
///
/// Clones share the arena, whose memory is released with the last clone or buffer.
#[derive(Clone, Debug, Default)]
pub struct Engine {
    backend: Backend,
    arena: Arc<Mutex<Arena>>,
}

/// A slice on loan from an [`Engine`], returned on drop.
#[derive(Debug)]
pub struct Buffer<T> {
    start: NonNull<T>,
    len: usize,
    /// The bytes on loan.
    size: usize,
    engine: Engine,
}

// SAFETY: a buffer is the only access to its bytes, like a `Box<[T]>`.
unsafe impl<T: Send> Send for Buffer<T> {}
// SAFETY: as above.
unsafe impl<T: Sync> Sync for Buffer<T> {}

impl Engine {
    /// An engine with an empty arena.
    pub fn new(backend: Backend) -> Self {
        Self { backend, arena: Arc::default() }
    }

    /// The back end.
    pub fn backend(&self) -> Backend {
        self.backend
    }

    /// Makes the arena zero its memory before releasing it, for a prover that holds secrets.
    pub fn wipe_on_drop(&self) {
        self.arena().wipes = true;
    }

    fn arena(&self) -> MutexGuard<'_, Arena> {
        self.arena.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Lends `len` elements. Their values are whatever an earlier borrower left, or zero.
    ///
    /// # Panics
    /// If their size passes the address space.
    pub fn take<T: Pod>(&self, len: usize) -> Buffer<T> {
        const { assert!(align_of::<T>() <= Arena::ALIGNMENT) };
        let size = len.checked_mul(size_of::<T>());
        let size = size.and_then(|size| size.max(1).checked_next_multiple_of(Arena::ALIGNMENT));
        let size = size.expect("a size that fits the address space");
        Buffer { start: self.arena().lend(size).cast(), len, size, engine: self.clone() }
    }

    /// Lends `len` zeros.
    ///
    /// # Panics
    /// If their size passes the address space.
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
        // SAFETY: the arena lent these aligned, initialised bytes to this buffer alone, and keeps
        // them while they are on loan. Any bytes are a valid `T`.
        unsafe { std::slice::from_raw_parts(self.start.as_ptr(), self.len) }
    }
}

impl<T: Pod> DerefMut for Buffer<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: as above. A `T` has no padding, so the bytes stay initialised.
        unsafe { std::slice::from_raw_parts_mut(self.start.as_ptr(), self.len) }
    }
}

impl<T> Drop for Buffer<T> {
    fn drop(&mut self) {
        self.engine.arena().give_back(self.start.addr().get(), self.size);
    }
}
