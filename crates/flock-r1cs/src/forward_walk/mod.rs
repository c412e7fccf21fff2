//! The forward walk: the circuit on a tile of 512 instances, one cache line to a wire.
//!
//! A circuit is compiled once. Gates fuse into two kinds of operation, these are ordered into long
//! runs of one kind with independent work side by side, and wires share a small set of slots.

mod fuse;
mod records;
mod schedule;

use flock_field::simd::Simd;
use flock_field::{Buffer, Engine, Line, kernel};
use flock_sumcheck::TILE;
use flock_sumcheck::zerocheck::WINDOW;
pub(crate) use records::{Records, slice_word};

use crate::{Circuit, Wire};

/// `to = x ^ y ^ z`. Here and in [`Cell`], every index is a slot.
#[derive(Clone, Copy, Debug)]
struct Sum {
    to: u32,
    terms: [u32; 3],
}

/// Row `row` of the window is `a = a0 ^ a1` and `b = b0 ^ b1`, and `to = (a & b) ^ addend`.
#[derive(Clone, Copy, Debug)]
struct Cell {
    to: u32,
    a: [u32; 2],
    b: [u32; 2],
    addend: u32,
    row: u32,
}

/// A compiled circuit. Slots 0 and 1 hold the constants, and the inputs start in the next ones.
///
/// Every slot index in it is below `slots`, and every row below [`WINDOW`].
#[derive(Clone, Debug)]
pub(crate) struct Program {
    slots: usize,
    sums: Vec<Sum>,
    cells: Vec<Cell>,
    /// For each window, how many sums and then how many cells to run, by turns.
    windows: Vec<Vec<[u32; 2]>>,
    outputs: Vec<u32>,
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

        let (mut sums, mut cells) = (&self.program.sums[..], &self.program.cells[..]);
        for (index, runs) in self.program.windows.iter().enumerate() {
            bytemuck::fill_zeroes(&mut self.window[cells.len().min(WINDOW)..]);
            let (slots, window) = (&mut self.slots[..self.program.slots], &mut *self.window);
            // SAFETY: the operations are the program's, and `slots` has its length.
            kernel!(s, unsafe { run(s, runs, &mut sums, &mut cells, slots, window) });
            visit(index, &self.window);
        }
    }

    /// The wires of 128 outputs after a walk, with zeros past the last.
    pub(crate) fn outputs(&self, word: usize, wires: &mut [Line; 128]) {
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

/// Runs one window's operations, taking them off the front of `sums` and `cells`.
///
/// # Safety
/// Every slot that the operations name must be in `slots`.
#[inline(always)]
unsafe fn run<S: Simd, R: Row>(
    s: S,
    runs: &[[u32; 2]],
    sums: &mut &[Sum],
    cells: &mut &[Cell],
    slots: &mut [Line],
    window: &mut [R; WINDOW],
) {
    macro_rules! slot {
        ($index:expr) => {
            // SAFETY: the caller's promise.
            unsafe { slots.get_unchecked_mut($index as usize) }
        };
    }
    for &[sum_count, cell_count] in runs {
        for &Sum { to, terms: [x, y, z] } in
            sums.split_off(..sum_count as usize).unwrap_or_default()
        {
            for part in 0..S::PARTS {
                let sum = s.xor(
                    s.xor(s.load(slot!(x), part), s.load(slot!(y), part)),
                    s.load(slot!(z), part),
                );
                s.store(slot!(to), part, sum);
            }
        }
        for &Cell { to, a, b, addend, row } in
            cells.split_off(..cell_count as usize).unwrap_or_default()
        {
            for part in 0..S::PARTS {
                let a = s.xor(s.load(slot!(a[0]), part), s.load(slot!(a[1]), part));
                let b = s.xor(s.load(slot!(b[0]), part), s.load(slot!(b[1]), part));
                let result = s.xor(s.and(a, b), s.load(slot!(addend), part));
                s.store(slot!(to), part, result);
                window[row as usize % WINDOW].set(s, part, a, b);
            }
        }
    }
}
