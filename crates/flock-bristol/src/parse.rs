//! Reads Bristol Fashion and the old Bristol format.

use flock_r1cs::{Builder, Circuit, Wire};

use crate::{Bristol, Error};

/// A line that is not blank.
#[derive(Clone, Copy)]
struct Line<'a> {
    number: usize,
    text: &'a str,
}

impl Line<'_> {
    fn error(self, reason: impl ToString) -> Error {
        Error::Bristol { line: self.number, reason: reason.to_string() }
    }

    fn limit(self, what: &'static str, found: u64, limit: u64) -> Result<usize, Error> {
        Error::limit(what, found, limit).map(|()| found as usize).map_err(|error| self.error(error))
    }

    fn read_numbers(self, numbers: &mut Vec<u64>) -> Result<(), Error> {
        numbers.clear();
        for word in self.text.split_ascii_whitespace() {
            let refuse = |_| self.error(format!("expected a number, found {:?}", excerpt(word)));
            numbers.push(word.parse().map_err(refuse)?);
        }
        Ok(())
    }

    fn numbers(self) -> Result<Vec<u64>, Error> {
        let mut numbers = Vec::new();
        self.read_numbers(&mut numbers).map(|()| numbers)
    }

    /// Checks the widths of all inputs or all outputs.
    fn widths(self, what: &'static str, widths: &[u64]) -> Result<Vec<usize>, Error> {
        if widths.is_empty() || widths.contains(&0) {
            return Err(self.error(format!("a value or the whole circuit has no {what}")));
        }
        let total = widths.iter().fold(0, |total: u64, &width| total.saturating_add(width));
        self.limit(what, total, Circuit::MAX_PORTS as u64)?;
        Ok(widths.iter().map(|&width| width as usize).collect())
    }

    /// Reads a count and that many widths.
    fn counted_widths(self, what: &'static str) -> Result<Vec<usize>, Error> {
        match self.numbers()?.split_first() {
            Some((&count, widths)) if count == widths.len() as u64 => self.widths(what, widths),
            _ => Err(self.error("expected a count, and then that many widths")),
        }
    }
}

fn excerpt(word: &str) -> String {
    word.chars().take(24).collect()
}

pub(crate) fn parse(text: &str) -> Result<Bristol, Error> {
    let numbered = text.lines().zip(1..).map(|(text, number)| Line { number, text: text.trim() });
    let mut lines = numbered.filter(|line| !line.text.is_empty()).peekable();
    let ends_early =
        || Line { number: text.lines().count().max(1), text }.error("the header ends early");

    let header = lines.next().ok_or_else(ends_early)?;
    let [gates, wires] = header.numbers()?[..] else {
        return Err(header.error("expected the number of gates and the number of wires"));
    };
    let gates = header.limit("gates", gates, Circuit::MAX_GATES as u64)?;
    let wires = header.limit("wires", wires, Bristol::MAX_WIRES)?;

    // Only Bristol Fashion has a third line of numbers: a gate ends in its name.
    let second = lines.next().ok_or_else(ends_early)?;
    let (inputs, outputs) = match lines.next_if(|l| l.text.ends_with(|c: char| c.is_ascii_digit()))
    {
        Some(third) => (second.counted_widths("input bits")?, third.counted_widths("output bits")?),
        None => {
            let [first, other, output] = second.numbers()?[..] else {
                return Err(second.error(
                    "expected two input widths and an output width, or a line \
                    of output widths after this one",
                ));
            };
            let inputs: Vec<u64> = [first, other].into_iter().filter(|&width| width > 0).collect();
            (second.widths("input bits", &inputs)?, second.widths("output bits", &[output])?)
        }
    };
    let (input_bits, output_bits) = (inputs.iter().sum::<usize>(), outputs.iter().sum::<usize>());
    if input_bits.max(output_bits) > wires {
        return Err(
            header.error(format!("{wires} wires are too few for the inputs or the outputs"))
        );
    }
    if wires - input_bits > text.len() {
        return Err(header.error(format!("the file is too short to define {wires} wires")));
    }

    let builder = Builder::new(input_bits);
    let values = (0..wires).map(|i| (i < input_bits).then(|| builder.input(i))).collect();
    let mut netlist = Netlist { builder, values };
    let (mut found, mut numbers) = (0, Vec::new());
    for line in lines {
        if found == gates {
            return Err(line.error(format!("the header promises only {gates} gates")));
        }
        let (operands, name) = line.text.rsplit_once([' ', '\t']).unwrap_or(("", line.text));
        Line { text: operands, ..line }.read_numbers(&mut numbers)?;
        netlist.gate(name, &numbers).map_err(|reason| line.error(reason))?;
        found += 1;
    }
    if found < gates {
        return Err(header.error(format!("the header promises {gates} gates, but {found} follow")));
    }
    for wire in wires - output_bits..wires {
        let unset = || header.error(format!("no gate sets output wire {wire}"));
        netlist.builder.output([netlist.values[wire].ok_or_else(unset)?]);
    }
    let circuit = netlist.builder.build().map_err(|error| header.error(error))?;
    Ok(Bristol { circuit, inputs, outputs })
}

