//! Random circuits, inputs and rules.

use fastrand::Rng;
use flock_r1cs::{Builder, Circuit, Instances, Port, Rule, Wire};

use crate::oracle::Trace;

pub(crate) fn bytes(rng: &mut Rng, len: usize) -> Vec<u8> {
    (0..len).map(|_| rng.u8(..)).collect()
}

/// Random gates and full adders, on constants, inputs and other gates. Some are dead.
pub(crate) fn random_circuit(
    rng: &mut Rng,
    inputs: usize,
    steps: usize,
    outputs: usize,
) -> Circuit {
    let mut builder = Builder::new(inputs);
    let mut wires = vec![Wire::ZERO, Wire::ONE];
    wires.extend((0..inputs).map(|i| builder.input(i)));
    for _ in 0..steps {
        let [x, y, c] =
            [3, 20, 500].map(|reach| wires[wires.len() - 1 - rng.usize(..reach.min(wires.len()))]);
        match rng.u8(..5) {
            0 => wires.push(builder.and(x, y)),
            1 => {
                let (p, q) = (builder.xor(x, c), builder.xor(y, c));
                let product = builder.and(p, q);
                wires.extend([builder.xor(product, c), builder.xor(p, y), builder.xor(x, q)]);
                wires.extend([p, product].into_iter().filter(|_| rng.u8(..8) == 0));
            }
            _ => wires.push(builder.xor(x, c)),
        }
    }
    builder.output((0..outputs).map(|_| wires[rng.usize(..wires.len())]));
    builder.build().unwrap()
}

/// A rule on random ranges of random runs and lists, whose values are true of the parts' traces.
pub(crate) fn random_rule(rng: &mut Rng, parts: &[(&Circuit, &[Trace])]) -> Rule {
    let chosen = Vec::from_iter((0..rng.usize(1..4)).map(|_| rng.usize(..parts.len())));
    let least = |size: fn(&Circuit, &[Trace]) -> usize| {
        chosen.iter().map(|&part| size(parts[part].0, parts[part].1)).min().unwrap()
    };
    let rows = rng.usize(..=least(|_, traces| traces.len())) as u64;
    let width = rng.usize(1..=least(|circuit, _| circuit.input_bits().min(circuit.output_bits())));
    let (mut rule, mut values) =
        (Rule::new(width, rows), vec![0; rows as usize * width.div_ceil(8)]);
    for part in chosen {
        let (circuit, traces) = parts[part];
        let (count, inputs) = (traces.len() as u64, circuit.input_bits());
        let log_step = rng.u32(..3);
        let instances = match count.checked_sub(rows.saturating_sub(1) << log_step) {
            Some(room @ 1..) if rng.bool() => {
                Instances::Run { start: rng.u64(..room) * rng.u64(..2), log_step }
            }
            _ => Instances::List((0..rows).map(|_| rng.u64(..count)).collect()),
        };
        let (input, output) =
            (rng.usize(..=inputs - width), rng.usize(..=circuit.output_bits() - width));
        let choices = [
            (Port::Input(input), input),
            (Port::Output(output), inputs.next_multiple_of(128) + output),
        ];
        let (port, first) = choices[rng.usize(..2)];
        for (row, value) in values.chunks_mut(width.div_ceil(8)).enumerate() {
            let bits = &traces[instances.at(row as u64) as usize].ports[first..][..width];
            bits.iter().enumerate().for_each(|(i, &bit)| value[i / 8] ^= u8::from(bit) << (i % 8));
        }
        rule = rule.term_in(part, port, instances);
    }
    rule.equals_each(values)
}
