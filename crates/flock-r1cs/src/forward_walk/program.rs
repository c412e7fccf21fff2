//! A compiled circuit, and the loop that runs it.
//!
//! The loop is bound by its loads and stores, those of the program included. So each kind of step
//! reads no more wires than it has, one load fetches two of its numbers, and the carry of a ripple
//! of adders stays in registers.

use std::ops::Range;

use flock_field::Line;
use flock_field::simd::Simd;

use super::Rows;
use super::fuse::Kind;
use crate::Wire;

/// Slots 0 and 1 hold the constants, and the inputs start in the next ones.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub(super) slots: usize,
    pub(super) inputs: usize,
    pub(super) cells: usize,
    /// Two for each word.
    pub(super) halves: Vec<Half>,
    pub(super) runs: Vec<Run>,
    /// The steps' 32-bit numbers, two by two, as [`run`](Self::run) names them. `row` is one of the
    /// word's 128. Every other is the offset in bytes of a slot below `slots`.
    pub(super) steps: Vec<u64>,
    /// The index of each output's slot.
    pub(super) outputs: Vec<u32>,
}

/// The steps up to the last cell of half a word.
#[derive(Clone, Debug, Default)]
pub(super) struct Half {
    pub(super) runs: Range<usize>,
    pub(super) steps: Range<usize>,
}

/// Steps of one kind. In a run of adders, each takes the carry of the one before.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    pub(super) kind: Kind,
    pub(super) len: u32,
    /// The offsets of the slots for the first adder's carry, and for the last one's.
    pub(super) carry_in: u32,
    pub(super) carry_out: u32,
}

impl Program {
    /// Runs the half word at `index`.
    ///
    /// # Panics
    /// If there is no such half, or there are too few slots.
    #[inline(always)]
    pub(super) fn run<S: Simd>(
        &self,
        s: S,
        index: usize,
        slots: &mut [Line],
        rows: &mut impl Rows<S>,
    ) {
        let (slots, half) = (slots[..self.slots].as_mut_ptr(), &self.halves[index]);
        let mut steps = &self.steps[half.steps.clone()];
        macro_rules! slot {
            ($offset:expr) => {
                // SAFETY: the offset is that of a slot. Each reference ends before the next is made.
                unsafe { &mut *slots.byte_add($offset as usize) }
            };
        }
        /// Evaluates `$body` for each part of the next `$len` steps.
        macro_rules! each {
            ($len:expr, $part:ident, $([$low:pat, $high:pat])* => $body:block) => {{
                const N: usize = [$(stringify!($low)),*].len();
                let run;
                (run, steps) = steps.split_at(N * $len as usize);
                for step in run.as_chunks::<N>().0 {
                    let mut step = step.iter().map(|&pair| [pair as u32, (pair >> 32) as u32]);
                    $(let [$low, $high] = step.next().unwrap_or_default();)*
                    for $part in 0..S::PARTS $body
                }
            }};
        }
        /// The XOR of one part of some slots.
        macro_rules! sum {
            ($part:ident, $first:expr $(, $more:expr)*) => {{
                let sum = s.load(slot!($first), $part);
                $(let sum = s.xor(sum, s.load(slot!($more), $part));)*
                sum
            }};
        }
        let mut one = [s.zero(); 4];
        for part in 0..S::PARTS {
            one[part] = sum!(part, Wire::ONE.index() * size_of::<Line>());
        }
        for &Run { kind, len, carry_in, carry_out } in &self.runs[half.runs.clone()] {
            match kind {
                Kind::Sum3 => each!(len, part, [x, y] [z, to] => {
                    let sum = sum!(part, x, y, z);
                    s.store(slot!(to), part, sum);
                }),
                Kind::Sum2 => each!(len, part, [x, y] [to, _] => {
                    let sum = sum!(part, x, y);
                    s.store(slot!(to), part, sum);
                }),
                Kind::Product5 => each!(len, part, [a0, a1] [b0, b1] [addend, to] [row, _] => {
                    let (a, b, addend) = (sum!(part, a0, a1), sum!(part, b0, b1), sum!(part, addend));
                    s.store(slot!(to), part, s.xor(rows.cell(s, row as usize % 128, part, a, b), addend));
                }),
                Kind::Product4 => each!(len, part, [a0, a1] [b, addend] [to, row] => {
                    let (a, b, addend) = (sum!(part, a0, a1), sum!(part, b), sum!(part, addend));
                    s.store(slot!(to), part, s.xor(rows.cell(s, row as usize % 128, part, a, b), addend));
                }),
                Kind::AndNot => each!(len, part, [not_a, b] [addend, to] [row, _] => {
                    let a = s.xor(sum!(part, not_a), one[part]);
                    let (b, addend) = (sum!(part, b), sum!(part, addend));
                    s.store(slot!(to), part, s.xor(rows.cell(s, row as usize % 128, part, a, b), addend));
                }),
                Kind::Adder => {
                    let mut carry = [s.zero(); 4];
                    for part in 0..S::PARTS {
                        carry[part] = sum!(part, carry_in);
                    }
                    each!(len, part, [x, y] [sum, row] => {
                        let (y, c) = (sum!(part, y), carry[part]);
                        let (a, b) = (s.xor(sum!(part, x), c), s.xor(y, c));
                        carry[part] = s.xor(rows.cell(s, row as usize % 128, part, a, b), c);
                        s.store(slot!(sum), part, s.xor(a, y));
                    });
                    for part in 0..S::PARTS {
                        s.store(slot!(carry_out), part, carry[part]);
                    }
                }
            }
        }
    }
}
