//! Reads Bristol Fashion and the old Bristol format.

use flock_r1cs::{Builder, Circuit};

use crate::netlist::Netlist;
use crate::{BitOrder, Bristol, Error};

/// A line that is not blank, without its comment.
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
        if widths.iter().all(|&width| width == 0) {
            return Err(self.error(format!("the circuit has no {what}")));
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

/// A comment starts with `#` or `//`.
fn without_comment(line: &str) -> &str {
    let mut marks = line.match_indices(['#', '/']).map(|(at, _)| at);
    let start = marks.find(|&at| matches!(line.as_bytes()[at..], [b'#', ..] | [b'/', b'/', ..]));
    line[..start.unwrap_or(line.len())].trim()
}

pub(crate) fn excerpt(word: &str) -> String {
    word.chars().take(24).collect()
}

pub(crate) fn parse(text: &str, order: BitOrder) -> Result<Bristol, Error> {
    let numbered =
        text.lines().zip(1..).map(|(text, number)| Line { number, text: without_comment(text) });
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
    let (declared, outputs) = match lines
        .next_if(|l| l.text.ends_with(|c: char| c.is_ascii_digit()))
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
    let [inputs, outputs] = [&declared, &outputs]
        .map(|widths| Vec::from_iter(widths.iter().copied().filter(|&width| width > 0)));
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
    let mut values = Vec::from_iter(order.ports(&inputs).map(|port| Some(builder.input(port))));
    values.resize(wires, None);
    let mut netlist = Netlist { builder, values };
    let (mut found, mut numbers) = (0, Vec::new());
    for line in lines {
        if found == gates {
            // Words below the last gate are a comment, even with no mark.
            if line.text.starts_with(char::is_alphabetic) {
                continue;
            }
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
    for wire in order.ports(&outputs).map(|port| wires - output_bits + port) {
        let unset = || header.error(format!("no gate sets output wire {wire}"));
        netlist.builder.output([netlist.values[wire].ok_or_else(unset)?]);
    }
    let circuit = netlist.builder.build().map_err(|error| header.error(error))?;
    Ok(Bristol { circuit, inputs, outputs, declared, order })
}
