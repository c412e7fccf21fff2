//! The witness, as the two zerochecks' provers ask for it.

use std::ops::Range;

use flock_field::simd::Sink;
use flock_field::{F128, Line, dispatch};
use flock_sumcheck::instance_first::{Batch, Cells, Factors, Walk};
use flock_sumcheck::zerocheck::{Rows, Window};

use crate::Witness;
use crate::forward_walk::{Folded, Kept, Order, Products, Walker};

impl Rows for Witness<'_> {
    fn walk(&self, tiles: Range<usize>, visit: &mut dyn FnMut(usize, usize, &Window)) {
        let mut walker = Walker::new(self.engine(), self.relation().circuit());
        let mut window: Box<Window> = bytemuck::zeroed_box();
        for tile in tiles {
            dispatch!(self.engine().backend(), s => {
                walker.start(s, Order::Blocks, self.batch(), tile);
                for index in 0..walker.words().div_ceil(4) {
                    for word in window.as_chunks_mut::<128>().0 {
                        walker.next_word(s, word);
                    }
                    visit(tile, index, &window);
                }
            });
        }
    }
}

impl Batch for Witness<'_> {
    fn inputs(&self) -> usize {
        self.relation().circuit().input_bits()
    }

    fn walk(&self) -> Box<dyn Walk + '_> {
        Box::new(WitnessWalk {
            witness: self,
            walker: Walker::new(self.engine(), self.relation().circuit()),
        })
    }
}

struct WitnessWalk<'a> {
    witness: &'a Witness<'a>,
    walker: Walker<'a>,
}

impl Walk for WitnessWalk<'_> {
    fn start_tile(&mut self, tile: usize) {
        let batch = self.witness.batch();
        dispatch!(self.witness.engine().backend(), s => self.walker.start(s, Order::Groups, batch, tile));
    }

    fn next_factors(&mut self, factors: &mut Factors, cells: Option<Sink>) {
        dispatch!(self.witness.engine().backend(), s => match cells {
            Some(cells) => self.walker.next_word(s, Kept { factors, cells }),
            None => self.walker.next_word(s, factors),
        });
    }

    fn next_cells(&mut self, cells: &mut Cells) {
        dispatch!(self.witness.engine().backend(), s => self.walker.next_word(s, cells));
    }

    fn start_folded(&mut self, one: Line) {
        self.walker.start_without_inputs(one);
    }

    fn next_folded(&mut self, cells: &Cells, factors: &mut Factors) {
        let rows = Folded { cells, factors };
        dispatch!(self.witness.engine().backend(), s => self.walker.next_word(s, rows));
    }

    fn next_products(&mut self, cells: &Cells, weight: F128, sums: &mut Line, ahead: [&Cells; 2]) {
        dispatch!(wide self.witness.engine().backend(), s => {
            self.walker.next_word(s, Products::new(s, cells, weight, sums, ahead));
        });
    }
}
