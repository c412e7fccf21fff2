//! Records a straight-line program as *rows* `a·b + c = 0` on linear forms in the *columns*.
//!
//! | Operation | New columns | New rows |
//! |---|---|---|
//! | A sum; a product by a constant | | |
//! | A product `x·y` | A word `v` | `(x, y, v)` |
//! | A hint | A word | |
//! | Requiring `x = 0` where `e` is 1 | | `(e, x, 0)` |
//! | Splitting `x`, the first time | 128 words `b_i` | Each `(b_i, b_i, b_i)`, and `(x, 1, Σ γ^i·b_i)` |
//! | A compression | 16 *port columns* | `(x, 1, port)` for each of its seven input words |
//!
//! The first half of the columns are words. In the second half, compression `i` has the columns from
//! `16i` on: its seven input words, its two output words, and the tower reading of each word of its
//! block. Each is a fixed sum of the ports of a BLAKE3 instance, so it costs no word and no gate.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;

use flock_field::F128;

use crate::matrix::{Gate, Matrix};
use crate::rows::Sizes;

/// Word 0, which is 1.
const ONE: u32 = 0;

pub(crate) const PORT_COLUMNS: usize = 16;
pub(crate) const INPUT_WORDS: usize = 7;
/// The first port column that is a tower reading.
pub(crate) const TOWERS: usize = 9;
/// The input words that are a compression's block.
pub(crate) const BLOCK: Range<usize> = 2..6;
/// The rows with a public right side: the word 1, and the two words of the state's digest.
pub(crate) const PUBLIC_ROWS: usize = 3;

/// What a prover does next to run a program. Each step takes the next words, gates or port columns.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "prover"), expect(dead_code, reason = "only a prover runs a program"))]
pub(crate) enum Step {
    Hints(u32),
    Product(u32, u32),
    Bits(u32),
    Gates(u32),
    /// Its inputs are the next in the program's list.
    Compression,
}

/// A recorded program.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub(crate) matrix: Matrix,
    pub(crate) steps: Vec<Step>,
    /// The input wires of each compression.
    pub(crate) compressions: Vec<[u32; INPUT_WORDS]>,
}

/// A program being recorded. Past the size that it was meant for, only its counts make sense.
#[derive(Debug)]
pub(crate) struct Recorder(RefCell<State>);

#[derive(Debug, Default)]
struct State {
    program: Program,
    words: u32,
    /// The lowest bit of each wire that was split.
    bits: HashMap<u32, u32>,
    /// For each word that was in a block, the column of its tower reading. Column 0 is none.
    towers: Vec<u32>,
    /// Recent constants with their wires, by a hash. Few are different.
    recent: Vec<(F128, u32)>,
}

impl State {
    fn zero(&self) -> u32 {
        self.program.matrix.size.zero()
    }

    fn gate(&mut self, x: u32, y: u32, by: u32) -> u32 {
        match self.program.steps.last_mut() {
            Some(Step::Gates(count)) => *count += 1,
            _ => self.program.steps.push(Step::Gates(1)),
        }
        self.program.matrix.gates.push(Gate { x, y, by });
        self.zero() + self.program.matrix.gates.len() as u32
    }

    /// Takes so many words for `step`, and returns the first.
    fn words(&mut self, count: u32, step: Step) -> u32 {
        self.program.steps.push(step);
        self.words += count;
        self.words - count
    }

    fn scaled(&mut self, x: u32, factor: F128) -> u32 {
        self.program.matrix.constants.push(factor);
        self.gate(self.zero(), x, self.program.matrix.constants.len() as u32 - 1)
    }

    fn row(&mut self, [a, b, c]: [u32; 3]) {
        let sides = &mut self.program.matrix.sides;
        sides[0].push(a);
        sides[1].push(b);
        sides[2].push(c);
    }
}

impl Recorder {
    /// Starts a program that is meant to have these sizes, in the memory of an `earlier` one.
    pub(crate) fn new(sizes: Sizes, earlier: Program) -> Self {
        let Program { mut matrix, mut steps, mut compressions } = earlier;
        matrix.gates.clear();
        matrix.sides.iter_mut().for_each(Vec::clear);
        steps.clear();
        compressions.clear();
        // A table that grew would be copied. Room that is not used is never touched.
        matrix.gates.reserve(2 * sizes.words);
        matrix.sides[..3].iter_mut().for_each(|side| side.reserve(1 << sizes.log_rows));
        steps.reserve(2 * sizes.words);
        // Constant `i` is `γ^i`.
        matrix.constants = (0..128).map(|bit| F128::new(1 << bit)).collect();
        let Matrix { gates, constants, sides, .. } = matrix;
        let matrix = Matrix { gates, constants, sides, size: sizes.matrix(), ..Matrix::default() };
        let (zero, program) = (matrix.size.zero(), Program { matrix, steps, compressions });
        let recent = vec![(F128::ZERO, zero); 256];
        let mut state = State { program, words: 1, recent, ..State::default() };
        (0..PUBLIC_ROWS).for_each(|_| state.row([zero; 3]));
        Self(state.into())
    }

