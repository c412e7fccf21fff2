//! Small leaves with two parts, rules and a bus. Few queries keep the nodes small.

mod cheats;
mod patterns;

use std::sync::LazyLock;

use flock_field::{Engine, F128};
use flock_hash::HashKind;
use flock_pcs::{Format, Parameters, Regime};
use flock_pcs_ligerito::Ligerito;
use flock_prover::Prover;
use flock_r1cs::{Builder, Circuit, Flow, Instances, Port, Rule, System, Tuple};
use flock_transcript::{Rejection, Value};

use crate::hints::{Ask, Hints};
use crate::recorder::{Program, Recorder};
use crate::rows::Sizes;
use crate::{Error, Folding, Link, Shape, Span, Tier, Tree};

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
static SYSTEMS: LazyLock<Vec<System>> =
    LazyLock::new(|| (0..9).map(|n| listed(&FOLDING, system(n))).collect());
static LEAVES: LazyLock<Vec<Tree>> = LazyLock::new(|| {
    (0..9).map(|n| prove(&FOLDING, &SYSTEMS[usize::from(n)], &[&[n, 0xff], &[n]])).collect()
});
static FOLDING: LazyLock<Folding> = LazyLock::new(|| folding(Shape::new(&system(0))));

fn folding(shape: Shape) -> Folding {
    let top = Parameters::builder().bits(16).log_inv_rate(2).format(Format::Two).build().unwrap();
    Folding::new(parameters(), top, shape).unwrap()
}

fn listed<'a>(folding: &Folding<'a>, system: System) -> System<'a> {
    let (rules, tuples) = system.into_contents();
    folding.shape.listed(rules, tuples, [&Link::default(); 2]).unwrap()
}

fn prove(folding: &Folding, system: &System, inputs: &[&[u8]]) -> Tree {
    let proof = Prover::new().prove_system(&Ligerito::new(parameters()), system, b"leaf", inputs);
    folding.leaf(system, b"leaf", &proof.unwrap(), b"note".into()).unwrap()
}

fn parameters() -> Parameters {
    Parameters::builder().bits(16).format(Format::Two).build().unwrap()
}

fn system(n: u8) -> System<'static> {
    let mut system = System::new();
    let [and, byte] = [&*AND, &BYTE].map(|circuit| system.part(circuit, 1).unwrap());
    let copy = Rule::new(8, 1).term_in(and, Port::Output(0), Instances::run(0));
    system.rule(copy.term_in(byte, Port::Input(0), Instances::run(0))).unwrap();
    // Leaves differ in their rules.
    (0..n % 3).for_each(|bit| {
        system
            .rule(
                Rule::new(1, 1)
                    .term(Port::Input(8 + usize::from(bit)), Instances::run(0))
                    .equals([1]),
            )
            .unwrap()
    });
    system.flow(Flow::send(and, 1).field(Port::Output(0), 8)).unwrap();
    system.tuple(Tuple::receive(1).field(n)).unwrap();
    system
}

/// The top of the one tree over `leaves`. Inner nodes that are `known` by their children are not proved again.
fn tree_over(folding: &Folding, leaves: Vec<Tree>, known: &mut Vec<(Vec<Tree>, Tree)>) -> Tree {
    let (engine, all, mut spans, mut trees) =
        (Engine::default(), leaves.len() as u64, Vec::new(), Vec::new());
    for (leaf, index) in leaves.into_iter().zip(0..) {
        spans.push(Span::new(index..index + 1, false));
        trees.push(leaf);
        while let Some((parent, count)) = Span::parent(all, &spans) {
            let children = trees.split_off(trees.len() - count);
            if parent.leaves() == (0..all) {
                return folding.fold(&engine, &children, Tier::Top).unwrap();
            }
            if !known.iter().any(|(own, _)| *own == children) {
                known.push((
                    children.clone(),
                    folding.fold(&engine, &children, Tier::Inner).unwrap(),
                ));
            }
            trees.extend(
                known.iter().find(|(own, _)| *own == children).map(|(_, node)| node.clone()),
            );
            spans.splice(spans.len() - count.., [parent]);
        }
    }
    unreachable!("the last leaf completes the top")
}

fn inner(children: &[Tree]) -> Tree {
    FOLDING.fold(&Engine::default(), children, Tier::Inner).unwrap()
}

