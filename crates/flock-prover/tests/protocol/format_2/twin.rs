//! The prover against its plain twin, and the twin against pinned messages.

use std::cell::{Cell, RefCell};

use fastrand::Rng;
use flock_field::{Backend, F128};
use flock_pcs::{Format, Parameters};
use flock_pcs_ligerito::Ligerito;
use flock_prover::{Profile, Prover};
use flock_r1cs::{Builder, Circuit, Flow, Instances, Port, Rule, System, Tuple};
use flock_verifier::system::{ledger, trace};

use super::Oracle;
use crate::oracle::Trace;
use crate::oracle::tables::port_number;
use crate::random::{bytes, random_circuit, random_rule};

/// Adds a flow on random ports. The same flow on the other side balances it, or public tuples do.
fn add_random_flow(rng: &mut Rng, system: &mut System, traces: &[Vec<Trace>]) {
    let (part, tag, sends) = (rng.usize(..traces.len()), rng.u64(..), rng.bool());
    let circuit = system.parts()[part].circuit();
    let range = |rng: &mut Rng, most: usize| {
        let is_input = circuit.input_bits() > 0 && rng.bool();
        let len = if is_input { circuit.input_bits() } else { circuit.output_bits() };
        let width = rng.usize(1..=len.min(most));
        let first = rng.usize(..=len - width);
        (if is_input { Port::Input(first) } else { Port::Output(first) }, width)
    };
    let ranges = Vec::from_iter((0..rng.usize(..4)).map(|_| range(rng, 300)));
    let enable = rng.bool().then(|| range(rng, 1).0);
    let flow = |sends| {
        let flow = if sends { Flow::send(part, tag) } else { Flow::receive(part, tag) };
        let flow = enable.into_iter().fold(flow, Flow::when);
        ranges.iter().fold(flow, |flow, &(first, width)| flow.field(first, width))
    };
    system.flow(flow(sends)).unwrap();
    if rng.bool() {
        return system.flow(flow(!sends)).unwrap();
    }
    for trace in &traces[part] {
        let read = |&(first, width): &(Port, usize)| {
            let bits = &trace.ports[port_number(circuit, first)..][..width];
            bits.iter().rfold(0, |high, &bit| high << 1 | u128::from(bit))
        };
        if enable.is_none_or(|port| read(&(port, 1)) == 1) {
            let tuple = if sends { Tuple::receive(tag) } else { Tuple::send(tag) };
            system.tuple(flow(sends).fields().iter().map(read).fold(tuple, Tuple::field)).unwrap();
        }
    }
}

#[test]
fn every_back_end_and_thread_count_gives_the_plain_provers_bytes() {
    let mut rng = Rng::with_seed(1);
    let pools =
        [1, 3].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    let many = Vec::from_iter((1..=17).map(|n| [n, 40 * n, 3, 1 + n * n]));
    // Each part's inputs, steps, outputs and instances. Then the rules, the flows and the profile.
    let cases: [(&[[usize; 4]], _, _, _); 9] = [
        (&[[0, 0, 1, 1]], 0, 0, Profile::Fast),
        (&[[0, 0, 1, 2], [1, 9, 1, 1]], 0, 3, Profile::Secure),
        (&[[1, 9, 1, 1]], 1, 0, Profile::Secure),
        (&[[512, 0, 300, 21]], 3, 2, Profile::Slim),
        (&[[77, 3000, 40, 512], [3, 3, 3, 129]], 0, 0, Profile::Fast),
        (&[[130, 900, 129, 513], [200, 0, 1, 1], [8, 2000, 200, 127]], 5, 5, Profile::Secure),
        (&[[9, 30, 9, 40], [9, 300, 9, 4500], [20, 9, 9, 1025]], 20, 4, Profile::Fast),
        (&[[5, 5, 5, 5]; 5], 1, 1, Profile::Fast),
        (&many, 9, 9, Profile::Fast),
    ];
    for (parts, rules, flows, profile) in cases {
        let circuit = |&[inputs, steps, outputs, _]: &[usize; 4]| {
            random_circuit(&mut rng, inputs, steps, outputs)
        };
        let (circuits, mut system) = (Vec::from_iter(parts.iter().map(circuit)), System::new());
        let add = |(circuit, &[.., count]): (_, &[usize; 4])| {
            system.part(circuit, count as u64).unwrap();
            bytes(&mut rng, count * Circuit::input_bytes(circuit))
        };
        let inputs = Vec::from_iter(circuits.iter().zip(parts).map(add));
        let (inputs, traces) = (
            Vec::from_iter(inputs.iter().map(Vec::as_slice)),
            Oracle::new(&system, &inputs).traces,
        );
        let with_traces = Vec::from_iter(circuits.iter().zip(traces.iter().map(Vec::as_slice)));
        (0..rules).for_each(|_| system.rule(random_rule(&mut rng, &with_traces)).unwrap());
        (0..flows).for_each(|_| add_random_flow(&mut rng, &mut system, &traces));

        let oracle = Oracle::on_traces(&system, traces);
        each_dense!(profile.parameters_in(Format::Two), scheme => {
            let expected = oracle.prove(&scheme, b"context");
            let seen = trace(&scheme, &system, b"context", &expected);
            assert_eq!((seen.verdict, seen.draws), (Ok(()), ledger(&scheme, &system).draws()));
            for backend in Backend::available() {
                // The second proof finds the first one's leavings in the prover's buffers.
                let prover = Prover::new().with_backend(backend);
                for pool in &pools {
                    let proof = pool.install(|| prover.prove_system(&scheme, &system, b"context", &inputs));
                    assert!(proof.unwrap() == expected, "{backend}, {parts:?}");
                }
            }
        });
    }
}

