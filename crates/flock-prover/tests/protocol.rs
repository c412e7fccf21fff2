//! The prover against its plain twin, and the verifier against provers that cheat.

mod oracle;

use fastrand::Rng;
use flock_circuits::{Chain, ChainHash, Statement, Witness, blake3, keccak, sha256};
use flock_field::{Backend, F128};
use flock_hash::HashKind;
use flock_pcs_ligerito::Ligerito;
use flock_prover::Prover;
use flock_r1cs::{Builder, Circuit, Error, Gate, Instances, Port, Relation, Rule, Wire};
use flock_ringswitch::RingSwitch;
use flock_transcript::{Challenger, Rejection, Writer};
use flock_verifier::Profile;
use flock_verifier::protocol::{ledger, trace, verify};
use oracle::{Oracle, Trace};

fn scheme() -> RingSwitch<Ligerito> {
    RingSwitch::default()
}

fn bytes(rng: &mut Rng, len: usize) -> Vec<u8> {
    (0..len).map(|_| rng.u8(..)).collect()
}

/// Random gates and full adders, on constants, inputs and other gates. Some are dead.
fn random_circuit(rng: &mut Rng, inputs: usize, steps: usize, outputs: usize) -> Circuit {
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

/// A rule on random ranges of random runs and lists, whose values are true of `traces`.
fn random_rule(rng: &mut Rng, circuit: &Circuit, traces: &[Trace]) -> Rule {
    let (count, inputs) = (traces.len() as u64, circuit.input_bits());
    let (rows, width) = (rng.u64(..=count), rng.usize(1..=inputs.min(circuit.output_bits())));
    let (mut rule, mut values) =
        (Rule::new(width, rows), vec![0; rows as usize * width.div_ceil(8)]);
    for _ in 0..rng.usize(1..4) {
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
        rule = rule.term(port, instances);
    }
    rule.equals_each(values)
}

#[test]
fn every_back_end_and_thread_count_gives_the_plain_provers_bytes() {
    let mut rng = Rng::with_seed(1);
    let pools =
        [1, 3].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    // Inputs, steps, outputs, instances and rules.
    for (inputs, steps, outputs, count, rules) in [
        (0, 0, 1, 1, 0),
        (1, 9, 1, 1, 2),
        (512, 0, 300, 21, 3),
        (77, 3000, 40, 512, 0),
        (130, 900, 129, 513, 5),
        (9, 300, 9, 9000, 20),
    ] {
        let circuit = random_circuit(&mut rng, inputs, steps, outputs);
        let inputs = bytes(&mut rng, count * circuit.input_bytes());
        let traces =
            Oracle::new(&Relation::new(&circuit, count as u64, Vec::new()).unwrap(), &inputs)
                .traces;
        let rules = (0..rules).map(|_| random_rule(&mut rng, &circuit, &traces)).collect();
        let relation = Relation::new(&circuit, count as u64, rules).unwrap();

        let expected = Oracle::new(&relation, &inputs).prove(&scheme(), b"context");
        let seen = trace(&scheme(), &relation, b"context", &expected);
        assert_eq!((seen.verdict, seen.draws), (Ok(()), ledger(&scheme(), &relation).draws()));
        for backend in Backend::available() {
            // The second proof finds the first one's leavings in the prover's buffers.
            let prover = Prover::new().with_backend(backend);
            for pool in &pools {
                let proof = pool
                    .install(|| prover.prove_relation(&scheme(), &relation, b"context", &inputs));
                assert!(proof.unwrap() == expected, "{backend}, {count} instances");
            }
        }
    }
}

#[test]
fn a_proof_holds_under_its_own_parameters_and_no_others() {
    let mut rng = Rng::with_seed(2);
    let relation = Relation::new(blake3::circuit(), 700, Vec::new()).unwrap();
    let inputs = bytes(&mut rng, 700 * blake3::circuit().input_bytes());
    let with_hashes =
        |profile: &Profile| HashKind::ALL.map(|hash| profile.parameters().with_hash(hash));
    let all: Vec<_> = Profile::ALL.iter().flat_map(with_hashes).collect();
    for &ours in &all {
        let scheme = RingSwitch::new(Ligerito::new(ours));
        let proof = Prover::new().prove_relation(&scheme, &relation, b"", &inputs).unwrap();
        assert_eq!(
            trace(&scheme, &relation, b"", &proof).draws,
            ledger(&scheme, &relation).draws()
        );
        assert!(verify(&scheme, &relation, b"\0", &proof).is_err());
        for &theirs in &all {
            let verdict = verify(&RingSwitch::new(Ligerito::new(theirs)), &relation, b"", &proof);
            assert_eq!(verdict.is_ok(), ours == theirs);
        }
    }
}

#[test]
fn every_profile_reaches_its_bits_at_every_size() {
    let (tiny, mut rng) = (Builder::new(1).build().unwrap(), Rng::with_seed(3));
    for circuit in [&tiny, blake3::circuit(), sha256::circuit(), keccak::circuit()] {
        let largest = Relation::max_count(circuit);
        let counts = (0..=largest.ilog2()).flat_map(|log| [1 << log, rng.u64(1 << log..2 << log)]);
        for count in counts.map(|count| count.min(largest)).chain([largest]) {
            let rule =
                Rule::new(circuit.input_bits(), count).term(Port::Input(0), Instances::run(0));
            let relation = Relation::new(circuit, count, vec![rule; 64]).unwrap();
            for profile in Profile::ALL {
                let ledger =
                    ledger(&RingSwitch::new(Ligerito::new(profile.parameters())), &relation);
                assert!(
                    ledger.security_bits() >= profile.parameters().bits().into(),
                    "{profile}, {count}"
                );
            }
        }
    }
}

/// Hands a true chain of three steps, and its inputs, to `test`.
fn with_chain(hash: ChainHash, test: impl FnOnce(&Relation, Vec<u8>)) {
    let (chain, mut witness) = Chain::compute(hash, &vec![7; hash.value_bytes()], 3).unwrap();
    test(&chain.relation().unwrap().unwrap(), witness.next_records(3).unwrap());
}

#[track_caller]
fn assert_rejected(cheat: &Oracle, check: &'static str) {
    let verdict = verify(
        &scheme(),
        cheat.claimed.unwrap_or(cheat.relation),
        b"",
        &cheat.prove(&scheme(), b""),
    );
    assert_eq!(verdict, Err(Rejection::Check(check)));
}

#[test]
fn a_wrong_gate_is_rejected() {
    let (circuit, input) = (sha256::circuit(), [0x5a; 96]);
    let relation = Relation::new(circuit, 2, Vec::new()).unwrap();
    for (is_and, check) in [(true, "zerocheck"), (false, "lincheck")] {
        let mut gates = circuit.gates().iter().enumerate().skip(50_000);
        let (wrong, _) = gates.find(|(_, gate)| matches!(gate, Gate::And(..)) == is_and).unwrap();
        let mut cheat = Oracle::new(&relation, &[input; 2].concat());
        cheat.traces[1] = Trace::new(circuit, &input, true, Some(wrong));
        assert_rejected(&cheat, check);
    }
}

#[test]
fn a_broken_link_or_a_wrong_fixed_bit_is_rejected() {
    // The input is the chaining value, the 32 bytes of the chain, and the padding.
    for (what, byte) in [("IV", 0), ("link", 32), ("padding", 95)] {
        with_chain(ChainHash::Sha256, |honest, mut inputs| {
            inputs[2 * 96 + byte] ^= 1;
            // The cheat claims the end that its own last step gives, so only one rule is broken.
            let end = honest.circuit().evaluate(&inputs[2 * 96..]);
            let chain = Chain::new(ChainHash::Sha256, &[7; 32], 3, &end).unwrap();
            let relation = chain.relation().unwrap().unwrap();
            assert_rejected(&Oracle::new(&relation, &inputs), "glue");
            let refusal = Prover::new().prove_relation(&scheme(), &relation, b"", &inputs);
            assert!(matches!(refusal, Err(Error::BrokenRule { .. })), "{what}");
        });
    }
}

#[test]
fn all_zero_instances_are_rejected() {
    for circuit in [blake3::circuit(), sha256::circuit(), keccak::circuit()] {
        let (relation, zeros) =
            (Relation::new(circuit, 2, Vec::new()).unwrap(), vec![0; circuit.input_bytes()]);
        for zeroed in [0..2, 1..2] {
            let mut cheat = Oracle::new(&relation, &zeros.repeat(2));
            cheat.traces[zeroed].fill(Trace::new(circuit, &zeros, false, None));
            assert_rejected(&cheat, "lincheck");
        }
    }
}

#[test]
fn a_dead_instance_cannot_stand_in_for_a_live_one() {
    with_chain(ChainHash::Blake3, |chain, inputs| {
        let relation = Relation::new(chain.circuit(), 3, Vec::new()).unwrap();
        let mut cheat = Oracle::new(&relation, &inputs);
        cheat.traces.insert(2, Trace::new(chain.circuit(), &[0; 112], false, None));
        assert_rejected(&cheat, "lincheck");
    });
}

#[test]
fn a_trace_that_was_not_committed_is_rejected() {
    with_chain(ChainHash::Blake3, |relation, inputs| {
        let mut cheat = Oracle::new(relation, &inputs);
        let mut committed = cheat.traces.clone();
        committed[1].z[5000] ^= true;
        cheat.committed = Some(committed);
        assert_rejected(&cheat, "opening");
    });
}

#[test]
fn each_false_message_meets_its_check() {
    type Change = fn(&mut [F128], Writer);
    let first: Change = |message, _| message[0] += F128::ONE;
    let last: Change = |message, _| message[message.len() - 1] += F128::ONE;
    let same_product: Change =
        |ab, _| (ab[0], ab[1]) = (ab[0] * F128::GAMMA, ab[1] * F128::GAMMA.inverse());
    // The halves of a word weigh 1 and γ in the c claim.
    let same_c_claim: Change = |z, _| (z[0], z[64]) = (z[0] + F128::GAMMA, z[64] + F128::ONE);
    // Keeps both a·b and a + mix·b, for the mix that the true values would have drawn.
    let same_batch: Change = |ab, mut transcript| {
        transcript.send(ab);
        let mix = transcript.point("", 2)[0];
        (ab[0], ab[1]) = (mix * ab[1], ab[0] * mix.inverse());
    };

    let mut rng = Rng::with_seed(4);
    let circuit = random_circuit(&mut rng, 64, 600, 64);
    let inputs = bytes(&mut rng, 8 * 21);
    let bare = Relation::new(&circuit, 21, Vec::new()).unwrap();
    let rule = Rule::new(64, 21).term(Port::Input(0), Instances::run(0)).equals_each(&inputs[..]);
    let glued = Relation::new(&circuit, 21, vec![rule]).unwrap();
    for (relation, message, change, check) in [
        (&glued, "port round", first, "glue"),
        (&glued, "instance round", last, "glue"),
        (&glued, "ports", first, "glue"),
        (&glued, "skip", first, "zerocheck"),
        (&glued, "skip", last, "zerocheck"),
        (&glued, "zerocheck round", first, "zerocheck"),
        (&glued, "a and b", last, "zerocheck"),
        (&glued, "a and b", same_product, "lincheck"),
        (&bare, "a and b", same_batch, "lincheck"),
        (&glued, "lincheck round", last, "lincheck"),
        (&glued, "values", first, "lincheck"),
        (&glued, "z values", last, "c claim"),
        (&glued, "z values", same_c_claim, "opening"),
    ] {
        let lie = |name: &str, values: &mut [F128], transcript| {
            if name == message {
                change(values, transcript);
            }
        };
        assert_rejected(&Oracle { lie: &lie, ..Oracle::new(relation, &inputs) }, check);
    }
}
