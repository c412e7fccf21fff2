//! Gives wires their slots, going through the operations from last to first.
//!
//! A wire takes a slot at its last read, and gives it up where it is written. The slot given up last
//! is taken first, so an operation mostly writes over one of its operands, which is in the cache.
//! Constants and inputs keep their slots.

use flock_field::Line;

use crate::{Circuit, Wire};

const LINE: u32 = size_of::<Line>() as u32;

/// A slot is named by its offset in bytes.
pub(super) struct Slots<'a> {
    /// Zero for a gate that no later operation reads.
    of_wire: &'a mut [u32],
    free: Vec<u32>,
    /// Takes the results that nothing reads.
    sink: u32,
    end: u32,
}

impl<'a> Slots<'a> {
    /// `of_wire` is a zero for each wire.
    pub(super) fn new(circuit: &Circuit, of_wire: &'a mut [u32]) -> Self {
        (0..circuit.first_gate()).for_each(|wire| of_wire[wire] = LINE * wire as u32);
        // Inputs are loaded in whole words.
        let sink = LINE * (Wire::FIRST_INPUT + circuit.input_bits().next_multiple_of(128)) as u32;
        Self { of_wire, free: Vec::new(), sink, end: sink + LINE }
    }

    pub(super) fn count(&self) -> usize {
        (self.end / LINE) as usize
    }

    /// Whether a later operation reads the gate `wire`.
    pub(super) fn is_read(&self, wire: u32) -> bool {
        self.of_wire[wire as usize] != 0
    }

    #[inline]
    pub(super) fn read(&mut self, wire: u32) -> u32 {
        let slot = &mut self.of_wire[wire as usize];
        if *slot == 0 && wire != Wire::ZERO.0 {
            *slot = self.free.pop().unwrap_or_else(|| {
                self.end += LINE;
                self.end - LINE
            });
        }
        *slot
    }

    #[inline]
    pub(super) fn write(&mut self, wire: u32) -> u32 {
        match self.of_wire[wire as usize] {
            0 => self.sink,
            slot => {
                self.free.push(slot);
                slot
            }
        }
    }
}
