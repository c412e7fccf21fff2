//! The gates of a Bristol file, as wires of a circuit.

use flock_r1cs::{Builder, Wire};

/// The circuit so far, and what each of the file's wires carries now. A gate may set a wire again,
/// even an input, and later gates then read the new value.
pub(crate) struct Netlist {
    pub(crate) builder: Builder,
    pub(crate) values: Vec<Option<Wire>>,
}

/// The gates of an `OR` are part of a circuit's digest, so they are spelled out here.
fn or(builder: &mut Builder, x: Wire, y: Wire) -> Wire {
    let (either, both) = (builder.xor(x, y), builder.and(x, y));
    builder.xor(either, both)
}

impl Netlist {
    pub(crate) fn gate(&mut self, name: &str, numbers: &[u64]) -> Result<(), String> {
        let binary: Option<fn(&mut Builder, Wire, Wire) -> Wire> = match name {
            "XOR" | "XNOR" => Some(Builder::xor),
            "AND" => Some(Builder::and),
            "OR" => Some(or),
            _ => None,
        };
        let (value, negates, to) = match (name, binary, numbers) {
            (_, Some(gate), &[2, 1, x, y, to]) => {
                let (x, y) = (self.get(x)?, self.get(y)?);
                (gate(&mut self.builder, x, y), name == "XNOR", to)
            }
            ("INV" | "NOT", _, &[1, 1, x, to]) => (self.get(x)?, true, to),
            ("EQW" | "COPY", _, &[1, 1, x, to]) => (self.get(x)?, false, to),
            ("EQ", _, &[1, 1, bit @ (0 | 1), to]) => (Wire::constant(bit == 1), false, to),
            ("MAND", _, &[ins, outs, ref wires @ ..])
                if outs > 0
                    && outs.checked_mul(2) == Some(ins)
                    && outs.checked_mul(3) == Some(wires.len() as u64) =>
            {
                return self.multiple_and(wires);
            }
            (_, Some(_), _) => return Err(format!("expected `2 1 IN IN OUT {name}`")),
            ("INV" | "NOT" | "EQW" | "COPY", ..) => {
                return Err(format!("expected `1 1 IN OUT {name}`"));
            }
            ("EQ", ..) => return Err("expected `1 1 BIT OUT EQ`, with a bit of 0 or 1".into()),
            ("MAND", ..) => {
                return Err("expected `2k k`, then 2k inputs and k outputs, then `MAND`".into());
            }
            _ => return Err(format!("unknown gate {:?}", crate::parse::excerpt(name))),
        };
        let value = if negates { self.builder.not(value) } else { value };
        self.set(to, value)
    }

    /// The gates of one line work at once, so an operand is the value from before the line, if any.
    fn multiple_and(&mut self, wires: &[u64]) -> Result<(), String> {
        let (operands, results) = wires.split_at(wires.len() / 3 * 2);
        let before = Vec::from_iter(operands.iter().map(|&wire| self.get(wire).ok()));
        for (i, &to) in results.iter().enumerate() {
            let operand = |i: usize| before[i].map_or_else(|| self.get(operands[i]), Ok);
            let (x, y) = (operand(i)?, operand(results.len() + i)?);
            let value = self.builder.and(x, y);
            self.set(to, value)?;
        }
        Ok(())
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
        self.index(wire).map(|index| self.values[index] = Some(value))
    }
}
