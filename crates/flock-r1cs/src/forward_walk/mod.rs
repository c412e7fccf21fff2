//! The forward walk: the circuit on a tile of 512 instances, one cache line to a wire.
//!
//! A circuit is compiled once. Gates fuse into three kinds of operation, these are ordered into long
//! runs of one kind with independent work side by side, and wires share a small set of slots.

mod adders;
mod fuse;
mod outputs;
mod records;
mod schedule;
#[cfg(test)]
mod tests;

use flock_field::simd::Simd;
use flock_field::{Buffer, Engine, Line, kernel};
use flock_sumcheck::TILE;
use flock_sumcheck::zerocheck::WINDOW;
pub(crate) use outputs::evaluate;
pub(crate) use records::{Records, slice_word};

use crate::{Circuit, Wire};

/// `to = x ^ y ^ z`. Here and below, a wire is the offset in bytes of its slot.
#[derive(Clone, Copy, Debug)]
struct Sum {
    to: u32,
    terms: [u32; 3],
}

/// Row `row` of the window is `a = a0 ^ a1` and `b = b0 ^ b1`, and `to = (a & b) ^ addend`.
#[derive(Clone, Copy, Debug)]
struct Product {
    to: u32,
    a: [u32; 2],
    b: [u32; 2],
    addend: u32,
    row: u32,
}

/// A full adder. Row `row` of the window is `a = x ^ c` and `b = y ^ c`.
#[derive(Clone, Copy, Debug)]
struct Adder {
    carry: u32,
    sum: u32,
    terms: [u32; 3],
    row: u32,
}

/// A compiled circuit. Slots 0 and 1 hold the constants, and the inputs start in the next ones.
///
/// Every offset in it is that of a slot below `slots`, and every row is below [`WINDOW`].
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    slots: usize,
    windows: Vec<Operations>,
    outputs: Vec<u32>,
}

/// The operations of one window.
#[derive(Clone, Debug, Default)]
struct Operations {
    /// How many sums, products and adders to run, by turns.
    runs: Vec<[usize; 3]>,
    sums: Vec<Sum>,
    products: Vec<Product>,
    adders: Vec<Adder>,
}

/// What a walk keeps of each row.
pub(crate) trait Row: bytemuck::Pod {
    fn set<S: Simd>(&mut self, s: S, part: usize, a: S::Vector, b: S::Vector);
}

/// The cell.
impl Row for Line {
    #[inline(always)]
    fn set<S: Simd>(&mut self, s: S, part: usize, a: S::Vector, b: S::Vector) {
        s.store(self, part, s.and(a, b));
    }
}

/// Both factors.
impl Row for [Line; 2] {
    #[inline(always)]
    fn set<S: Simd>(&mut self, s: S, part: usize, a: S::Vector, b: S::Vector) {
        s.store(&mut self[0], part, a);
        s.store(&mut self[1], part, b);
    }
}

/// Runs a circuit on one tile after another.
pub(crate) struct Walker<'a, R> {
    program: &'a Program,
    slots: Buffer<Line>,
    window: Box<[R; WINDOW]>,
}

impl<'a, R: Row> Walker<'a, R> {
    pub(crate) fn new(engine: &Engine, circuit: &'a Circuit) -> Self {
        let program = circuit.program();
        Self { program, slots: engine.take(program.slots), window: bytemuck::zeroed_box() }
    }

    /// Runs `tile` of the `count` instances, and calls `visit` with each window and its index.
    pub(crate) fn walk<S: Simd>(
        &mut self,
        s: S,
        (inputs, count): (Records, usize),
        tile: usize,
        mut visit: impl FnMut(usize, &[R; WINDOW]),
    ) {
        let live = count - tile * TILE;
        let blocks = |byte: usize| live.saturating_sub(byte).div_ceil(64).min(8);
        self.slots[Wire::ZERO.index()] = Line::ZERO;
        self.slots[Wire::ONE.index()] =
            Line(std::array::from_fn(|byte| ((1 << blocks(byte)) - 1u16) as u8));
        let words = self.slots[Wire::FIRST_INPUT..].as_chunks_mut().0;
        for (word, wires) in words[..inputs.words()].iter_mut().enumerate() {
            inputs.load_wires(s, tile, word, wires);
        }

        for (index, operations) in self.program.windows.iter().enumerate() {
            let rows = operations.products.len() + operations.adders.len();
            bytemuck::fill_zeroes(&mut self.window[rows..]);
            let (slots, window) = (&mut self.slots[..self.program.slots], &mut *self.window);
            // SAFETY: the operations are the program's, and `slots` has its length.
            kernel!(s, unsafe { operations.run(s, slots, window) });
            visit(index, &self.window);
        }
    }

    /// The wires of 128 outputs after a walk, with zeros past the last.
    fn outputs(&self, word: usize, wires: &mut [Line; 128]) {
        for (i, wire) in wires.iter_mut().enumerate() {
            *wire = self.slots
                [self.program.outputs.get(128 * word + i).map_or(0, |&slot| slot as usize)];
        }
    }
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
    unsafe fn run<S: Simd, R: Row>(&self, s: S, slots: &mut [Line], window: &mut [R; WINDOW]) {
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
                    let result = s.xor(s.and(a, b), s.load(slot!(addend), part));
                    s.store(slot!(to), part, result);
                    window[row as usize % WINDOW].set(s, part, a, b);
                }
            }
            for &Adder { carry, sum, terms: [x, y, c], row } in
                adders.split_off(..run[2]).unwrap_or_default()
            {
                for part in 0..S::PARTS {
                    let (y, c) = (s.load(slot!(y), part), s.load(slot!(c), part));
                    let (a, b) = (s.xor(s.load(slot!(x), part), c), s.xor(y, c));
                    s.store(slot!(carry), part, s.xor(s.and(a, b), c));
                    s.store(slot!(sum), part, s.xor(a, y));
                    window[row as usize % WINDOW].set(s, part, a, b);
                }
            }
        }
    }
}
