//! Provers whose bus does not balance, on hash chains whose steps come in any order.
//!
//! A chain sends `(n, d, start)` and receives `(n, 3, end)`, where `n` is its number. A step receives
//! `(n, j, v)` and sends `(n, j + 1, H(v))`. The toy hash has period 4, so steps can form a cycle.

use flock_r1cs::{Builder, Circuit, Error, Flow, Instances, Port, Rule, System, Tuple};

use super::{Fit, Oracle, assert_false_share, assert_rejected, verdict};
use crate::oracle::Trace;

/// The pairs that the bus sends: two flows of 512 leaves are on each side.
const PAIRS: usize = 12;
const TAG: u64 = 7;
const STARTS: [u16; 3] = [0x1234, 0xbeef, 0x0f1e];

fn walk(value: u16, steps: u8) -> u16 {
    value.rotate_right(4 * u32::from(steps))
}

fn chain(n: u8, digit: u8, start: u16, end: u16) -> Vec<u8> {
    [&[n, digit][..], &start.to_le_bytes(), &[3], &end.to_le_bytes()].concat()
}

/// The enabled steps of chain `n`, from `start` at the first of these positions.
fn steps(n: u8, positions: std::ops::Range<u8>, start: u16) -> Vec<u8> {
    let step = |j| [&[n, j][..], &walk(start, j - positions.start).to_le_bytes(), &[1]].concat();
    positions.clone().flat_map(step).collect()
}

fn circuits() -> [Circuit; 2] {
    let mut step = Builder::new(33);
    let ([low, high], value) = (step.inputs(8), step.inputs::<16>(16));
    let next = [step.not(low), step.xor(low, high), step.and(low, high)];
    step.output((0..16).map(|bit| value[(bit + 4) % 16]).chain(next));
    [Builder::new(56), step].map(|builder| builder.build().unwrap())
}

/// What makes a balanced bus mean that each chain was walked.
#[derive(Clone, Copy)]
struct Guards {
    /// The bits of `n` in a tuple. The lowest alone does not tell chains 0 and 2 apart.
    number_bits: usize,
    /// The bits of `j + 1`. With two it wraps.
    position_bits: usize,
}

const GUARDED: Guards = Guards { number_bits: 8, position_bits: 3 };

fn system<'a>(circuits: &'a [Circuit; 2], inputs: &[Vec<u8>; 2], guards: Guards) -> System<'a> {
    let mut system = System::new();
    for (circuit, inputs) in circuits.iter().zip(inputs) {
        system.part(circuit, (inputs.len() / circuit.input_bytes()) as u64).unwrap();
    }
    let pin = |first| Rule::new(8, 3).term(Port::Input(first), Instances::run(0));
    system.rule(pin(0).equals_numbers(0)).and(system.rule(pin(32).equals([3]))).unwrap();
    let tuple = |flow: Flow, (position, bits), value| {
        flow.field(Port::Input(0), guards.number_bits).field(position, bits).field(value, 16)
    };
    let (enable, position) = (Port::Input(32), (Port::Input(8), 2));
    for flow in [
        tuple(Flow::send(0, TAG), position, Port::Input(16)),
        tuple(Flow::receive(0, TAG), (Port::Input(32), 3), Port::Input(40)),
        tuple(Flow::receive(1, TAG).when(enable), position, Port::Input(16)),
        tuple(
            Flow::send(1, TAG).when(enable),
            (Port::Output(16), guards.position_bits),
            Port::Output(0),
        ),
    ] {
        system.flow(flow).unwrap();
    }
    system
}

/// Three chains from position 1. The steps are out of order, and the first is idle.
fn honest() -> [Vec<u8>; 2] {
    let chains = (0..).zip(STARTS).flat_map(|(n, start)| chain(n, 1, start, walk(start, 2)));
    let steps = (0..3).rev().flat_map(|n| steps(n, 1..3, STARTS[n as usize]));
    [chains.collect(), [9, 2, 7, 7, 0].into_iter().chain(steps).collect()]
}

/// The cheat fails at once, and wherever it stops lying on the way down to the commitment.
#[track_caller]
fn assert_unbalanced(cheat: &Oracle) {
    assert_rejected(cheat, "bus balance");
    assert_rejected(&cheat.fitting(Fit::Pairs { entry: 0, count: PAIRS - 1 }), "bus layer");
    assert_rejected(&cheat.fitting(Fit::Pairs { entry: 0, count: PAIRS }), "glue");
    assert_false_share(&cheat.fitting(Fit::Pairs { entry: 1, count: PAIRS }), 1);
}

