//! The built-in circuits, each also a gadget for circuits of one's own.

pub mod blake3;
pub mod keccak;
mod sha2;
pub mod sha256;
pub mod sha512;

use std::array;

use flock_r1cs::{Wire, Word};

/// Cuts `wires` into `M` little-endian words.
fn split<const N: usize, const M: usize>(wires: &[Wire]) -> [Word<N>; M] {
    array::from_fn(|i| Word::from_wires(&wires[N * i..]))
}

/// The inverse of [`split`].
fn join<const N: usize, const BITS: usize>(words: &[Word<N>]) -> [Wire; BITS] {
    array::from_fn(|i| words[i / N].wires()[i % N])
}
