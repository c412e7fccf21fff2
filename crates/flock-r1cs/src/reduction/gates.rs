//! The lincheck's last check, by one forward walk on elements.
//!
//! Give each cell its column's weight as its value, and walk the XOR gates. Each row's `a` and `b`
//! then hold their rows of the matrices times those weights. A word of rows at a time is summed
//! under the rows' weights, so the only large table is that of the wires.

use flock_field::{Backend, F128};

use super::GateWeights;
use crate::{Circuit, Gate, Port, Wire};

impl GateWeights<F128> {
    /// As [`Contents::gates`](super::Contents::gates), for `circuit`.
    pub(super) fn between(
        &self,
        circuit: &Circuit,
        word: &[F128],
        values: &[F128],
        on_one: F128,
    ) -> F128 {
        let backend = Backend::detect();
        let (on_bits, on_words) =
            (backend.eq_table(&self.cell[..7]), backend.eq_table(&self.cell[7..]));
        let mut wires = Vec::with_capacity(circuit.first_gate() + circuit.gates().len());
        wires.extend([F128::ZERO, on_one]);
        let (mut gates, mut sum) = (circuit.gates().iter(), F128::ZERO);
        // Walks up to the next AND gate, and returns its operands.
        let mut next_row = |wires: &mut Vec<F128>| {
            gates.find_map(|gate| match *gate {
                Gate::Xor(x, y) => {
                    wires.push(wires[x.index()] + wires[y.index()]);
                    None
                }
                Gate::And(x, y) => Some([wires[x.index()], wires[y.index()]]),
            })
        };

        let words = (0..circuit.cells()).step_by(128).zip(backend.eq_table(word)).zip(on_words);
        for ((first, of_columns), of_rows) in words {
            let [mut a, mut b, mut z] = [[F128::ZERO; 128]; 3];
            let len = (circuit.cells() - first).min(128);
            backend.add_scaled(&mut z[..len], values, of_columns);
            for bit in 0..len {
                let is_input = first + bit < circuit.input_bits();
                [a[bit], b[bit]] = if is_input {
                    [z[bit], on_one]
                } else {
                    next_row(&mut wires).expect("a gate for each cell")
                };
                wires.push(z[bit]);
            }
            let [a, b, z] = [a, b, z].map(|side| backend.dot(&side, &on_bits));
            sum += of_rows * (a + self.mix[0] * b + self.mix[1] * z);
        }
        let Some(port) = &self.port else { return sum };

        // The last gates lead only to outputs.
        next_row(&mut wires);
        let (on_ports, outputs) = (backend.eq_table(port), circuit.outputs().iter());
        let (inputs, outputs) = (
            &wires[Wire::FIRST_INPUT..circuit.first_gate()],
            Vec::from_iter(outputs.map(|wire| wires[wire.index()])),
        );
        let of_outputs = backend.dot(&outputs, &on_ports[circuit.port_index(Port::Output(0))..]);
        sum + self.mix[2] * (backend.dot(inputs, &on_ports) + of_outputs)
    }
}
