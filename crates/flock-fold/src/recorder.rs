//! Records a straight-line program as *rows* `a·b + c = 0` on linear forms in the *columns*.
//!
//! | Operation | New columns | New rows |
//! |---|---|---|
//! | A sum; a product by a constant | | |
//! | A product `x·y` | A word `v` | `(x, y, v)` |
//! | A hint | A word | |
//! | Requiring `x = 0` where `e` is 1 | | `(e, x, 0)` |
//! | Splitting `x`, the first time | 128 words `b_i` | Each `(b_i, b_i, b_i)`, and `(0, 0, x + Σ γ^i·b_i)` |
//! | A compression | 16 *port columns* | `(0, 0, x + port)` for each of its seven input words |
//!
//! The first half of the columns are words. In the second half, compression `i` has the columns from
//! `16i` on: its seven input words, its two output words, and the tower reading of each word of its
//! block. Each is a fixed sum of the ports of a BLAKE3 instance, so it costs no word and no gate.

use std::cell::RefCell;
use std::collections::HashMap;

use flock_field::F128;

use crate::matrix::{Gate, Matrix, Size};
use crate::rows::Sizes;

/// The wire that is 0, and the one that is word 0, which is 1.
const ZERO: u32 = 0;
const ONE: u32 = 1;

pub(crate) const PORT_COLUMNS: usize = 16;
pub(crate) const INPUT_WORDS: usize = 7;
/// The first port column that is a tower reading.
pub(crate) const TOWERS: usize = 9;
/// The input words that are a compression's block.
pub(crate) const BLOCK: std::ops::Range<usize> = 2..6;
/// The rows with a public right side: the word 1, and the two words of the state's digest.
pub(crate) const PUBLIC_ROWS: usize = 3;

/// Where the column of the next [`Gate::Column`] gets its value.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "prover"), expect(dead_code, reason = "only a prover runs a program"))]
pub(crate) enum Source {
    One,
    Hint,
    Product(u32, u32),
    Bit(u32, u8),
    /// The first port column of a compression, whose inputs are the next in the program's list.
    Compression,
    /// A later one.
    Port,
}

/// A recorded program.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub(crate) matrix: Matrix,
    pub(crate) sources: Vec<Source>,
    /// The input wires of each compression.
    pub(crate) compressions: Vec<[u32; INPUT_WORDS]>,
    pub(crate) words: usize,
}

/// A program being recorded.
#[derive(Debug)]
pub(crate) struct Recorder(RefCell<State>);

#[derive(Debug, Default)]
struct State {
    program: Program,
    /// The wire of the lowest bit of each wire that was split.
    bits: HashMap<u32, u32>,
    /// For each wire that was in a block, the column of its tower reading. Column 0 is none.
    towers: Vec<u32>,
}

impl State {
    fn gate(&mut self, gate: Gate) -> u32 {
        self.program.matrix.gates.push(gate);
        self.program.matrix.gates.len() as u32 - 1
    }

    fn column(&mut self, column: usize, source: Source) -> u32 {
        self.program.sources.push(source);
        self.gate(Gate::Column(column as u32))
    }

    fn word(&mut self, source: Source) -> u32 {
        self.program.words += 1;
        self.column(self.program.words - 1, source)
    }

    fn scaled(&mut self, x: u32, factor: F128) -> u32 {
        self.program.matrix.constants.push(factor);
        self.gate(Gate::Scaled(x, self.program.matrix.constants.len() as u32 - 1))
    }

    fn row(&mut self, row: [u32; 3]) {
        self.program.matrix.sides.iter_mut().zip(row).for_each(|(side, wire)| side.push(wire));
    }

    fn equate(&mut self, x: u32, y: u32) {
        let sum = self.gate(Gate::Sum(x, y));
        self.row([ZERO, ZERO, sum]);
    }
}

