//! Small leaves with two parts, rules and a bus. Few queries keep the nodes small.

mod cheats;

use std::sync::LazyLock;

use flock_field::{Engine, F128};
use flock_hash::HashKind;
use flock_pcs::{Format, Parameters, Regime};
use flock_pcs_ligerito::Ligerito;
use flock_prover::Prover;
use flock_r1cs::{Builder, Circuit, Flow, Instances, Port, Rule, System, Tuple};
use flock_transcript::{Rejection, Value};

use crate::hints::{Ask, Hints};
use crate::recorder::Recorder;
use crate::rows::Sizes;
use crate::{Children, Error, Folded, Folding, Leaf, Tier};

/// Two bytes in, and their AND out.
static AND: LazyLock<Circuit> = LazyLock::new(|| {
    let mut builder = Builder::new(16);
    let outputs: Vec<_> =
        (0..8).map(|i| builder.and(builder.input(i), builder.input(8 + i))).collect();
    builder.output(outputs);
    builder.build().unwrap()
});
static BYTE: LazyLock<Circuit> = LazyLock::new(|| Builder::new(8).build().unwrap());

/// Leaf `n` says that two bytes have the AND `n`, which the bus shows and another part repeats.
static SYSTEMS: LazyLock<Vec<System>> = LazyLock::new(|| (0..9).map(system).collect());
static PROOFS: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let prove = |n: u8| {
        Prover::new().prove_system(
            &Ligerito::new(parameters()),
            &SYSTEMS[n as usize],
            b"leaf",
            &[&[n, 0xff], &[n]],
        )
    };
    (0..9).map(|n| prove(n).unwrap()).collect()
});
static FOLDING: LazyLock<Folding> = LazyLock::new(|| {
    let top = Parameters::builder().bits(16).log_inv_rate(2).format(Format::Two).build().unwrap();
    Folding::new(parameters(), top, &SYSTEMS[0]).unwrap()
});

fn parameters() -> Parameters {
    Parameters::builder().bits(16).format(Format::Two).build().unwrap()
}

fn system(n: u8) -> System<'static> {
    let mut system = System::new();
    let [and, byte] = [&*AND, &BYTE].map(|circuit| system.part(circuit, 1).unwrap());
    let copy = Rule::new(8, 1).term_in(and, Port::Output(0), Instances::run(0));
    system.rule(copy.term_in(byte, Port::Input(0), Instances::run(0))).unwrap();
    // Leaves differ in their rules, within the room that all reserve.
    (0..n % 3).for_each(|bit| {
        system
            .rule(
                Rule::new(1, 1)
                    .term(Port::Input(8 + usize::from(bit)), Instances::run(0))
                    .equals([1]),
            )
            .unwrap()
    });
    system.reserve(1, 8, 3);
    system.flow(Flow::send(and, 1).field(Port::Output(0), 8)).unwrap();
    system.tuple(Tuple::receive(1).field(n)).unwrap();
    system
}

fn leaf(n: usize) -> Leaf<'static> {
    Leaf::new(&SYSTEMS[n], b"leaf", &PROOFS[n])
}

/// A balanced tree on `leaves`, with the middle two at its top.
fn tree(engine: &Engine, leaves: std::ops::Range<usize>, tier: Tier) -> Option<Folded> {
    let middle = leaves.start + leaves.len().checked_sub(1)? / 4 * 2;
    let own = middle..leaves.end.min(middle + 2);
    let [before, after] =
        [leaves.start..middle, own.end..leaves.end].map(|leaves| tree(engine, leaves, Tier::Inner));
    let own = Vec::from_iter(own.map(leaf));
    Some(
        FOLDING
            .fold(
                engine,
                Children::new().with_nodes(before.as_ref(), after.as_ref()).with_leaves(&own),
                tier,
            )
            .unwrap(),
    )
}

fn verify(
    folded: &Folded,
    tier: Tier,
    leaves: impl IntoIterator<Item = usize>,
) -> Result<(), Error> {
    let mut check = FOLDING.verify(folded, tier)?;
    leaves.into_iter().try_for_each(|n| check.leaf(&SYSTEMS[n], b"leaf"))?;
    check.finish()
}

fn failed(check: &'static str) -> Result<(), Error> {
    Err(Rejection::Check(check).into())
}

