//! Runs a routine on a signature's bytes: to check it, and to write the records of its instances.

use std::ops::Range;

use super::routine::{Op, Slot, Target};
use super::{Layout, Publics, Routine, Row, Unit};

/// Where a run's records go.
pub(crate) struct Recorder<'a> {
    pub(crate) layout: &'a Layout<'a>,
    /// For each part of the layout, room for all its records.
    pub(crate) records: &'a mut [Vec<u8>],
    /// The table of the signature's steps, and the rows that they may take.
    pub(crate) steps: (usize, &'a mut Range<u64>),
}

impl Recorder<'_> {
    fn write(&mut self, unit: Unit, instance: u64, record: &[u8]) {
        self.records[self.layout.part(unit)][instance as usize * record.len()..][..record.len()]
            .copy_from_slice(record);
    }
}

/// Lets a test change the inputs of a slot before they are used.
#[cfg(test)]
pub(crate) type Tamper<'a> = &'a dyn Fn(&Routine, &Slot, &mut [u8]);

/// One signature's run. It goes on after a fault.
pub(crate) struct Run<'a> {
    signature: &'a [u8],
    /// The memories of the routines that are running, callers first.
    stack: Vec<u8>,
    recorder: Option<Recorder<'a>>,
    /// The steps that the chains have taken.
    pub(crate) steps: u64,
    /// Each requirement that failed.
    pub(crate) faults: Vec<&'static str>,
    #[cfg(test)]
    pub(crate) tamper: Option<Tamper<'a>>,
}

impl<'a> Run<'a> {
    /// A run on a `signature` of the length that the routine reads.
    pub(crate) fn new(signature: &'a [u8]) -> Self {
        Self {
            signature,
            stack: Vec::new(),
            recorder: None,
            steps: 0,
            faults: Vec::new(),
            #[cfg(test)]
            tamper: None,
        }
    }