impl Recorder {
    /// Starts a program that is meant to have these sizes.
    pub(crate) fn new(size: Size) -> Self {
        let mut state = State::default();
        state.program.matrix.size = size;
        state.gate(Gate::Zero);
        state.word(Source::One);
        (0..PUBLIC_ROWS).for_each(|_| state.row([ZERO; 3]));
        Self(state.into())
    }

    pub(crate) fn constant(&self, value: F128) -> u32 {
        if value == F128::ZERO { ZERO } else { self.scaled(ONE, value) }
    }

    pub(crate) fn hint(&self) -> u32 {
        self.0.borrow_mut().word(Source::Hint)
    }

    pub(crate) fn sum(&self, x: u32, y: u32) -> u32 {
        self.0.borrow_mut().gate(Gate::Sum(x, y))
    }

    pub(crate) fn scaled(&self, x: u32, factor: F128) -> u32 {
        if factor == F128::ONE { x } else { self.0.borrow_mut().scaled(x, factor) }
    }

    pub(crate) fn product(&self, x: u32, y: u32) -> u32 {
        let state = &mut self.0.borrow_mut();
        let product = state.word(Source::Product(x, y));
        state.row([x, y, product]);
        product
    }

    /// Requires `x·y = 0`.
    pub(crate) fn require(&self, x: u32, y: u32) {
        self.0.borrow_mut().row([x, y, ZERO]);
    }

    /// The wire of the lowest bit of `x`. Those of the others follow it.
    pub(crate) fn bits(&self, x: u32) -> u32 {
        let state = &mut *self.0.borrow_mut();
        if let Some(&lowest) = state.bits.get(&x) {
            return lowest;
        }
        let bits: [u32; 128] = std::array::from_fn(|bit| state.word(Source::Bit(x, bit as u8)));
        let mut sum = ZERO;
        for (index, &bit) in bits.iter().enumerate() {
            state.row([bit; 3]);
            let term = state.scaled(bit, F128::new(1 << index));
            sum = state.gate(Gate::Sum(sum, term));
        }
        state.equate(x, sum);
        state.bits.insert(x, bits[0]);
        bits[0]
    }

    /// One BLAKE3 compression of a chaining value, a block, and a word with the counter, the length
    /// and the flags.
    pub(crate) fn compress(&self, inputs: [u32; INPUT_WORDS]) -> [u32; 2] {
        let state = &mut *self.0.borrow_mut();
        let half = 1 << (state.program.matrix.size.log_columns - 1);
        let first = half + PORT_COLUMNS * state.program.compressions.len();
        state.program.compressions.push(inputs);
        for (index, &input) in inputs.iter().enumerate() {
            let port = state
                .column(first + index, if index == 0 { Source::Compression } else { Source::Port });
            state.equate(input, port);
        }
        state.towers.resize(state.program.matrix.gates.len(), 0);
        for (&word, column) in inputs[BLOCK].iter().zip(first + TOWERS..) {
            state.towers[word as usize] = column as u32;
        }
        [0, 1].map(|output| state.column(first + INPUT_WORDS + output, Source::Port))
    }

    /// # Panics
    /// Unless `x` was a word of some block.
    pub(crate) fn tower(&self, x: u32) -> u32 {
        let state = &mut self.0.borrow_mut();
        let column = state.towers.get(x as usize).copied().filter(|&column| column != 0);
        state.column(column.expect("a word that was hashed") as usize, Source::Port)
    }

    /// The program whose public words are 1 and the `digest`, and the sizes that it needs.
    pub(crate) fn finish(&self, digest: [u32; 2]) -> (Program, Sizes) {
        let mut program = self.0.take().program;
        program.matrix.sides[2][..PUBLIC_ROWS].copy_from_slice(&[ONE, digest[0], digest[1]]);
        let sizes = Sizes::holding(
            program.compressions.len(),
            program.words,
            program.matrix.sides[0].len(),
        );
        (program, sizes)
    }
}
