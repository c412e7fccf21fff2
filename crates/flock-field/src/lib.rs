#![doc = include_str!("../README.md")]

mod arena;
mod backend;
mod bit_matrix;
mod block;
mod engine;
mod f128;
mod f8;
mod multilinear;
mod narrow;
// The kernels' toolkit, with its two macros, changes with the kernels. It is for the sibling crates.
#[doc(hidden)]
pub mod simd;
mod tables;
pub mod tower;

pub use backend::{Backend, BackendError, BackendKind};
pub use bit_matrix::{BitMatrix, ByteTable};
pub use block::{Block, Line};
pub use engine::{Buffer, Engine};
pub use f8::{F8, WideF8};
pub use f128::{F128, WideF128};
pub use multilinear::{SplitEq, dot, eq, eq_at, eq_table, log2_ceil};

/// Implements a binary field's operators from its inherent `product`.
macro_rules! field_operators {
    ($field:ident) => {
        #[allow(clippy::suspicious_arithmetic_impl, reason = "addition is XOR")]
        impl std::ops::Add for $field {
            type Output = Self;
            #[inline(always)]
            fn add(self, other: Self) -> Self {
                Self(self.0 ^ other.0)
            }
        }

        impl std::ops::Mul for $field {
            type Output = Self;
            #[inline(always)]
            fn mul(self, other: Self) -> Self {
                self.product(other)
            }
        }

        impl std::ops::AddAssign for $field {
            #[inline(always)]
            fn add_assign(&mut self, other: Self) {
                *self = *self + other;
            }
        }

        impl std::ops::MulAssign for $field {
            #[inline(always)]
            fn mul_assign(&mut self, other: Self) {
                *self = *self * other;
            }
        }

        impl std::iter::Sum for $field {
            fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
                terms.fold(Self::ZERO, |sum, term| sum + term)
            }
        }

        impl std::iter::Product for $field {
            fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
                factors.fold(Self::ONE, |product, factor| product * factor)
            }
        }

        // SAFETY: a transparent wrapper of an integer, for which every bit pattern is valid.
        unsafe impl bytemuck::Zeroable for $field {}
        // SAFETY: as above, and it has no padding.
        unsafe impl bytemuck::Pod for $field {}
    };
}
use field_operators;

#[cfg(target_endian = "big")]
compile_error!("field elements are stored as their little-endian bytes");