/// The circuit so far, and what each of the file's wires carries once it is set.
struct Netlist {
    builder: Builder,
    values: Vec<Option<Wire>>,
}

impl Netlist {
    fn gate(&mut self, name: &str, numbers: &[u64]) -> Result<(), String> {
        match (name, numbers) {
            ("XOR", &[2, 1, x, y, to]) => self.apply(Builder::xor, x, y, to),
            ("AND", &[2, 1, x, y, to]) => self.apply(Builder::and, x, y, to),
            ("INV", &[1, 1, x, to]) => self.apply(|builder, x, _| builder.not(x), x, x, to),
            ("EQW", &[1, 1, x, to]) => self.set(to, self.get(x)?),
            ("EQ", &[1, 1, bit @ (0 | 1), to]) => self.set(to, Wire::constant(bit == 1)),
            ("MAND", &[ins, outs, ref wires @ ..])
                if outs > 0
                    && outs.checked_mul(2) == Some(ins)
                    && outs.checked_mul(3) == Some(wires.len() as u64) =>
            {
                let k = wires.len() / 3;
                (0..k).try_for_each(|i| {
                    self.apply(Builder::and, wires[i], wires[k + i], wires[2 * k + i])
                })
            }
            ("XOR" | "AND", _) => Err(format!("expected `2 1 IN IN OUT {name}`")),
            ("INV" | "EQW", _) => Err(format!("expected `1 1 IN OUT {name}`")),
            ("EQ", _) => Err("expected `1 1 BIT OUT EQ`, with a bit of 0 or 1".into()),
            ("MAND", _) => Err("expected `2k k`, then 2k inputs and k outputs, then `MAND`".into()),
            _ => Err(format!("unknown gate {:?}", excerpt(name))),
        }
    }

    fn apply(
        &mut self,
        gate: impl Fn(&mut Builder, Wire, Wire) -> Wire,
        x: u64,
        y: u64,
        to: u64,
    ) -> Result<(), String> {
        let (x, y) = (self.get(x)?, self.get(y)?);
        let value = gate(&mut self.builder, x, y);
        self.set(to, value)
    }

    fn index(&self, wire: u64) -> Result<usize, String> {
        let wires = self.values.len();
        let index = usize::try_from(wire).ok().filter(|&index| index < wires);
        index.ok_or_else(|| format!("wire {wire} is past the {wires} wires of the header"))
    }

    fn get(&self, wire: u64) -> Result<Wire, String> {
        self.values[self.index(wire)?]
            .ok_or_else(|| format!("wire {wire} is read before it is set"))
    }

    fn set(&mut self, wire: u64, value: Wire) -> Result<(), String> {
        let index = self.index(wire)?;
        self.values[index]
            .replace(value)
            .map_or(Ok(()), |_| Err(format!("wire {wire} is set twice")))
    }
}
