//! Records a routine.
//!
//! Whatever it tells a run to compute, it also adds as an equation. So the prover's only choices are
//! the bytes that are [read](Draft::read) from the signature, and the ends of [chains](Draft::walk),
//! which the bus fixes. Each such choice has one home, however often it is used.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::equations::Merger;
use super::routine::{Op, Slot, Tail, Target};
use super::{Bits, Fork, Link, Public, Routine, Unit};
use crate::parts::Hash;

/// Where some bytes of an instance's inputs come from.
#[derive(Clone, Copy)]
pub(crate) enum Input<'a> {
    Is(&'a Bits),
    /// The next bytes of the signature.
    Read(usize),
    /// The value that a [walk](Draft::walk) leads to.
    Walked(usize),
}

/// The ports of an instance, or of a callee's frame.
pub(crate) struct Instance(Slot);

impl Instance {
    pub(crate) fn input(&self, bytes: Range<usize>) -> Bits {
        Bits::at(within(&self.0.inputs, bytes))
    }

    pub(crate) fn output(&self, bytes: Range<usize>) -> Bits {
        Bits::at(within(&self.0.outputs, bytes))
    }

    pub(crate) fn result(&self) -> Bits {
        Bits::at(self.0.result.clone())
    }
}

fn within(outer: &Range<usize>, inner: Range<usize>) -> Range<usize> {
    assert!(inner.end <= outer.len(), "ports that exist");
    outer.start + inner.start..outer.start + inner.end
}

/// A routine that is being written.
pub(crate) struct Draft {
    routine: Routine,
    merger: Merger,
    register: Unit,
    /// The unused inputs of the last register.
    spare: Range<usize>,
    /// For a target and an offset, the value last given there, and the bytes that took it.
    last: HashMap<(usize, usize), (Bits, Range<usize>)>,
    /// The next byte of the signature.
    pub(crate) cursor: usize,
}

impl Draft {
    /// Starts a routine on hash values of `n` bytes, whose arguments are all the inputs of `frame`.
    pub(crate) fn around(frame: Unit, n: usize) -> (Self, Instance) {
        let mut draft = Self {
            routine: Routine { arguments: frame.ports().0, ..Routine::default() },
            merger: Merger::default(),
            register: Unit::Fork(Fork { n }),
            spare: 0..0,
            last: HashMap::new(),
            cursor: 0,
        };
        let (slot, ports) = draft.slot(Target::Unit(frame));
        draft.routine.ops.push(Op::Evaluate { slot, unit: frame });
        (draft, Instance(ports))
    }

    /// Starts one whose frame is a register, and returns its `len` bytes of arguments.
    pub(crate) fn new(n: usize, len: usize) -> (Self, Bits) {
        let (mut draft, frame) = Self::around(Unit::Fork(Fork { n }), n);
        draft.spare = frame.0.inputs.start + len..frame.0.inputs.end;
        draft.routine.arguments = len;
        (draft, frame.input(0..len))
    }

    /// The next `len` bytes of the signature.
    pub(crate) fn read(&mut self, len: usize) -> Bits {
        self.in_registers(len, |draft, _, to| draft.read_to(to))
    }

    /// A copy of `value` that is in one piece, if it fits a register.
    pub(crate) fn hold(&mut self, value: &Bits) -> Bits {
        self.in_registers(value.len(), |draft, bytes, to| draft.set(to.start, &value.bytes(bytes)))
    }

    pub(crate) fn number(&mut self) -> Bits {
        self.public(0..4, |_| Public::Number)
    }

    /// These `bytes` of the key or the text.
    pub(crate) fn public(&mut self, bytes: Range<usize>, of: fn(Range<usize>) -> Public) -> Bits {
        self.in_registers(bytes.len(), |draft, some, to| {
            let (value, routine) = (of(within(&bytes, some)), &mut draft.routine);
            routine.publics.push((routine.term(8 * to.start), 8 * to.len(), value.clone()));
            routine.ops.push(Op::Public { value, to: to.start });
        })
    }

    pub(crate) fn instance(&mut self, unit: Unit, inputs: &[Input]) -> Instance {
        let (slot, ports) = self.fill(Target::Unit(unit), inputs, unit.ports().0);
        self.routine.ops.push(Op::Evaluate { slot, unit });
        ports
    }

    pub(crate) fn call(&mut self, callee: &Arc<Routine>, arguments: &[Input]) -> Instance {
        assert!(callee.publics.is_empty() && callee.tail.is_none(), "only callers are public");
        let (slot, ports) = self.fill(Target::Call(callee.clone()), arguments, callee.arguments);
        self.routine.ops.push(Op::Call { slot, callee: callee.clone(), cursor: self.cursor });
        self.cursor += callee.signature_bytes;
        self.routine.height = self.routine.height.max(callee.height + 1);
        self.routine.most_steps += callee.most_steps;
        ports
    }

    /// A link that closes a chain: it sends the start, and receives what `step` makes of that.
    pub(crate) fn walk(&mut self, link: Link, step: &Arc<Routine>, inputs: &[Input]) -> Instance {
        let unit = Unit::Link(link);
        let (slot, ports) = self.fill(Target::Unit(unit), inputs, unit.ports().0);
        self.routine
            .ops
            .extend([Op::Walk { slot, step: step.clone() }, Op::Evaluate { slot, unit }]);
        ports
    }

    /// Allows for so many more steps.
    pub(crate) fn allow_steps(&mut self, steps: usize) {
        self.routine.most_steps += steps as u64;
    }

