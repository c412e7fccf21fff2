//! A shape as bytes, gates and all, so that a node can be proved by someone who has no statement.

use flock_r1cs::{Builder, Circuit, Flow, Gate, Instances, Port, Rule, Side, System, Wire};
use flock_statement::Error::{self as Unreadable, Malformed};
use flock_statement::encoding::{Reader, Writer};

use crate::{Error, Pattern, Shape, Tap};

type Read<T> = Result<T, Unreadable>;

const KIND: &str = "outline";
const UNFIT: Unreadable = Malformed("its parts do not fit together");

/// A [`Shape`] that owns its circuits.
#[derive(Clone, Debug)]
pub struct Outline {
    parts: Vec<(Circuit, u64)>,
    flows: Vec<Flow>,
    tuples: [u64; 2],
    pattern: Option<Pattern>,
}

impl Shape<'_> {
    /// All of it but whether it hides. Two shapes are equal if their bytes are.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut writer = Writer::new(KIND);
        writer.list(self.system.parts(), |writer, part| {
            write_circuit(writer, part.circuit()).number(part.count() as u64)
        });
        writer.list(self.system.flows(), write_flow);
        self.system.tuple_room().iter().fold(&mut writer, |to, &count| to.number(count as u64));
        writer.option(self.pattern.as_ref(), write_pattern).finish()
    }
}

pub(crate) fn of_pattern(pattern: &Pattern) -> Vec<u8> {
    write_pattern(&mut Writer::new("pattern"), pattern).finish()
}

impl Outline {
    /// Reads untrusted [bytes](Shape::to_bytes), in memory proportional to their length.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let read = |mut reader: Reader| {
            (reader.text()? == KIND).then_some(()).ok_or(UNFIT)?;
            let part = |reader: &mut Reader| Ok((read_circuit(reader)?, reader.number()?));
            let outline = Self {
                parts: reader.list("parts", System::MAX_PARTS as u64, part)?,
                flows: reader.list("flows", System::MAX_FLOWS as u64, read_flow)?,
                tuples: [reader.number()?, reader.number()?],
                pattern: reader.option(read_pattern)?,
            };
            reader.finish().map(|()| outline)
        };
        read(Reader::new(bytes)).or(Err(Error::Malformed))
    }

    /// The shape, for plain leaves.
    pub fn shape(&self) -> Result<Shape<'_>, Error> {
        let mut system = System::new();
        for (circuit, count) in &self.parts {
            system.part(circuit, *count).or(Err(Error::Malformed))?;
        }
        self.flows
            .iter()
            .try_for_each(|flow| system.flow(flow.clone()))
            .or(Err(Error::Malformed))?;
        system.reserve_tuples(self.tuples);
        let mut patterns = self.pattern.iter().cloned();
        patterns.try_fold(Shape::new(&system), Shape::with_pattern).ok_or(Error::Malformed)
    }
}

/// A number that is at most `limit`.
fn small(reader: &mut Reader, limit: usize) -> Read<usize> {
    usize::try_from(reader.number()?).ok().filter(|&number| number <= limit).ok_or(UNFIT)
}

/// A gate is its operands' numbers in 4 bytes each, with the top bit set for AND.
fn write_circuit<'w>(writer: &'w mut Writer, circuit: &Circuit) -> &'w mut Writer {
    writer.number(circuit.input_bits() as u64).list(circuit.gates(), |writer, gate| {
        let (Gate::Xor(x, y) | Gate::And(x, y)) = *gate;
        let is_and = u64::from(matches!(gate, Gate::And(..)));
        writer.number(x.index() as u64 | (y.index() as u64) << 32 | is_and << 63)
    });
    writer.list(circuit.outputs(), |writer, wire| writer.number(wire.index() as u64))
}

