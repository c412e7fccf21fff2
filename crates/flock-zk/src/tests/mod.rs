//! A small system with two parts and a bus, and the tests that any honest proof must pass.

mod cheats;
mod rank;
mod watcher;

use std::collections::HashSet;
use std::sync::LazyLock;

use flock_field::{Backend, Engine, F128};
use flock_pcs::{Parameters, Regime, Shape};
use flock_pcs_ligerito::Plan;
use flock_r1cs::{Builder, Circuit, Flow, Instances, Port, Rule, System};
use flock_transcript::{Challenger, Rejection};

use crate::masks::Masks;
use crate::{Error, Hiding};

/// Two bytes in, and their AND out.
static AND: LazyLock<Circuit> = LazyLock::new(|| {
    let mut builder = Builder::new(16);
    let outputs: Vec<_> =
        (0..8).map(|i| builder.and(builder.input(i), builder.input(8 + i))).collect();
    builder.output(outputs);
    builder.build().unwrap()
});

const COUNT: usize = 300;

/// Part 1 takes the outputs of part 0 in some order, and its second bytes are those of part 0.
fn system() -> System<'static> {
    system_of([&AND; 2])
}

fn system_of(circuits: [&Circuit; 2]) -> System<'_> {
    let mut system = System::new();
    let [first, second] = circuits.map(|circuit| system.part(circuit, COUNT as u64).unwrap());
    let copies = Rule::new(8, COUNT as u64).term_in(first, Port::Input(8), Instances::run(0));
    system.rule(copies.term_in(second, Port::Input(8), Instances::run(0))).unwrap();
    system.flow(Flow::send(first, 1).field(Port::Output(0), 8)).unwrap();
    system.flow(Flow::receive(second, 1).field(Port::Input(0), 8)).unwrap();
    system
}

fn witness(seed: u64) -> [Vec<u8>; 2] {
    let mut rng = fastrand::Rng::with_seed(seed);
    let first: Vec<u8> = (0..2 * COUNT).map(|_| rng.u8(..)).collect();
    let mut outputs = AND.evaluate_batch(COUNT, &first);
    rng.shuffle(&mut outputs);
    let second =
        outputs.iter().zip(first.chunks(2)).flat_map(|(&output, pair)| [output, pair[1]]).collect();
    [first, second]
}

fn prove(hiding: &Hiding, backend: Backend, inputs: &[Vec<u8>; 2]) -> Result<Vec<u8>, Error> {
    hiding.prove(&Engine::new(backend), b"context", &[&inputs[0], &inputs[1]], &|_| ())
}

fn verify(hiding: &Hiding, proof: &[u8]) -> Result<(), Rejection> {
    hiding.verify(&mut hiding.reader(b"context", proof))
}

fn profiles() -> [Parameters; 3] {
    let builder = Parameters::builder();
    [builder, builder.log_inv_rate(2).extra_grinding(3), builder.regime(Regime::Unique).bits(128)]
        .map(|b| b.build().unwrap())
}

#[test]
fn proofs_verify_in_every_profile_and_on_every_back_end() {
    let system = system();
    for (parameters, backend) in
        profiles().into_iter().flat_map(|p| Backend::available().map(move |b| (p, b)))
    {
        let hiding = Hiding::new(parameters, &system);
        let (proof, ledger) = (prove(&hiding, backend, &witness(1)).unwrap(), hiding.ledger());
        let mut reader = hiding.reader(b"context", &proof);
        assert_eq!((hiding.verify(&mut reader), reader.draws()), (Ok(()), &ledger.draws()[..]));
        assert_eq!(ledger.require(parameters.bits()), Ok(()));
        assert!(hiding.verify(&mut hiding.reader(b"another", &proof)).is_err());
    }
}