    /// Goes on from `state`, in which `prefix` bytes and the start of the text are hashed, to the end.
    pub(crate) fn tail(&mut self, hash: Hash, prefix: usize, state: &Instance) -> Instance {
        let (state, (_, last)) = (state.0.outputs.start, self.slot(Target::LastBlock(hash.unit())));
        let tail = Tail { hash, prefix, state: self.routine.term(8 * state) };
        assert!(self.routine.tail.replace(tail).is_none(), "one text");
        self.routine.ops.push(Op::Finish { state, to: last.outputs.start });
        Instance(last)
    }

    /// Gives a value to these inputs of the frame, which whoever runs the routine leaves zero.
    pub(crate) fn answer(&mut self, bytes: Range<usize>, value: &Bits) {
        assert_eq!(bytes.len(), value.len(), "a value for each input");
        self.set(within(&self.routine.slots[0].inputs, bytes).start, value);
    }

    /// A signature for which `value` is not zero has this `fault`.
    pub(crate) fn require_zero(&mut self, value: &Bits, fault: &'static str) {
        for piece in value.pieces() {
            if !piece.terms.is_empty() || piece.constant.iter().any(|&byte| byte != 0) {
                let zero = self.allocate(piece.constant.len());
                self.compute(8 * zero.start, &piece);
                self.routine.ops.push(Op::Require { zero, fault });
                self.merger.add(&mut self.routine, piece);
            }
        }
    }

    /// Ends the routine, with a `result` that is consecutive ports or empty.
    pub(crate) fn finish(mut self, result: &Bits) -> Routine {
        if let Some(piece) = result.pieces().next() {
            self.routine.result = piece.terms[0] / 8..piece.terms[0] / 8 + result.len();
            assert!(*result == Bits::at(self.routine.result.clone()), "a result in one piece");
        }
        Routine { signature_bytes: self.cursor, ..self.routine }
    }

    fn allocate(&mut self, len: usize) -> Range<usize> {
        let start = self.routine.image.len() + 1;
        self.routine.image.resize(start + len, 0);
        start..start + len
    }

    fn slot(&mut self, target: Target) -> (usize, Slot) {
        let (inputs, outputs) = target.unit().ports();
        let result = if let Target::Call(callee) = &target { callee.result.len() } else { 0 };
        let [inputs, outputs, result] = [inputs, outputs, result].map(|len| self.allocate(len));
        let Routine { targets, slots, .. } = &mut self.routine;
        let target = targets.iter().position(|(own, _)| own.is(&target)).unwrap_or_else(|| {
            targets.push((target, 0));
            targets.len() - 1
        });
        let slot = Slot { target, column: targets[target].1, inputs, outputs, result };
        targets[target].1 += 1;
        slots.push(slot.clone());
        (slots.len() - 1, slot)
    }

    /// A new slot, with `inputs` in its first `len` bytes.
    fn fill(&mut self, target: Target, inputs: &[Input], len: usize) -> (usize, Instance) {
        let ((index, slot), mut offset) = (self.slot(target), 0);
        for &input in inputs {
            let to = |len: usize| within(&slot.inputs, offset..offset + len);
            offset += match input {
                Input::Is(value) => {
                    // A value that every round of a loop takes is handed on from the round before.
                    // Then the equations of all rounds are alike, and merge.
                    let given = (value.clone(), to(value.len()));
                    let before = self.last.insert((slot.target, offset), given);
                    let before = before.filter(|(old, _)| old == value && !value.is_constant());
                    let source = before.map(|(_, bytes)| Bits::at(bytes));
                    self.set(to(0).start, source.as_ref().unwrap_or(value));
                    value.len()
                }
                Input::Read(len) => {
                    self.read_to(to(len));
                    len
                }
                Input::Walked(len) => len,
            };
        }
        assert_eq!(offset, len, "a source for every input");
        (index, Instance(slot))
    }

    /// Finds room for `len` bytes. `put` gets some of those bytes, and where they go.
    fn in_registers(
        &mut self,
        len: usize,
        put: impl Fn(&mut Self, Range<usize>, Range<usize>),
    ) -> Bits {
        let room = self.register.ports().0;
        let share = |start: usize| {
            let bytes = start..len.min(start + room);
            if self.spare.len() < bytes.len() {
                self.spare = self.slot(Target::Unit(self.register)).1.inputs;
            }
            let to = within(&self.spare, 0..bytes.len());
            self.spare.start = to.end;
            put(self, bytes, to.clone());
            Bits::at(to)
        };
        Bits::concat(&(0..len).step_by(room).map(share).collect::<Vec<_>>())
    }

    fn read_to(&mut self, to: Range<usize>) {
        self.routine.ops.push(Op::Read { from: self.cursor..self.cursor + to.len(), to: to.start });
        self.cursor += to.len();
    }

    /// Makes the memory from byte `to` on equal `value`, by ops and by equations.
    fn set(&mut self, to: usize, value: &Bits) {
        for mut piece in value.pieces() {
            let to = 8 * to + piece.bits.start;
            self.compute(to, &piece);
            piece.terms.push(to);
            self.merger.add(&mut self.routine, piece);
        }
    }

    /// Has a run write `piece` to the zeros from bit `to` on.
    fn compute(&mut self, to: usize, piece: &super::bits::Piece) {
        let (width, mut is_blank) = (piece.bits.len(), true);
        for bit in (0..width).filter(|bit| piece.constant[bit / 8] >> (bit % 8) & 1 == 1) {
            self.routine.image[(to + bit) / 8] |= 1 << ((to + bit) % 8);
            is_blank = false;
        }
        for &from in &piece.terms {
            let is_copy = std::mem::take(&mut is_blank) && (from | to | width).is_multiple_of(8);
            self.routine.ops.push(match is_copy {
                true => Op::Copy { from: from / 8..(from + width) / 8, to: to / 8 },
                false => Op::XorBits { from: from..from + width, to },
            });
        }
    }
}
