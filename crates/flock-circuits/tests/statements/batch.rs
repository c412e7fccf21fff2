//! Batches with chosen ports public.

use flock_circuits::{Batch, Error, Records, Row, Statement, Witness, blake3, keccak, sha256};
use flock_r1cs::{Builder, Circuit, Instances, Port, Rule, Wire};

use crate::{bytes, holds};

fn random_circuit(seed: u64, inputs: usize, outputs: usize) -> Circuit {
    let (mut rng, mut builder) = (fastrand::Rng::with_seed(seed), Builder::new(inputs));
    let mut wires: Vec<Wire> = (0..inputs).map(|i| builder.input(i)).collect();
    wires.extend([Wire::ZERO, Wire::ONE]);
    for _ in 0..400 {
        let [x, y] = [(); 2].map(|()| wires[rng.usize(..wires.len())]);
        wires.push(if rng.u8(..3) == 0 { builder.and(x, y) } else { builder.xor(x, y) });
    }
    builder.output((0..outputs).map(|_| wires[rng.usize(..wires.len())]));
    builder.build().unwrap()
}

#[test]
fn outputs_equal_the_gates() {
    let random =
        [(2, 30), (13, 70), (64, 64), (131, 9), (768, 256)].map(|(i, o)| random_circuit(7, i, o));
    let built_in =
        [sha256::circuit(), blake3::circuit(), keccak::circuit()].map(|circuit| (circuit, 3));
    for (circuit, count) in built_in.into_iter().chain(random.iter().map(|circuit| (circuit, 1100)))
    {
        let inputs = bytes(1, count * circuit.input_bytes());
        let batch = Batch::digests(circuit, &inputs).unwrap();
        assert_eq!(batch.public().next().unwrap().1, circuit.output_bits());
        assert!(holds(&batch, &inputs));
        assert!(!holds(&batch, &bytes(2, inputs.len())));
    }
}

#[test]
fn just_the_chosen_ports_are_public() {
    let (circuit, inputs) = (sha256::circuit(), bytes(1, 2 * 96));
    assert!(Batch::new(circuit, 2).unwrap().rules(0..2).is_empty());
    let batch = Batch::compute(circuit, &inputs, &[(Port::Input(3), 11)]).unwrap();
    for bit in 0..20 {
        let mut changed = inputs.clone();
        changed[96 + bit / 8] ^= 1 << (bit % 8);
        assert_eq!(holds(&batch, &changed), !(3..14).contains(&bit));
    }
    let batch = Batch::compute(circuit, &inputs, &[(Port::Output(251), 5)]).unwrap();
    assert!(holds(&batch, &inputs));
}

#[test]
fn bytes_tell_batches_apart() {
    let new = |count| Batch::new(sha256::circuit(), count).unwrap();
    let with = |batch: Batch<'static>, port, width, value: &[u8]| {
        batch.with_public(port, width, value.to_vec()).unwrap()
    };
    let batches = [
        new(1),
        new(2),
        Batch::new(blake3::circuit(), 1).unwrap(),
        with(new(1), Port::Input(0), 16, &[0, 0]),
        with(new(1), Port::Input(0), 16, &[0, 1]),
        with(new(1), Port::Input(0), 15, &[0, 0]),
        with(new(1), Port::Input(1), 16, &[0, 0]),
        with(new(1), Port::Output(0), 16, &[0, 0]),
        with(with(new(1), Port::Input(0), 8, &[0]), Port::Input(8), 8, &[0]),
    ];
    let distinct: std::collections::BTreeSet<_> = batches.iter().map(Batch::to_bytes).collect();
    assert_eq!(distinct.len(), batches.len());
}

#[test]
fn misfits_are_refused() {
    let circuit = sha256::circuit();
    let with =
        |port, width, values| Batch::new(circuit, 1).unwrap().with_public(port, width, values);
    assert!(matches!(Batch::new(circuit, 0), Err(Error::Empty(_))));
    assert!(matches!(Batch::new(circuit, 1 << 60), Err(Error::Limit { .. })));
    assert!(matches!(Batch::digests(circuit, &[0; 97]), Err(Error::PartialRecord { .. })));
    assert!(matches!(Records::new(circuit, vec![0; 97]), Err(Error::PartialRecord { .. })));
    assert!(matches!(with(Port::Input(0), 8, vec![]), Err(Error::Size { .. })));
    for (port, width) in [(Port::Input(0), 0), (Port::Output(255), 2), (Port::Input(usize::MAX), 1)]
    {
        assert!(matches!(with(port, width, vec![0]), Err(Error::Malformed(_))));
        assert!(Batch::compute(circuit, &[0; 96], &[(port, width)]).is_err());
    }
    assert!(matches!(with(Port::Input(0), 3, vec![8]), Err(Error::Malformed(_))));
}

#[test]
fn a_range_gets_the_values_of_its_own_instances() {
    let batch = Batch::new(sha256::circuit(), 4).unwrap();
    let batch = batch.with_public(Port::Output(0), 16, (0..8).collect()).unwrap();
    let rule = Rule::new(16, 2).term(Port::Output(0), Instances::run(2));
    assert_eq!(batch.rules(2..9), [rule.equals_each([4, 5, 6, 7])]);
    let row = Row::new(&batch.rules(2..9)[0], 1);
    assert_eq!((row.terms(), row.width()), (&[(0, 3, Port::Output(0))][..], 16));
    assert_eq!(row.value(), [6, 7]);
}

/// A statement with no instances, and no check of its own.
struct Nothing;

impl Statement for Nothing {
    fn circuit(&self) -> &Circuit {
        sha256::circuit()
    }

    fn count(&self) -> u64 {
        0
    }

    fn rules(&self, _: std::ops::Range<u64>) -> Vec<Rule> {
        Vec::new()
    }

    fn to_bytes(&self) -> Vec<u8> {
        Vec::new()
    }
}

#[test]
fn a_statement_with_no_instances_must_have_its_own_check() {
    let error = Box::new(&Nothing).relation().unwrap_err();
    assert!(matches!(error, Error::Empty("instance")) && !error.is_false_claim());
}

#[test]
fn a_witness_may_be_chosen_at_run_time() {
    let records = Records::new(sha256::circuit(), bytes(1, 3 * 96)).unwrap();
    let mut boxed: Box<dyn Witness> = Box::new(records);
    Witness::skip(&mut &mut boxed, 2).unwrap();
    assert_eq!(Witness::next_records(&mut &mut boxed, 1).unwrap(), bytes(1, 3 * 96)[2 * 96..]);
}
