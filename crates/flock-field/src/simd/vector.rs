//! What a back end provides.

use std::fmt::Debug;

use bytemuck::Pod;

use super::transpose::shuffle;
use crate::{Block, F8, F128, Line, WideF128};

pub(super) mod private {
    pub trait Sealed {}
}

/// One instruction set. Holding a value proves that the processor has it.
///
/// A vector is [`BYTES`](Self::BYTES) elements of [`F8`], or [`ELEMENTS`](Self::ELEMENTS) of
/// [`F128`], each in a 16-byte *lane*. Methods that take a slice panic if it is too short.
pub trait Simd: Copy + Debug + Send + Sync + 'static + private::Sealed {
    /// A register.
    type Vector: Pod;
    /// An 8×8 bit matrix, stored as [`apply`](Self::apply) wants it.
    type Matrix: Pod + Debug + Send + Sync;
    /// A sum of byte products, perhaps not yet reduced.
    type ByteSum: Pod;
    /// A sum of products of elements, not yet reduced.
    type Wide: Pod;

    /// The bytes in a vector.
    const BYTES: usize = size_of::<Self::Vector>();
    /// The large-field elements in a vector.
    const ELEMENTS: usize = Self::BYTES / 16;
    /// The vectors in a [`Line`].
    const PARTS: usize = 64 / Self::BYTES;
    /// Whether a bit matrix, and a product of bytes, are one instruction each. If not, each takes
    /// several registers, and kernels do less at a time.
    const BYTE_INSTRUCTIONS: bool = false;
    /// Whether a carry-less multiply is an instruction. If not, it costs more than 16 look-ups.
    const CARRYLESS_INSTRUCTION: bool = true;
    /// Whether a sum of byte products costs less than a sum of bit matrices' images.
    const CHEAP_BYTE_SUMS: bool = false;
    /// Whether a vector is only a pair of integers. Any other has a shuffle of bytes.
    const INTEGERS: bool = false;
    /// The number of vector registers.
    const REGISTERS: usize;

    /// Runs `body` with this instruction set enabled. Use [`kernel!`](crate::kernel).
    fn enter<R>(self, body: impl FnOnce() -> R) -> R;

    /// Bitwise XOR, which adds in both fields.
    fn xor(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    /// Bitwise AND.
    fn and(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    /// `byte` in every position.
    fn splat(self, byte: u8) -> Self::Vector;
    /// `element` in every lane.
    fn broadcast(self, element: F128) -> Self::Vector;
    /// Lane `i` is the 16 bytes at `bytes[i * stride]`.
    fn gather(self, bytes: &[u8], stride: usize) -> Self::Vector;
    /// The inverse of [`gather`](Self::gather).
    fn scatter(self, bytes: &mut [u8], stride: usize, x: Self::Vector);
    /// Hints that `data` will be used soon.
    fn prefetch<T: Pod>(self, data: &[T]);

    /// In each lane, alternates the bytes of `x` and `y`: first their low halves, then their high.
    fn zip(self, x: Self::Vector, y: Self::Vector) -> [Self::Vector; 2];
    /// The inverse of [`zip`](Self::zip).
    fn unzip(self, x: Self::Vector, y: Self::Vector) -> [Self::Vector; 2];
    /// Alternates the lanes of `x` and `y`. It is the inverse of [`deal`](Self::deal).
    fn riffle(self, x: Self::Vector, y: Self::Vector) -> [Self::Vector; 2];
    /// Alternates the bytes of `x` and `y` across whole vectors.
    fn interleave(self, x: Self::Vector, y: Self::Vector) -> [Self::Vector; 2];
    /// The even bytes of `x` then `y`, and the odd ones.
    fn deinterleave(self, x: Self::Vector, y: Self::Vector) -> [Self::Vector; 2];
    /// The even lanes of `x` then `y`, and the odd ones.
    fn deal(self, x: Self::Vector, y: Self::Vector) -> [Self::Vector; 2];
    /// In each byte, trades the bits `mask` of `y` for the bits `mask << distance` of `x`. These
    /// two masks must be each other's complement.
    fn swap_bits(
        self,
        x: Self::Vector,
        y: Self::Vector,
        distance: u32,
        mask: u8,
    ) -> [Self::Vector; 2];

    /// Prepares matrices, each given by its columns: byte `i` is the image of bit `i`.
    fn matrices(self, columns: &[u64; 8]) -> [Self::Matrix; 8];
    /// The matrix that multiplies by `factor`.
    fn multiplier(self, factor: F8) -> &'static Self::Matrix;
    /// Applies `matrix` to every byte.
    fn apply(self, matrix: &Self::Matrix, x: Self::Vector) -> Self::Vector;

    /// Adds the products of the bytes to `sum`.
    fn mul_add_bytes(self, sum: Self::ByteSum, x: Self::Vector, y: Self::Vector) -> Self::ByteSum;
    /// The bytes of a sum.
    fn reduce_bytes(self, sum: Self::ByteSum) -> Self::Vector;

    /// Adds the products of the elements to `sum`.
    fn mul_add(self, sum: Self::Wide, x: Self::Vector, y: Self::Vector) -> Self::Wide;
    /// The elements of a sum.
    fn reduce(self, sum: Self::Wide) -> Self::Vector;

    /// In each lane, the carry-less product of the low halves plus that of the high halves.
    fn dot_halves(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    /// Shifts each half of each lane left by `bits`, which is below 64. Returns what stays in the
    /// halves, and what leaves them: `γ^bits·x` is their [`fold_down`](Self::fold_down).
    fn shift_halves(self, x: Self::Vector, bits: usize) -> [Self::Vector; 2];
    /// The elements `low + γ^64·high`.
    fn fold_down(self, low: Self::Vector, high: Self::Vector) -> Self::Vector;

    /// Zero, as a vector or as either kind of sum.
    #[inline(always)]
    fn zero<T: Pod>(self) -> T {
        T::zeroed()
    }

    /// Returns `x`, computed before any later load. A back end overrides this where the compiler
    /// would otherwise start all look-ups at once, and spill their results.
    #[inline(always)]
    fn settle(self, x: Self::Vector) -> Self::Vector {
        x
    }

    /// Hints that a line of the block that follows `block` in memory, if any does, will be used soon.
    #[inline(always)]
    fn prefetch_past(self, _block: &Block, _line: usize) {}

    /// In every lane, transposes the 16×16 bytes.
    #[inline(always)]
    fn transpose_bytes(self, v: [Self::Vector; 16]) -> [Self::Vector; 16] {
        shuffle(self, shuffle(self, shuffle(self, shuffle(self, v))))
    }

    /// Vector `part` of a line.
    #[inline(always)]
    fn load(self, line: &Line, part: usize) -> Self::Vector {
        bytemuck::pod_read_unaligned(&line.0[part * Self::BYTES..][..Self::BYTES])
    }

    /// Replaces vector `part` of a line.
    #[inline(always)]
    fn store(self, line: &mut Line, part: usize, x: Self::Vector) {
        bytemuck::cast_slice_mut(std::slice::from_mut(line))[part] = x;
    }

    /// As [`store`](Self::store), past the caches where that pays. Use a [`Sink`](super::Sink).
    ///
    /// # Safety
    /// This thread must end a [`Streams`](super::Streams) scope before any other access to the line.
    #[inline(always)]
    unsafe fn stream(self, line: &mut Line, part: usize, x: Self::Vector) {
        self.store(line, part, x);
    }

    /// The first elements of a table.
    #[inline(always)]
    fn read(self, table: &[F128]) -> Self::Vector {
        bytemuck::pod_read_unaligned(bytemuck::cast_slice(&table[..Self::ELEMENTS]))
    }

    /// Replaces the first elements of a table.
    #[inline(always)]
    fn write(self, table: &mut [F128], x: Self::Vector) {
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut table[..Self::ELEMENTS]);
        bytes.copy_from_slice(bytemuck::bytes_of(&x));
    }

    /// The products of the bytes.
    #[inline(always)]
    fn mul_bytes(self, x: Self::Vector, y: Self::Vector) -> Self::Vector {
        self.reduce_bytes(self.mul_add_bytes(self.zero(), x, y))
    }

    /// The products of the elements.
    #[inline(always)]
    fn mul(self, x: Self::Vector, y: Self::Vector) -> Self::Vector {
        self.reduce(self.mul_add(self.zero(), x, y))
    }

    /// The line through `at_zero` and `at_one`, at `r`.
    #[inline(always)]
    fn interpolate(
        self,
        at_zero: Self::Vector,
        at_one: Self::Vector,
        r: Self::Vector,
    ) -> Self::Vector {
        self.xor(at_zero, self.mul(self.xor(at_zero, at_one), r))
    }

    /// The sum of all elements of a sum.
    #[inline(always)]
    fn total(self, sum: Self::Wide) -> F128 {
        let mut elements = [F128::ZERO; 4];
        self.write(&mut elements, self.reduce(sum));
        elements[0] + elements[1] + elements[2] + elements[3]
    }

    /// The inner product, over the entries that both tables have.
    #[inline(always)]
    fn dot(self, u: &[F128], v: &[F128]) -> F128 {
        let len = u.len().min(v.len());
        let mut us = u[..len].chunks_exact(Self::ELEMENTS);
        let mut vs = v[..len].chunks_exact(Self::ELEMENTS);
        let (mut sum, mut rest) = (self.zero(), WideF128::default());
        for (u, v) in us.by_ref().zip(vs.by_ref()) {
            sum = self.mul_add(sum, self.read(u), self.read(v));
        }
        for (&u, &v) in us.remainder().iter().zip(vs.remainder()) {
            rest += u.mul_wide(v);
        }
        self.total(sum) + rest.reduce()
    }

    /// Multiplies every entry by `factor`.
    #[inline(always)]
    fn scale(self, table: &mut [F128], factor: F128) {
        let (mut chunks, factors) =
            (table.chunks_exact_mut(Self::ELEMENTS), self.broadcast(factor));
        for chunk in chunks.by_ref() {
            self.write(chunk, self.mul(self.read(chunk), factors));
        }
        for entry in chunks.into_remainder() {
            *entry *= factor;
        }
    }

    /// Adds `from` to `to`, over the entries that both tables have.
    #[inline(always)]
    fn add(self, to: &mut [F128], from: &[F128]) {
        let to: &mut [u64] = bytemuck::cast_slice_mut(to);
        for (to, from) in to.iter_mut().zip(bytemuck::cast_slice::<_, u64>(from)) {
            *to ^= from;
        }
    }

    /// Adds `factor * from` to `to`, over the entries that both tables have.
    #[inline(always)]
    fn add_scaled(self, to: &mut [F128], from: &[F128], factor: F128) {
        let (len, factors) = (to.len().min(from.len()), self.broadcast(factor));
        let mut tos = to[..len].chunks_exact_mut(Self::ELEMENTS);
        let mut froms = from[..len].chunks_exact(Self::ELEMENTS);
        for (to, from) in tos.by_ref().zip(froms.by_ref()) {
            self.write(to, self.xor(self.read(to), self.mul(self.read(from), factors)));
        }
        for (to, &from) in tos.into_remainder().iter_mut().zip(froms.remainder()) {
            *to += from * factor;
        }
    }
}