/// The number of elements in the messages whose names start with `prefix`, and their sum under the
/// powers of γ. The challenges are the powers of a constant.
fn fingerprint(system: &System, inputs: &[&[u8]], prefix: &str) -> (usize, u128) {
    let (challenge, sent) = (Cell::new(F128::ONE), RefCell::new(Vec::new()));
    let force = |_, point: &mut [F128]| {
        for x in point {
            *x = challenge.get() * F128::new(0x9e3779b97f4a7c15f39cc0605cedc835);
            challenge.set(*x);
        }
    };
    let keep = |(name, _): (&str, _), message: &mut [F128], _| {
        if name.starts_with(prefix) {
            sent.borrow_mut().extend_from_slice(message);
        }
    };
    let oracle = Oracle { force: &force, lie: &keep, ..Oracle::new(system, inputs) };
    oracle.prove(&Ligerito::new(Parameters::default().with_format(Format::Two)), b"");
    let sent = sent.take();
    (sent.len(), sent.iter().rfold(F128::ZERO, |sum, &x| sum.times_gamma() + x).bits())
}

/// A prover written apart from both, with the grid for its first rounds, gave this value.
#[test]
fn the_glues_the_zerochecks_and_the_linchecks_messages_are_pinned() {
    let mut builder = Builder::new(16);
    let mut wires = builder.inputs::<16>(0).to_vec();
    for gate in 0..200 {
        let (x, y) = (wires[15 + gate], wires[7 * gate % (15 + gate)]);
        wires.push(if gate % 3 == 0 { builder.xor(x, y) } else { builder.and(x, y) });
    }
    builder.output(wires.pop());
    let (circuit, mut system) = (builder.build().unwrap(), System::new());
    system.part(&circuit, 260).unwrap();
    let rule = Rule::new(1, 4).term(Port::Output(0), Instances::run(0));
    system.rule(rule.term(Port::Input(0), Instances::run(1)).equals_each([1, 1, 0, 1])).unwrap();
    let inputs = Vec::from_iter((0..260u32).flat_map(|i| ((i * 40503 + 7) as u16).to_le_bytes()));
    assert_eq!(fingerprint(&system, &[&inputs], ""), (201, 0x6a713958413372ff6990009831ad721c));
}

/// A prover written apart from both gave this value.
#[test]
fn the_buss_messages_are_pinned() {
    let (circuits, mut system) = ([8, 10].map(|n| Builder::new(n).build().unwrap()), System::new());
    system.part(&circuits[0], 3).and(system.part(&circuits[1], 4)).unwrap();
    system.flow(Flow::send(0, 7).field(Port::Input(0), 8)).unwrap();
    system.flow(Flow::receive(1, 7).when(Port::Input(8)).field(Port::Input(0), 8)).unwrap();
    let halves = Flow::receive(1, 9).field(Port::Input(0), 4).field(Port::Input(4), 4);
    system.flow(halves.when(Port::Input(9))).unwrap();
    system.tuple(Tuple::send(9).field(5u8).field(10u8)).unwrap();
    let inputs: [&[u8]; 2] = [&[3, 1, 4], &[4, 1, 3, 1, 0xa5, 2, 1, 1]];
    assert_eq!(fingerprint(&system, &inputs, "bus"), (156, 0xb6a42404ff53005b2507b90be328c345));
}