#[test]
fn a_tree_verifies_for_exactly_its_leaves_in_order() {
    let top = tree(&Engine::default(), 0..7, Tier::Top).unwrap();
    assert_eq!(top.slots, [0b1111, 0b0110, 0b1110, 0b0010]);
    assert_eq!(FOLDING.read(&top.to_bytes()).as_ref(), Ok(&top));
    assert_eq!(verify(&top, Tier::Top, 0..7), Ok(()));
    assert_eq!(verify(&top, Tier::Top, 0..6), Err(Rejection::Trailing.into()));
    assert_eq!(verify(&top, Tier::Top, 0..8), Err(Rejection::Truncated.into()));
    assert_eq!(verify(&top, Tier::Top, [0, 1, 2, 4, 3, 5, 6]), failed("ticket"));
    assert!(verify(&top, Tier::Inner, 0..7).is_err());
    assert_eq!(
        FOLDING.verify(&top, Tier::Top).unwrap().leaf(&SYSTEMS[0], b"another"),
        failed("ticket")
    );

    let bytes = top.to_bytes();
    for at in (0..12).chain((12..bytes.len()).step_by(bytes.len() / 40)) {
        let mut damaged = bytes.clone();
        damaged[at] ^= 2;
        assert!(
            FOLDING.read(&damaged).map_or(true, |top| verify(&top, Tier::Top, 0..7).is_err()),
            "byte {at}"
        );
        assert!(
            FOLDING.read(&bytes[..at]).map_or(true, |top| verify(&top, Tier::Top, 0..7).is_err()),
            "{at} bytes"
        );
    }
}

#[test]
fn nodes_join_with_no_leaf() {
    let engine = Engine::default();
    let [first, second] = [0..1, 1..3].map(|leaves| tree(&engine, leaves, Tier::Inner).unwrap());
    let joined = FOLDING
        .fold(&engine, Children::new().with_nodes(Some(&first), Some(&second)), Tier::Inner)
        .unwrap();
    assert_eq!(verify(&joined, Tier::Inner, 0..3), Ok(()));
    assert_eq!(FOLDING.fold(&engine, Children::new(), Tier::Inner), Err(Error::Children));
}

/// At 128 bits every draw grinds, in the merges too.
#[test]
fn a_zero_knowledge_leaf_folds_at_128_bits() {
    let parameters = Parameters::builder()
        .regime(Regime::Unique)
        .bits(128)
        .most_first_folds(5)
        .format(Format::Two)
        .build()
        .unwrap();
    let folding = Folding::hiding(parameters, parameters, &SYSTEMS[5]).unwrap();
    assert_eq!(folding.ledger().require(128), Ok(()));
    let proof =
        Prover::new().prove_hiding(parameters, &SYSTEMS[5], b"leaf", &[&[5, 0xff], &[5]]).unwrap();
    let fold = |proof: &[u8]| {
        folding.fold(
            &Engine::default(),
            Children::new().with_leaves(&[Leaf::new(&SYSTEMS[5], b"leaf", proof)]),
            Tier::Top,
        )
    };
    let top = fold(&proof).unwrap();
    let mut check = folding.verify(&top, Tier::Top).unwrap();
    assert_eq!((check.leaf(&SYSTEMS[5], b"leaf"), check.finish()), (Ok(()), Ok(())));
}

#[test]
fn other_shapes_and_schemes_are_refused() {
    let mut other = system(0);
    other.reserve(2, 8, 3);
    let leaves = [Leaf::new(&other, b"leaf", &PROOFS[0])];
    assert_eq!(
        FOLDING.fold(&Engine::default(), Children::new().with_leaves(&leaves), Tier::Top),
        Err(Error::OtherShape)
    );
    for unfit in [parameters().with_format(Format::One), parameters().with_hash(HashKind::Sha256)] {
        assert_eq!(Folding::new(parameters(), unfit, &other).err(), Some(Error::Unsupported));
    }
}

#[test]
fn wires_hash_as_numbers_do() {
    let (sizes, mut rng) = (Sizes::holding(1, 1, 1 << 13), fastrand::Rng::with_seed(1));
    for len in [1, 4, 5, 64, 66, 200] {
        let (recorder, words) = (
            Recorder::new(sizes.matrix()),
            Vec::from_iter((0..len).map(|_| F128::new(rng.u128(..)))),
        );
        fn run<V: Value>(words: &[V]) -> [V; 2] {
            let digest = V::digest(HashKind::Blake3, words);
            V::keyed_hash(digest, &[words[words.len() - 1].tower(), digest[1].split(5..9)[2]])
        }
        let digest =
            run(&Hints::hint(&mut &recorder, Ask::Words(len))).map(|word| word.index(&recorder));
        let wires = recorder.finish(digest).0.evaluate(&Engine::default(), sizes, &words).wires;
        assert_eq!(digest.map(|wire| wires[wire as usize]), run(&words), "{len} words");
    }
}
