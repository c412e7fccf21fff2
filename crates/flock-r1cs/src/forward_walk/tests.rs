//! The compiled walk, against one gate at a time.

use flock_field::{Backend, Engine, F128, Line, dispatch};

use super::fuse::Kind;
use super::*;
use crate::backward_walk::tests::random_circuit;
use crate::{Builder, Gate, Wire};

/// Few wires to choose from make every overlap of fused patterns likely.
fn dense_circuit(rng: &mut fastrand::Rng) -> Circuit {
    let mut builder = Builder::new(8);
    let mut wires: Vec<_> =
        [Wire::ONE].into_iter().chain((0..8).map(|i| builder.input(i))).collect();
    for _ in 0..rng.usize(..12) {
        let [x, y, c] = [(); 3].map(|()| wires[wires.len() - 1 - rng.usize(..4)]);
        // A full adder, with each of its steps changed or exposed now and then.
        let x = if rng.bool() { builder.and(x, y) } else { x };
        let (p, q) = (builder.xor(x, c), builder.xor(c, y));
        let product = builder.and(p, q);
        let carry = builder.xor(product, if rng.u8(..5) == 0 { y } else { c });
        let all = [p, q, product, builder.xor(p, y), builder.xor(q, x)];
        wires.extend(all.into_iter().filter(|_| rng.u8(..4) == 0).chain([carry]));
    }
    builder.output(wires.into_iter().filter(|_| rng.u8(..3) == 0));
    builder.build().unwrap()
}

/// The slots lie inside the arena, where a sanitizer would not see a stray offset.
#[test]
fn every_offset_is_that_of_a_slot() {
    let most_slots = Wire::FIRST_INPUT + Circuit::MAX_PORTS + 1 + Circuit::MAX_GATES;
    assert!(u32::try_from(most_slots * size_of::<Line>()).is_ok());
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..1000 {
        let circuit = dense_circuit(&mut rng);
        let (program, mut offsets) = (circuit.program(&Engine::default()), Vec::new());
        for half in &program.halves {
            let mut numbers = bytemuck::cast_slice::<_, u32>(&program.steps[half.steps.clone()]);
            for run in &program.runs[half.runs.clone()] {
                let (len, wires) = match run.kind {
                    Kind::Sum3 | Kind::Sum2 => (4, 4),
                    Kind::Product5 => (8, 6),
                    Kind::Product4 => (6, 5),
                    Kind::AndNot => (6, 4),
                    Kind::Adder => (4, 3),
                };
                let steps = numbers.split_off(..len * run.len as usize).unwrap();
                offsets.extend(steps.chunks(len).flat_map(|step| &step[..wires]));
                offsets.extend([run.carry_in, run.carry_out]);
            }
            assert!(numbers.is_empty());
        }
        let is_slot = |&at: &u32| at % 64 == 0 && (at as usize / 64) < program.slots;
        assert!(offsets.iter().all(is_slot), "{circuit:?}");
    }
}

#[test]
fn the_walk_matches_one_gate_at_a_time() {
    let (engine, mut rng) = (Engine::default(), fastrand::Rng::with_seed(1));
    for backend in Backend::available().flat_map(|backend| [backend; 300]) {
        let circuit = dense_circuit(&mut rng);
        // Instance `l` of the first 64 is bit 0 of byte `l`.
        let inputs: [u8; 64] = std::array::from_fn(|_| rng.u8(..));
        let mut wires = vec![[0; 64], [1; 64]];
        wires.extend((0..8).map(|bit| inputs.map(|input| input >> bit & 1)));
        let mut rows: Vec<_> = wires[2..].iter().map(|&input| [input, [1; 64]].map(Line)).collect();
        for gate @ (Gate::Xor(x, y) | Gate::And(x, y)) in circuit.gates() {
            let (x, y, is_and) =
                (wires[x.index()], wires[y.index()], matches!(gate, Gate::And(..)));
            rows.extend(is_and.then_some([x, y].map(Line)));
            wires.push(std::array::from_fn(|l| if is_and { x[l] & y[l] } else { x[l] ^ y[l] }));
        }
        rows.resize(128, [Line::ZERO; 2]);

        let (mut walker, mut seen) = (Walker::new(&engine, &circuit), [[Line([7; 64]); 2]; 128]);
        let batch = (Records::new(&inputs, 1), 64);
        dispatch!(backend, s => {
            walker.start(s, Order::Blocks, batch, 0);
            walker.next_word(s, &mut seen);
        });
        assert!(rows == seen, "{circuit:?}");
        let mut outputs = [Line::ZERO; 128];
        walker.outputs(0, &mut outputs);
        assert!(
            circuit.outputs().iter().zip(outputs).all(|(wire, line)| line.0 == wires[wire.index()])
        );
    }
}

#[test]
fn the_compiled_backward_walk_matches_the_plain_one() {
    let (engine, mut rng) = (Engine::default(), fastrand::Rng::with_seed(3));
    for case in 0..600 {
        let circuit = match case % 6 {
            0 => random_circuit(&mut rng, case / 3, case),
            _ => dense_circuit(&mut rng),
        };
        let mut weights = |len| (0..len).map(|_| F128::new(rng.u128(..))).collect::<Vec<_>>();
        let [a, b, ports] =
            [circuit.cells(), circuit.cells(), 1 << circuit.log_ports()].map(&mut weights);
        let plain = circuit.walk_backward(&a, &b, &ports);
        let mut compiled = b;
        circuit.walk_program_backward(&engine, &a, &mut compiled, &ports);
        assert!(compiled == plain.on_cells, "{circuit:?}");
    }
}
