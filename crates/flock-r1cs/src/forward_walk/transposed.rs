//! The backward walk, on the compiled circuit.
//!
//! Running the steps from last to first, each takes the weight out of the slots that it writes, and
//! adds it to those that it reads. That needs a weight for each slot, where the verifier's walk keeps
//! one for each gate, and it takes a quarter as many steps.

use flock_field::{Engine, F128, Line};

use super::fuse::Kind;
use crate::{Circuit, Port, Wire};

/// The weight on each slot.
struct Weights(Vec<F128>);

impl Weights {
    fn take(&mut self, offset: u32) -> F128 {
        std::mem::take(&mut self.0[offset as usize / size_of::<Line>()])
    }

    fn add<const N: usize>(&mut self, offsets: [u32; N], weight: F128) {
        offsets
            .into_iter()
            .for_each(|offset| self.0[offset as usize / size_of::<Line>()] += weight);
    }
}

impl Circuit {
    /// The same as [`walk_backward`](Self::walk_backward), for a prover. The weights on the cells
    /// replace those on `b`, and that of the constant is left out.
    pub(crate) fn walk_program_backward(
        &self,
        engine: &Engine,
        on_a: &[F128],
        on_b: &mut [F128],
        on_ports: &[F128],
    ) {
        const ONE: u32 = Wire::ONE.0 * size_of::<Line>() as u32;
        let program = self.program(engine);
        let mut slots = Weights(vec![F128::ZERO; program.slots]);
        for (&slot, &weight) in
            program.outputs.iter().zip(&on_ports[self.port_index(Port::Output(0))..])
        {
            slots.0[slot as usize] += weight;
        }

        for (index, half) in program.halves.iter().enumerate().rev() {
            let mut numbers: &[u32] = bytemuck::cast_slice(&program.steps[half.steps.clone()]);
            // Gives a row's cell its weight, and returns those of its factors.
            let mut row = |row: u32, weight: F128| {
                let cell = 128 * (index / 2) + row as usize;
                (on_a[cell], std::mem::replace(&mut on_b[cell], weight))
            };
            for run in program.runs[half.runs.clone()].iter().rev() {
                /// Evaluates `$body` for each of the run's steps, from last to first.
                macro_rules! each {
                    ([$($number:pat),*] => $body:block) => {{
                        const N: usize = [$(stringify!($number)),*].len();
                        let steps;
                        (numbers, steps) = numbers.split_at(numbers.len() - N * run.len as usize);
                        for &[$($number),*] in steps.as_chunks::<N>().0.iter().rev() $body
                    }};
                }
                macro_rules! product {
                    ($a:expr, $b:expr, $addend:expr, $to:expr, $row:expr) => {{
                        let weight = slots.take($to);
                        let (a, b) = row($row, weight);
                        slots.add($a, a);
                        slots.add($b, b);
                        slots.add([$addend], weight);
                    }};
                }
                match run.kind {
                    Kind::Sum3 => each!([x, y, z, to] => {
                        let weight = slots.take(to);
                        slots.add([x, y, z], weight);
                    }),
                    Kind::Sum2 => each!([x, y, to, _] => {
                        let weight = slots.take(to);
                        slots.add([x, y], weight);
                    }),
                    Kind::Product5 => each!([a0, a1, b0, b1, addend, to, row, _] => {
                        product!([a0, a1], [b0, b1], addend, to, row)
                    }),
                    Kind::Product4 => each!([a0, a1, b, addend, to, row] => {
                        product!([a0, a1], [b], addend, to, row)
                    }),
                    Kind::AndNot => each!([not_a, b, addend, to, row, _] => {
                        product!([not_a, ONE], [b], addend, to, row)
                    }),
                    Kind::Adder => {
                        let mut on_carry = slots.take(run.carry_out);
                        each!([x, y, sum, at] => {
                            let (on_sum, (a, b)) = (slots.take(sum), row(at, on_carry));
                            slots.add([x], on_sum + a);
                            slots.add([y], on_sum + b);
                            on_carry += on_sum + a + b;
                        });
                        slots.add([run.carry_in], on_carry);
                    }
                }
            }
        }
        for input in 0..self.input_bits() {
            on_b[input] = slots.0[Wire::FIRST_INPUT + input] + on_a[input] + on_ports[input];
        }
    }
}