    pub(crate) fn with_recorder<'b>(self, recorder: Recorder<'b>) -> Run<'b>
    where
        'a: 'b,
    {
        Run {
            recorder: Some(recorder),
            #[cfg(test)]
            tamper: self.tamper,
            ..Run::new(self.signature)
        }
    }

    /// Runs a routine that no other calls, with zeros for arguments. A step is then off the bus.
    pub(crate) fn start(&mut self, routine: &Routine, publics: Option<&Publics>, row: Row) {
        self.stack.clone_from(&routine.image);
        self.run(routine, publics, 0, Some(row));
    }

    /// Runs the routine whose memory is on top, on the signature from `cursor` on.
    fn run(
        &mut self,
        routine: &Routine,
        publics: Option<&Publics>,
        cursor: usize,
        row: Option<Row>,
    ) {
        let base = self.stack.len() - routine.image.len();
        let publics = || publics.expect("values for a routine that has public ones");
        for op in &routine.ops {
            let memory = &mut self.stack[base..];
            #[cfg(test)]
            if let Op::Evaluate { slot, .. } | Op::Call { slot, .. } | Op::Walk { slot, .. } = op
                && let Some(tamper) = self.tamper
            {
                let slot = &routine.slots[*slot];
                tamper(routine, slot, &mut memory[slot.inputs.clone()]);
            }
            match op {
                Op::Copy { from, to } => memory.copy_within(from.clone(), *to),
                Op::XorBits { from, to } => xor_bits(memory, from.clone(), *to),
                Op::Read { from, to } => {
                    put(memory, *to, &self.signature[cursor + from.start..cursor + from.end])
                }
                Op::Public { value, to } => put(memory, *to, publics().get(value)),
                Op::Require { zero, fault } => {
                    if memory[zero.clone()].iter().any(|&byte| byte != 0) {
                        self.faults.push(fault);
                    }
                }
                Op::Evaluate { slot, unit } => {
                    let Slot { inputs, outputs, .. } = &routine.slots[*slot];
                    let (before, after) = memory.split_at_mut(outputs.start);
                    unit.evaluate(&before[inputs.clone()], &mut after[..outputs.len()]);
                }
                Op::Call { slot, callee, cursor: offset } => {
                    let slot = &routine.slots[*slot];
                    let layout = self.recorder.as_ref().map(|recorder| recorder.layout);
                    let row =
                        layout.zip(row).map(|(all, at)| all.slot(at, slot.target, slot.column));
                    self.call(callee, base, slot, cursor + offset, row);
                }
                Op::Walk { slot, step } => {
                    self.walk(step, base + routine.slots[*slot].inputs.start)
                }
                Op::Finish { state, to } => {
                    self.finish(routine, publics(), base + state, base + to, row)
                }
            }
        }
        if let Some((recorder, row)) = self.recorder.as_mut().zip(row) {
            for slot in &routine.slots {
                if let Target::Unit(unit) = routine.targets[slot.target].0 {
                    let instance = recorder.layout.slot(row, slot.target, slot.column).row;
                    recorder.write(unit, instance, &self.stack[base..][slot.inputs.clone()]);
                }
            }
        }
    }

    fn call(
        &mut self,
        callee: &Routine,
        base: usize,
        slot: &Slot,
        cursor: usize,
        row: Option<Row>,
    ) {
        let (top, frame) = (self.stack.len(), &callee.slots[0]);
        let (inputs, ports) = (base + slot.inputs.start, frame.inputs.start..frame.outputs.end);
        self.stack.extend_from_slice(&callee.image);
        self.stack.copy_within(inputs..inputs + callee.arguments, top + ports.start);
        self.run(callee, None, cursor, row);
        self.stack.copy_within(shift(&ports, top), inputs);
        self.stack.copy_within(shift(&callee.result, top), base + slot.result.start);
        self.stack.truncate(top);
    }

    /// Takes the steps from what the link with these `inputs` sends to what it receives.
    fn walk(&mut self, step: &Routine, inputs: usize) {
        let Unit::Link(link) = step.targets[0].0.unit() else { unreachable!("a step is a link") };
        let (top, end) = (self.stack.len(), inputs + link.received().start);
        let frame = top + step.slots[0].inputs.start;
        self.stack.copy_within(shift(&link.sent(), inputs), end);
        for position in self.stack[inputs + link.to().start]..self.stack[inputs + link.from().start]
        {
            self.stack.extend_from_slice(&step.image);
            self.stack.copy_within(inputs..inputs + link.chain().end, frame);
            self.stack.copy_within(end..end + link.n, frame + link.received().start);
            self.stack[frame + link.from().start] = position;
            self.stack[frame + link.enable().start] = 1;
            let row =
                self.recorder.as_mut().and_then(|Recorder { steps: (table, rows), .. }| {
                    rows.next().map(|row| Row { table: *table, row })
                });
            self.run(step, None, 0, row);
            self.stack.copy_within(shift(&link.sent(), frame), end);
            self.stack.truncate(top);
            self.steps += 1;
        }
    }

    fn finish(
        &mut self,
        routine: &Routine,
        publics: &Publics,
        from: usize,
        to: usize,
        row: Option<Row>,
    ) {
        let tail = routine.tail.as_ref().expect("a tail");
        let (unit, len) = (tail.hash.unit(), tail.hash.unit().ports().1);
        self.stack.copy_within(from..from + len, to);
        for (block, number) in publics.blocks(tail).zip(0..) {
            let record = tail.hash.record(&self.stack[to..to + len], block);
            unit.evaluate(&record, &mut self.stack[to..to + len]);
            if let Some((recorder, row)) = self.recorder.as_mut().zip(row) {
                recorder.write(unit, recorder.layout.tail(row) + number, &record);
            }
        }
    }
}

fn shift(range: &Range<usize>, by: usize) -> Range<usize> {
    by + range.start..by + range.end
}

fn put(memory: &mut [u8], to: usize, bytes: &[u8]) {
    memory[to..][..bytes.len()].copy_from_slice(bytes);
}

fn xor_bits(memory: &mut [u8], from: Range<usize>, to: usize) {
    if (from.start | from.end | to).is_multiple_of(8) {
        let ranges = [from.start / 8..from.end / 8, to / 8..(to + from.len()) / 8];
        let [from, to] = memory.get_disjoint_mut(ranges).expect("no port depends on itself");
        to.iter_mut().zip(from).for_each(|(to, from)| *to ^= *from);
    } else {
        for (from, to) in from.zip(to..) {
            memory[to / 8] ^= (memory[from / 8] >> (from % 8) & 1) << (to % 8);
        }
    }
}
