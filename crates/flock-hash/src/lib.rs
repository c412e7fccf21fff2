#![doc = include_str!("../README.md")]

/// Repeats a block with `$index` bound to each value, so that indices into state are constants.
macro_rules! unroll {
    ($index:ident in [$($value:literal)*] $body:block) => {
        $({
            let $index: usize = $value;
            $body
        })*
    };
}

mod blake3;
mod engine;
mod grind;
mod hasher;
mod kind;
mod prefetch;
mod select;
mod sha256;
mod sieve;
mod simd;
#[cfg(test)]
mod tests;
mod words;

pub use grind::grind_keyed;
pub use hasher::Hasher;
pub use kind::{Digest, HashKind, UnknownHash};