#[test]
fn two_proofs_of_zeros_have_one_length_and_share_no_word() {
    let (system, zeros) = (system(), [(); 2].map(|()| vec![0; 2 * COUNT]));
    let hiding = Hiding::new(Parameters::default(), &system);
    let proofs = [&zeros, &zeros, &witness(1)]
        .map(|inputs| prove(&hiding, Backend::detect(), inputs).unwrap());
    assert!(proofs.iter().all(|proof| proof.len() == proofs[0].len()));
    // Only nonces are short.
    let is_long = |word: &&[u8]| word[8..] != [0; 8];
    let nonces = hiding.ledger().rounds().iter().filter(|round| round.grinding() > 0).count();
    assert_eq!(proofs[0].chunks(16).filter(|word| !is_long(word)).count(), nonces);
    let [first, second] =
        [0, 1].map(|i| proofs[i].chunks(16).filter(is_long).collect::<HashSet<_>>());
    assert!(first.is_disjoint(&second));
    // So it does not compress: every byte is about as common as any other.
    let mut counts = [0; 256];
    first.iter().flat_map(|word| word.iter()).for_each(|&byte| counts[usize::from(byte)] += 1);
    let mean = 16 * first.len() / 256;
    assert!(counts.iter().all(|&count| mean / 2 < count && count < 2 * mean), "{counts:?}");
}

#[test]
fn every_mask_is_filled_and_none_is_used_twice() {
    let (system, engine) = (system(), Engine::default());
    let hiding = Hiding::new(Parameters::default(), &system);
    let masks = [(); 2].map(|()| Masks::fresh(&hiding, &engine, [F128::ZERO; 2]).unwrap());
    let all: Vec<_> =
        masks.iter().flat_map(|m| [&m.mask, &m.blind, &m.tails]).flat_map(|e| e.iter()).collect();
    let halves: HashSet<_> =
        all.iter().flat_map(|e| [e.bits() as u64, (e.bits() >> 64) as u64]).collect();
    assert_eq!(halves.len(), 2 * all.len());
}

#[test]
fn masks_are_wiped() {
    let (system, engine) = (system(), Engine::default());
    let hiding = Hiding::new(Parameters::default(), &system);
    let masks = Masks::fresh(&hiding, &engine, [F128::ZERO; 2]).unwrap();
    let places =
        [&masks.mask, &masks.blind, &masks.tails].map(|buffer| (buffer.as_ptr(), buffer.len()));
    drop(masks);
    // The arena lends the same memory again.
    let again = places.map(|(_, len)| engine.take::<F128>(len));
    assert_eq!(again.each_ref().map(|buffer| (buffer.as_ptr(), buffer.len())), places);
    assert!(again.iter().flat_map(|buffer| buffer.iter()).all(|&element| element == F128::ZERO));
}

#[test]
fn every_tail_covers_the_queries_and_counts_in_the_rate() {
    for (parameters, log_len) in
        profiles().into_iter().flat_map(|p| (12..=Shape::MAX_LOG_LEN).map(move |m| (p, m)))
    {
        let shape = Shape::new(44, log_len);
        let plan = Plan::with_tail(parameters, shape).unwrap();
        assert!(plan.tail() >= plan.queries() + 2);
        // No word agrees with fewer codewords than the padded degree allows.
        let rate = ((1 << log_len) + plan.tail() - 1) as f64
            / 2f64.powi((log_len + parameters.log_inv_rate()) as i32);
        let least =
            if parameters.regime() == Regime::List { rate.sqrt() } else { (1.0 + rate) / 2.0 };
        let ledger = plan.rest_ledger();
        let queries = ledger.iter().find(|round| round.name() == "Ligerito queries").unwrap();
        let bits = -(plan.queries() as f64) * least.log2() + f64::from(queries.grinding());
        assert!(
            queries.bits() <= bits && queries.bits() >= f64::from(parameters.bits()),
            "{log_len}"
        );
    }
}

#[test]
fn many_small_parts_get_lanes_with_room_for_their_masks() {
    let mut system = System::new();
    for part in 0..System::MAX_PARTS {
        system.part(&AND, 1).unwrap();
        system.flow(Flow::send(part, 1).when(Port::Input(0))).unwrap();
    }
    let hiding = Hiding::new(Parameters::default(), &system);
    assert!(hiding.entries() <= hiding.slices(System::MAX_PARTS - 1));
    let proof =
        hiding.prove(&Engine::default(), b"context", &[&[2u8, 3][..]; System::MAX_PARTS], &|_| ());
    assert_eq!(verify(&hiding, &proof.unwrap()), Ok(()));
}

#[test]
fn an_error_names_an_instance_and_no_value() {
    let (system, mut inputs) = (system(), witness(1));
    inputs[1][0] ^= 0xff;
    let error = prove(&Hiding::new(Parameters::default(), &system), Backend::detect(), &inputs)
        .unwrap_err();
    let message = error.to_string();
    assert!(message.contains("instance") && !message.contains("0x"), "{message}");
}
