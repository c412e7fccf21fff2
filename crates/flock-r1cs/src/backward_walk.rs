//! Circuit walking (section 4.5): the transpose of evaluating the circuit.

use flock_field::F128;

use crate::{Circuit, Gate, Port, Wire};

/// A linear form on the cells and on the constant one.
pub(crate) struct Form {
    pub(crate) on_cells: Vec<F128>,
    pub(crate) on_one: F128,
}

impl Circuit {
    /// Rewrites a linear form on the rows' `a` and `b` sides and on the ports as one on the cells.
    /// An input's row is `input · 1 = input`.
    pub(crate) fn walk_backward(&self, on_a: &[F128], on_b: &[F128], on_ports: &[F128]) -> Form {
        let first_gate = self.first_gate();
        let mut on_wires = vec![F128::ZERO; first_gate + self.gates().len()];
        for (wire, &weight) in
            self.outputs().iter().zip(&on_ports[self.port_index(Port::Output(0))..])
        {
            on_wires[wire.index()] += weight;
        }

        // Every reader of a wire comes after it, so its weight is complete when the walk reaches it.
        let (mut on_cells, mut cell) = (vec![F128::ZERO; self.cells()], self.cells());
        for (index, gate) in self.gates().iter().enumerate().rev() {
            let weight = on_wires[first_gate + index];
            let [(x, on_x), (y, on_y)] = match *gate {
                Gate::Xor(x, y) => [(x, weight), (y, weight)],
                Gate::And(x, y) => {
                    cell -= 1;
                    on_cells[cell] = weight;
                    [(x, on_a[cell]), (y, on_b[cell])]
                }
            };
            on_wires[x.index()] += on_x;
            on_wires[y.index()] += on_y;
        }
        let mut on_one = on_wires[Wire::ONE.index()];
        for input in 0..self.input_bits() {
            on_cells[input] = on_wires[Wire::FIRST_INPUT + input] + on_a[input] + on_ports[input];
            on_one += on_b[input];
        }
        Form { on_cells, on_one }
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use fastrand::Rng;
    use flock_field::dot;

    use super::*;
    use crate::Builder;

    /// A circuit with random gates, some of them dead, on constants, inputs and recent wires.
    pub(crate) fn random_circuit(rng: &mut Rng, inputs: usize, gates: usize) -> Circuit {
        let mut builder = Builder::new(inputs);
        let mut wires = vec![Wire::ZERO, Wire::ONE];
        wires.extend((0..inputs).map(|i| builder.input(i)));
        for _ in 0..gates {
            let mut pick =
                |reach: usize| wires[wires.len() - 1 - rng.usize(..reach.min(wires.len()))];
            let (x, y) = (pick(3), pick(200));
            wires.push(if rng.u8(..3) == 0 { builder.and(x, y) } else { builder.xor(x, y) });
        }
        builder.output((0..rng.usize(..300)).map(|_| wires[rng.usize(..wires.len())]));
        builder.build().unwrap()
    }

    #[test]
    fn the_walk_is_the_transpose_of_the_explicit_matrices() {
        let mut rng = Rng::with_seed(1);
        for (inputs, gates) in [(0, 5), (1, 0), (7, 60), (130, 200)] {
            let circuit = random_circuit(&mut rng, inputs, gates);
            let mut weights = |len| (0..len).map(|_| F128::new(rng.u128(..))).collect::<Vec<_>>();
            let (on_a, on_b) = (weights(circuit.cells()), weights(circuit.cells()));
            let on_ports = weights(1 << circuit.log_ports());
            let Form { mut on_cells, on_one } = circuit.walk_backward(&on_a, &on_b, &on_ports);
            on_cells.push(on_one);

            // One column of the matrices at a time: the wires when only that cell, or the one, is set.
            for (column, &weight) in on_cells.iter().enumerate() {
                let unit = |cell| F128::new((cell == column).into());
                let mut wires = vec![F128::ZERO, unit(circuit.cells())];
                wires.extend((0..inputs).map(unit));
                let (mut a, mut b) = (wires[2..].to_vec(), vec![wires[1]; inputs]);
                let mut ports = a.clone();
                for gate in circuit.gates() {
                    wires.push(match *gate {
                        Gate::Xor(x, y) => wires[x.index()] + wires[y.index()],
                        Gate::And(x, y) => {
                            a.push(wires[x.index()]);
                            b.push(wires[y.index()]);
                            unit(a.len() - 1)
                        }
                    });
                }
                ports.resize(inputs.next_multiple_of(128), F128::ZERO);
                ports.extend(circuit.outputs().iter().map(|wire| wires[wire.index()]));
                assert_eq!(weight, dot(&on_a, &a) + dot(&on_b, &b) + dot(&on_ports, &ports));
            }
        }
    }
}
