//! Write a kernel once, against [`Simd`], and run it on every back end.
//!
//! [`dispatch!`](crate::dispatch) turns a [`Backend`] into a value of its own type, and
//! [`kernel!`](crate::kernel) compiles a block with that type's instructions. Everything that the
//! block calls must be `#[inline(always)]`. A closure does not inherit the instructions, so each
//! parallel task enters the kernel for itself.
//!
//! ```
//! use flock_field::{Backend, Line, dispatch, kernel, simd::Simd};
//!
//! #[inline(always)]
//! fn square<S: Simd>(s: S, line: &mut Line) {
//!     for part in 0..S::PARTS {
//!         let bytes = s.load(line, part);
//!         s.store(line, part, s.mul_bytes(bytes, bytes));
//!     }
//! }
//!
//! let mut line = Line([3; 64]);
//! dispatch!(Backend::detect(), s => kernel!(s, square(s, &mut line)));
//! assert_eq!(line, Line([5; 64]));
//! ```

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod linear_map;
#[cfg(target_arch = "aarch64")]
mod neon;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod nibbles;
mod portable;
#[cfg(target_arch = "x86_64")]
mod quadratic;
mod stream;
mod transpose;
mod vector;

pub use linear_map::LinearMap;
pub use stream::{Sink, Streams};
pub use transpose::{
    slice_bytes, slice_elements, slice_runs, transpose_bits, transpose_bytes, unslice_bytes,
    unslice_elements, unslice_part,
};
pub use vector::Simd;

use crate::Backend;

/// A back end as a value of its own type.
#[derive(Clone, Copy, Debug)]
pub enum Token {
    Portable(portable::Portable),
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
    #[cfg(target_arch = "aarch64")]
    Neon(neon::Neon),
}

impl From<Backend> for Token {
    #[inline]
    fn from(backend: Backend) -> Self {
        // The only place where these values are made: a `Backend` proves the instructions exist.
        match backend.kind() {
            #[cfg(target_arch = "x86_64")]
            crate::BackendKind::Avx2 => Self::Avx2(avx2::Avx2(())),
            #[cfg(target_arch = "x86_64")]
            crate::BackendKind::Avx512 => Self::Avx512(avx512::Avx512(())),
            #[cfg(target_arch = "aarch64")]
            crate::BackendKind::Neon => Self::Neon(neon::Neon(())),
            _ => Self::Portable(portable::Portable),
        }
    }
}

/// Evaluates an expression with `s` bound to a back end's [`Simd`](crate::simd::Simd) value.
///
/// Where elements are multiplied, write `wide` before the back end. That compiles the expression once
/// more, for AVX2 with VPCLMULQDQ.
#[macro_export]
#[doc(hidden)]
macro_rules! dispatch {
    (wide $backend:expr, $s:ident => $body:expr) => {
        $crate::dispatch!(@ $backend, $s => $body, match $s.widen() {
            Some($s) => $body,
            None => $body,
        })
    };
    ($backend:expr, $s:ident => $body:expr) => {
        $crate::dispatch!(@ $backend, $s => $body, $body)
    };
    (@ $backend:expr, $s:ident => $body:expr, $avx2:expr) => {
        match $crate::simd::Token::from($backend) {
            $crate::simd::Token::Portable($s) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Token::Avx2($s) => $avx2,
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Token::Avx512($s) => $body,
            #[cfg(target_arch = "aarch64")]
            $crate::simd::Token::Neon($s) => $body,
        }
    };
}

/// Compiles an expression with the instructions of the [`Simd`](crate::simd::Simd) value `s`.
#[macro_export]
#[doc(hidden)]
macro_rules! kernel {
    ($s:expr, $body:expr) => {
        $crate::simd::Simd::enter(
            $s,
            #[inline(always)]
            || $body,
        )
    };
}

/// The low, middle and high 128-bit parts of a carry-less product, if an instruction gives them.
#[inline]
pub(crate) fn hardware_product(a: u128, b: u128) -> Option<[u128; 3]> {
    #[cfg(target_arch = "x86_64")]
    if std::arch::is_x86_feature_detected!("pclmulqdq") {
        // SAFETY: the instruction was just detected.
        return Some(unsafe { avx2::carryless_product(a, b) });
    }
    #[cfg(target_arch = "aarch64")]
    if std::arch::is_aarch64_feature_detected!("aes") {
        // SAFETY: the instruction was just detected.
        return Some(unsafe { neon::carryless_product(a, b) });
    }
    let _ = (a, b);
    None
}

/// Defines the table of multiplications by each element of GF(2^8), for a matrix format.
macro_rules! multipliers {
    ($matrix:ty, $prepare:path) => {
        static MULTIPLIERS: [$matrix; 256] = {
            let (mut table, mut i) = ([$prepare(0); 256], 0);
            while i < 256 {
                table[i] = $prepare($crate::F8::new(i as u8).columns());
                i += 1;
            }
            table
        };
    };
}
use multipliers;