    pub(crate) fn constant(&self, value: F128) -> u32 {
        let (state, bits) = (&mut *self.0.borrow_mut(), value.bits());
        let place = ((bits ^ bits >> 64) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56;
        match state.recent[place as usize] {
            _ if bits < 2 => [state.zero(), ONE][bits as usize],
            (known, wire) if known == value => wire,
            _ => {
                let wire = state.scaled(ONE, value);
                state.recent[place as usize] = (value, wire);
                wire
            }
        }
    }

    pub(crate) fn hints(&self, count: usize) -> Range<u32> {
        let first = self.0.borrow_mut().words(count as u32, Step::Hints(count as u32));
        first..first + count as u32
    }

    pub(crate) fn sum(&self, x: u32, y: u32) -> u32 {
        self.0.borrow_mut().gate(x, y, 0)
    }

    pub(crate) fn scaled(&self, x: u32, factor: F128) -> u32 {
        if factor == F128::ONE { x } else { self.0.borrow_mut().scaled(x, factor) }
    }

    pub(crate) fn product(&self, x: u32, y: u32) -> u32 {
        let state = &mut self.0.borrow_mut();
        let product = state.words(1, Step::Product(x, y));
        state.row([x, y, product]);
        product
    }

    /// Requires `x·y = 0`.
    pub(crate) fn require(&self, x: u32, y: u32) {
        let state = &mut *self.0.borrow_mut();
        state.row([x, y, state.zero()]);
    }

    /// The wire of the lowest bit of `x`. Those of the others follow it.
    pub(crate) fn bits(&self, x: u32) -> u32 {
        let state = &mut *self.0.borrow_mut();
        if let Some(&lowest) = state.bits.get(&x) {
            return lowest;
        }
        let lowest = state.words(128, Step::Bits(x));
        (0..128).for_each(|bit| state.row([lowest + bit; 3]));
        let sum = (1..128).fold(lowest, |sum, bit| state.gate(sum, lowest + bit, bit));
        state.row([x, ONE, sum]);
        state.bits.insert(x, lowest);
        lowest
    }

    /// One BLAKE3 compression of a chaining value, a block, and a word with the counter, the length
    /// and the flags.
    pub(crate) fn compress(&self, inputs: [u32; INPUT_WORDS]) -> [u32; 2] {
        let state = &mut *self.0.borrow_mut();
        let first = state.zero() / 2 + (PORT_COLUMNS * state.program.compressions.len()) as u32;
        state.program.compressions.push(inputs);
        state.program.steps.push(Step::Compression);
        inputs.iter().zip(first..).for_each(|(&input, port)| state.row([input, ONE, port]));
        state.towers.resize(state.words as usize, 0);
        for (&word, column) in inputs[BLOCK].iter().zip(first + TOWERS as u32..) {
            state.towers.get_mut(word as usize).into_iter().for_each(|tower| *tower = column);
        }
        [0, 1].map(|output| first + INPUT_WORDS as u32 + output)
    }

    /// # Panics
    /// Unless `x` is a word that was in some block.
    pub(crate) fn tower(&self, x: u32) -> u32 {
        let column = self.0.borrow().towers.get(x as usize).copied();
        column.filter(|&column| column != 0).expect("a word that was hashed")
    }

    /// The program whose public words are 1 and the `digest`, and the sizes that it needs.
    pub(crate) fn finish(&self, digest: [u32; 2]) -> (Program, Sizes) {
        let State { mut program, words, .. } = self.0.take();
        let (matrix, compressions) = (&mut program.matrix, program.compressions.len());
        matrix.sides[2][..PUBLIC_ROWS].copy_from_slice(&[ONE, digest[0], digest[1]]);
        matrix.used = [words as usize, PORT_COLUMNS * compressions];
        let sizes = Sizes::holding(compressions, words as usize, matrix.sides[0].len());
        (program, sizes)
    }
}
