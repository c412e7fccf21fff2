//! Runs a compiled circuit, one word of cells at a time.

use flock_field::simd::Simd;
use flock_field::{Buffer, Engine, Line, kernel};
use flock_sumcheck::TILE;

use super::{Order, Program, Records, Rows};
use crate::{Circuit, Wire};

/// Runs a circuit on one tile after another.
pub(crate) struct Walker<'a> {
    program: &'a Program,
    slots: Buffer<Line>,
    /// The next word.
    word: usize,
}

impl<'a> Walker<'a> {
    pub(crate) fn new(engine: &Engine, circuit: &'a Circuit) -> Self {
        let program = circuit.program(engine);
        Self { program, slots: engine.take(program.slots), word: 0 }
    }

    /// The words in a whole walk.
    pub(crate) fn words(&self) -> usize {
        self.program.halves.len() / 2
    }

    /// Starts on `tile` of the `count` instances.
    pub(crate) fn start<S: Simd>(
        &mut self,
        s: S,
        order: Order,
        (inputs, count): (Records, usize),
        tile: usize,
    ) {
        self.start_without_inputs(order.mask(count - tile * TILE));
        let words = self.slots[Wire::FIRST_INPUT..].as_chunks_mut().0;
        inputs.load_wires(s, order, (tile, 0), &mut words[..inputs.words()]);
    }

    /// Starts a walk whose cells are [given](Rows::given), with `one` on wire 1.
    pub(crate) fn start_without_inputs(&mut self, one: Line) {
        self.slots[Wire::ZERO.index()] = Line::ZERO;
        self.slots[Wire::ONE.index()] = one;
        self.word = 0;
    }

    /// Walks through the next 128 cells. Rows past the circuit's last are zero.
    pub(crate) fn next_word<S: Simd, R: Rows<S>>(&mut self, s: S, rows: R) {
        let (program, index) = (self.program, self.word);
        self.word += 1;
        let [inputs, cells] =
            [program.inputs, program.cells].map(|end| end.saturating_sub(128 * index).min(128));

        let slots = &mut *self.slots;
        let with_inputs = R::ALL_INPUTS || (inputs > 0 && slots[Wire::ONE.index()] != Line::ZERO);
        kernel!(s, {
            // A copy of its own lets the compiler keep the references in registers.
            let mut rows = rows;
            if cells < 128 {
                rows.clear(s, cells);
            }
            // The range keeps the compiler from writing the loop out twice.
            for half in (2 * index..program.halves.len()).take(2) {
                // An input's row is `input·1 = input`.
                for row in 64 * (half % 2)..inputs.min(64 * (half % 2) + 64) {
                    let slot = Wire::FIRST_INPUT + 128 * index + row;
                    if let Some(cells) = rows.given() {
                        slots[slot] = cells[row];
                    }
                    for part in 0..if with_inputs { S::PARTS } else { 0 } {
                        let one = s.load(&slots[Wire::ONE.index()], part);
                        rows.cell(s, row, part, s.load(&slots[slot], part), one);
                    }
                }
                program.run(s, half, slots, &mut rows);
                rows.end_half(s);
            }
        });
    }

    /// The wires of 128 outputs after a whole walk, with zeros past the last.
    pub(super) fn outputs(&self, word: usize, wires: &mut [Line; 128]) {
        for (i, wire) in wires.iter_mut().enumerate() {
            *wire = self.slots
                [self.program.outputs.get(128 * word + i).map_or(0, |&slot| slot as usize)];
        }
    }
}