fn read_circuit(reader: &mut Reader) -> Read<Circuit> {
    let inputs = small(reader, Circuit::MAX_PORTS)?;
    let mut builder = Builder::new(inputs);
    let mut wires = vec![Wire::ZERO, Wire::ONE];
    wires.extend((0..inputs).map(|index| builder.input(index)));
    for _ in 0..small(reader, Circuit::MAX_GATES)? {
        let gate = reader.number()?;
        let [x, y] =
            [gate & 0xffff_ffff, gate << 1 >> 33].map(|at| wires.get(at as usize).copied());
        let (x, y) = x.zip(y).ok_or(UNFIT)?;
        wires.push(if gate >> 63 == 1 { builder.and(x, y) } else { builder.xor(x, y) });
    }
    let output = |reader: &mut Reader| Ok(wires[small(reader, wires.len() - 1)?]);
    builder.output(reader.list("outputs", Circuit::MAX_PORTS as u64, output)?);
    Ok(builder.build()?)
}

/// Twice the first bit, and one more for an output.
fn write_port(writer: &mut Writer, port: Port) -> &mut Writer {
    writer.number(match port {
        Port::Input(bit) => 2 * bit as u64,
        Port::Output(bit) => 2 * bit as u64 + 1,
    })
}

fn read_port(reader: &mut Reader) -> Read<Port> {
    let number = small(reader, 2 * Circuit::MAX_PORTS)?;
    Ok(if number % 2 == 0 { Port::Input(number / 2) } else { Port::Output(number / 2) })
}

fn write_flow<'w>(writer: &'w mut Writer, flow: &Flow) -> &'w mut Writer {
    writer.number(flow.side() as u64).number(flow.part() as u64).number(flow.tag());
    writer.option(flow.enable(), write_port);
    writer
        .list(flow.fields(), |writer, &(port, width)| write_port(writer, port).number(width as u64))
}

fn read_flow(reader: &mut Reader) -> Read<Flow> {
    let start = if small(reader, 1)? == Side::Send as usize { Flow::send } else { Flow::receive };
    let flow = start(small(reader, System::MAX_PARTS)?, reader.number()?);
    let flow = reader.option(read_port)?.into_iter().fold(flow, Flow::when);
    let field = |reader: &mut Reader| Ok((read_port(reader)?, small(reader, 128)?));
    let fields = reader.list("fields", Flow::MAX_FIELDS as u64, field)?;
    Ok(fields.into_iter().fold(flow, |flow, (port, width)| flow.field(port, width)))
}

fn write_pattern<'w>(writer: &'w mut Writer, pattern: &Pattern) -> &'w mut Writer {
    writer.list(&pattern.0, |writer, (rule, taps)| {
        writer.number(rule.width() as u64).number(rule.rows()).bytes(rule.value(0));
        writer.list(rule.terms(), |writer, term| {
            let &Instances::Run { start, log_step } = term.instances() else {
                unreachable!("a pattern has only runs")
            };
            let writer = write_port(writer.number(term.part() as u64), term.port());
            writer.number(start).number(log_step.into())
        });
        writer.list(taps, |writer, tap| {
            writer.number(match *tap {
                Tap::Number => 0,
                Tap::Start(byte) => 2 * byte as u64 + 1,
                Tap::End(byte) => 2 * byte as u64 + 2,
            })
        })
    })
}

fn read_pattern(reader: &mut Reader) -> Read<Pattern> {
    let tap = |reader: &mut Reader| {
        Ok(match small(reader, 2 * Pattern::MAX_LINK_BYTES)?.checked_sub(1) {
            None => Tap::Number,
            Some(number) if number % 2 == 0 => Tap::Start(number / 2),
            Some(number) => Tap::End(number / 2),
        })
    };
    let rule = |reader: &mut Reader| {
        let mut rule = Rule::new(small(reader, Pattern::MAX_BITS)?, reader.number()?);
        rule = rule.equals(reader.bytes()?);
        for _ in 0..small(reader, Pattern::MAX_TERMS)? {
            let (part, port) = (small(reader, System::MAX_PARTS)?, read_port(reader)?);
            let (start, log_step) = (reader.number()?, small(reader, 63)? as u32);
            rule = rule.term_in(part, port, Instances::Run { start, log_step });
        }
        Ok((rule, reader.list("taps", 3, tap)?))
    };
    Pattern::new(reader.list("rules", Pattern::MAX_TERMS as u64, rule)?).ok_or(UNFIT)
}