fn verify(folded: &Tree, tier: Tier, leaves: impl IntoIterator<Item = usize>) -> Result<(), Error> {
    let mut check = FOLDING.verify(folded, tier)?;
    leaves.into_iter().try_for_each(|n| check.leaf(&SYSTEMS[n], b"leaf"))?;
    check.finish()
}

fn failed(check: &'static str) -> Result<(), Error> {
    Err(Rejection::Check(check).into())
}

#[test]
fn a_tree_verifies_for_exactly_its_leaves_in_order() {
    let top = tree_over(&FOLDING, LEAVES[..7].into(), &mut Vec::new());
    assert_eq!(Vec::from_iter(top.notes()), [b"note"; 7]);
    assert_eq!(Tree::from_bytes(&top.to_bytes()).as_ref(), Ok(&top));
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
            Tree::from_bytes(&damaged).map_or(true, |own| own.notes().ne(top.notes())
                || verify(&own, Tier::Top, 0..7).is_err()),
            "byte {at}"
        );
        assert!(
            Tree::from_bytes(&bytes[..at])
                .map_or(true, |top| verify(&top, Tier::Top, 0..7).is_err()),
            "{at} bytes"
        );
    }
}

#[test]
fn nodes_join_with_no_leaf() {
    let joined = inner(&[inner(&LEAVES[..1]), inner(&LEAVES[1..3])]);
    assert_eq!(verify(&joined, Tier::Inner, 0..3), Ok(()));
    for unfit in [&[][..], &LEAVES[..3], &[joined.clone(), joined.clone(), joined.clone()]] {
        assert_eq!(FOLDING.fold(&Engine::default(), unfit, Tier::Inner), Err(Error::Children));
    }
    assert_eq!(verify(&LEAVES[0], Tier::Inner, [0]), failed("state's length"));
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
    let folding =
        Folding::new(parameters, parameters, FOLDING.shape.clone().with_hiding(true)).unwrap();
    assert_eq!(folding.ledger().require(128), Ok(()));
    let proof = Prover::new().prove_hiding(parameters, &SYSTEMS[5], b"leaf", &[&[5, 0xff], &[5]]);
    let leaf = folding.leaf(&SYSTEMS[5], b"leaf", &proof.unwrap(), Vec::new()).unwrap();
    let top = folding.fold(&Engine::default(), &[leaf], Tier::Top).unwrap();
    let mut check = folding.verify(&top, Tier::Top).unwrap();
    assert_eq!((check.leaf(&SYSTEMS[5], b"leaf"), check.finish()), (Ok(()), Ok(())));
}

#[test]
fn other_shapes_schemes_and_sizes_are_refused() {
    assert_eq!(FOLDING.leaf(&system(0), b"", &[], Vec::new()), Err(Error::OtherShape));
    let tuples = [Tuple::receive(1).field(0u8), Tuple::receive(1).field(0u8)];
    assert_eq!(
        FOLDING.shape.listed([], tuples, [&Link::default(); 2]).err(),
        Some(Error::OtherShape)
    );
    let shape = || FOLDING.shape.clone();
    for unfit in [parameters().with_format(Format::One), parameters().with_hash(HashKind::Sha256)] {
        assert_eq!(Folding::new(parameters(), unfit, shape()).err(), Some(Error::Unsupported));
    }
    let small = Folding::with_sizes(parameters(), parameters(), shape(), Sizes::SMALLEST);
    assert_eq!(small.err(), Some(Error::Malformed));
}

#[test]
fn wires_hash_as_numbers_do() {
    let (sizes, mut rng) = (Sizes::holding(1, 1, 1 << 13), fastrand::Rng::with_seed(1));
    for len in [1, 4, 5, 64, 66, 200] {
        let (recorder, words) = (
            Recorder::new(sizes, Program::default()),
            Vec::from_iter((0..len).map(|_| F128::new(rng.u128(..)))),
        );
        fn run<V: Value>(words: &[V]) -> [V; 2] {
            let digest = V::digest(HashKind::Blake3, words);
            V::keyed_hash(digest, &[words[words.len() - 1].tower(), digest[1].split(5..9)[2]])
        }
        let digest =
            run(&Hints::hint(&mut &recorder, Ask::Words(len))).map(|word| word.index(&recorder));
        let wires = recorder.finish(digest).0.evaluate(&Engine::default(), sizes, &words).0;
        assert_eq!(digest.map(|wire| wires[wire as usize]), run(&words), "{len} words");
    }
}
