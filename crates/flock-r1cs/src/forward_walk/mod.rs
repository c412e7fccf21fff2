//! The forward walk: the circuit on a tile of 512 instances, one cache line to a wire.
//!
//! A circuit is compiled once. Gates fuse into three kinds of operation, these are ordered into long
//! runs of one kind with independent work side by side, and wires share a small set of slots.

mod adders;
mod fuse;
mod outputs;
mod records;
mod rows;
mod schedule;
#[cfg(test)]
mod tests;
mod walker;

use flock_field::Line;
use flock_field::simd::Simd;
pub(crate) use outputs::evaluate;
pub(crate) use records::{Order, Records, slice_word};
pub(crate) use rows::Folded;
use rows::Rows;
pub(crate) use walker::Walker;

use crate::Circuit;

/// `to = x ^ y ^ z`. Here and below, a wire is the offset in bytes of its slot.
#[derive(Clone, Copy, Debug)]
struct Sum {
    to: u32,
    terms: [u32; 3],
}

/// Row `row` of the word is `a = a0 ^ a1` and `b = b0 ^ b1`, and `to = (a & b) ^ addend`.
#[derive(Clone, Copy, Debug)]
struct Product {
    to: u32,
    a: [u32; 2],
    b: [u32; 2],
    addend: u32,
    row: u32,
}

/// A full adder. Row `row` of the word is `a = x ^ c` and `b = y ^ c`.
#[derive(Clone, Copy, Debug)]
struct Adder {
    carry: u32,
    sum: u32,
    terms: [u32; 3],
    row: u32,
}

/// A compiled circuit. Slots 0 and 1 hold the constants, and the inputs start in the next ones.
///
/// Every offset in it is that of a slot below `slots`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    slots: usize,
    inputs: usize,
    words: Vec<Operations>,
    outputs: Vec<u32>,
}

/// The operations for the AND gates of one word.
#[derive(Clone, Debug, Default)]
struct Operations {
    /// How many sums, products and adders to run, by turns.
    runs: Vec<[usize; 3]>,
    sums: Vec<Sum>,
    products: Vec<Product>,
    adders: Vec<Adder>,
}

impl Circuit {
    fn program(&self) -> &Program {
        self.program.get_or_init(|| schedule::schedule(self, fuse::fuse(self)))
    }
}

impl Operations {
    /// # Safety
    /// Every offset that the operations name must be that of a line in `slots`.
    #[inline(always)]
    unsafe fn run<S: Simd, R: Rows>(&self, s: S, slots: &mut [Line], rows: &mut R) {
        let slots = slots.as_mut_ptr();
        macro_rules! slot {
            ($offset:expr) => {
                // SAFETY: the caller's promise. Each reference ends before the next is made.
                unsafe { &mut *slots.byte_add($offset as usize) }
            };
        }
        let (mut sums, mut products, mut adders) =
            (&self.sums[..], &self.products[..], &self.adders[..]);
        for run in &self.runs {
            for &Sum { to, terms: [x, y, z] } in sums.split_off(..run[0]).unwrap_or_default() {
                for part in 0..S::PARTS {
                    let sum = s.xor(s.load(slot!(x), part), s.load(slot!(y), part));
                    let sum = s.xor(sum, s.load(slot!(z), part));
                    s.store(slot!(to), part, sum);
                }
            }
            for &Product { to, a, b, addend, row } in
                products.split_off(..run[1]).unwrap_or_default()
            {
                for part in 0..S::PARTS {
                    let a = s.xor(s.load(slot!(a[0]), part), s.load(slot!(a[1]), part));
                    let b = s.xor(s.load(slot!(b[0]), part), s.load(slot!(b[1]), part));
                    let cell = rows.cell(s, row as usize % 128, part, a, b);
                    let result = s.xor(cell, s.load(slot!(addend), part));
                    s.store(slot!(to), part, result);
                }
            }
            for &Adder { carry, sum, terms: [x, y, c], row } in
                adders.split_off(..run[2]).unwrap_or_default()
            {
                for part in 0..S::PARTS {
                    let (y, c) = (s.load(slot!(y), part), s.load(slot!(c), part));
                    let (a, b) = (s.xor(s.load(slot!(x), part), c), s.xor(y, c));
                    let cell = rows.cell(s, row as usize % 128, part, a, b);
                    s.store(slot!(carry), part, s.xor(cell, c));
                    s.store(slot!(sum), part, s.xor(a, y));
                }
            }
        }
    }
}