/// The same for these inputs, which the real prover refuses. They would pass under the `weaker` guards.
#[track_caller]
fn assert_guarded(inputs: &[Vec<u8>; 2], weaker: Option<Guards>) {
    let circuits = circuits();
    let guarded = system(&circuits, inputs, GUARDED);
    assert!(matches!(guarded.check(&[&inputs[0], &inputs[1]]), Err(Error::Unmatched(_))));
    assert_unbalanced(&Oracle::new(&guarded, inputs));
    if let Some(guards) = weaker {
        assert_eq!(verdict(&Oracle::new(&system(&circuits, inputs, guards), inputs)), Ok(()));
    }
}

#[test]
fn a_chain_one_step_short_fails_wherever_its_lies_stop() {
    let (circuits, mut inputs) = (circuits(), honest());
    let system = system(&circuits, &inputs, GUARDED);
    assert_eq!(verdict(&Oracle::new(&system, &inputs)), Ok(()));
    // A needed step is disabled.
    inputs[1][9] = 0;
    assert_guarded(&inputs, None);
    for count in 1..PAIRS {
        assert_rejected(
            &Oracle::new(&system, &inputs).fitting(Fit::Pairs { entry: 1, count }),
            "bus layer",
        );
    }
}

/// A sum of inverses would lose both copies.
#[test]
fn a_tuple_sent_twice_and_never_received_does_not_cancel() {
    let [chains, all] = honest();
    assert_guarded(&[chains, [all, steps(5, 0..1, 0xabcd).repeat(2)].concat()], None);

    let (circuits, inputs) = (circuits(), honest());
    let mut system = system(&circuits, &inputs, GUARDED);
    (0..2).for_each(|_| system.tuple(Tuple::send(TAG).field(5u8).field(0u8).field(1u8)).unwrap());
    assert_unbalanced(&Oracle::new(&system, &inputs));
}

#[test]
fn two_chains_cannot_trade_their_steps() {
    let ([x, y, z], [_, steps]) = (STARTS, honest());
    let chains =
        [chain(0, 1, x, walk(z, 2)), chain(1, 1, y, walk(y, 2)), chain(2, 1, z, walk(x, 2))];
    assert_guarded(&[chains.concat(), steps], Some(Guards { number_bits: 1, ..GUARDED }));
}

#[test]
fn steps_cannot_feed_each_other_in_a_cycle() {
    let [chains, all] = honest();
    let inputs = [chains, [all, steps(0, 0..4, 0xabcd)].concat()];
    assert_guarded(&inputs, Some(Guards { position_bits: 2, ..GUARDED }));
}

#[test]
fn a_tuple_cannot_serve_another_tag() {
    // The statement offers the missing step's two tuples, under the chains' tag or under another.
    let (circuits, mut inputs) = (circuits(), honest());
    inputs[1][9] = 0;
    let offering = |tag| {
        let mut system = system(&circuits, &inputs, GUARDED);
        // Bit 7 of a chain's last position is 0, so this flow only gives the tag a meaning.
        let unused = Flow::send(0, TAG + 1).when(Port::Input(39));
        system
            .flow([0, 8, 16].into_iter().fold(unused, |flow, at| flow.field(Port::Input(at), 8)))
            .unwrap();
        system.tuple(Tuple::receive(tag).field(2u8).field(1u8).field(STARTS[2])).unwrap();
        system.tuple(Tuple::send(tag).field(2u8).field(2u8).field(walk(STARTS[2], 1))).unwrap();
        system
    };
    let (same, other) = (offering(TAG), offering(TAG + 1));
    assert_eq!(verdict(&Oracle::new(&same, &inputs)), Ok(()));
    assert_rejected(
        &Oracle { claimed: Some(&other), ..Oracle::new(&same, &inputs) },
        "bus balance",
    );
    // The fifth flow doubles the leaves.
    let cheat = Oracle::new(&other, &inputs).fitting(Fit::Pairs { entry: 1, count: PAIRS + 1 });
    assert_false_share(&cheat, 1);
}

#[test]
fn a_spare_instance_cannot_join_the_bus() {
    let (circuits, [chains, all]) = (circuits(), honest());
    // The last step is past the part's count, where the commitment still has room for it.
    let (live, spare) = all.split_at(all.len() - 5);
    let inputs = [chains, live.to_vec()];
    let system = system(&circuits, &inputs, GUARDED);
    let mut cheat = Oracle::new(&system, &inputs);
    assert_unbalanced(&cheat);
    cheat.traces[1].push(Trace::new(&circuits[1], spare, true, None));
    assert_rejected(&cheat, "lincheck");
    assert_rejected(&cheat.fitting(Fit::Values(1)), "opening");
}
