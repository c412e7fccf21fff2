//! A counter that steps twice in each leaf. All leaves but the first and the last are regular.

use std::slice::from_ref;
use std::sync::LazyLock;

use flock_field::{Engine, F128};
use flock_r1cs::{Builder, Circuit, Port, PortRange, Rule, System, Word};
use flock_transcript::Rejection;

use super::cheats::{forced_fold, no_hint_is_free};
use super::{failed, folding, prove, tree_over};
use crate::{Error, Folding, Link, Outline, Pattern, Shape, Tap, Tier, Tree};

/// A byte and a label in, and the next byte out.
static STEP: LazyLock<Circuit> = LazyLock::new(|| {
    let mut builder = Builder::new(16);
    let byte: Word<8> = builder.input_word(0);
    let [next] = builder.sums([[byte, Word::constant(1)]]);
    builder.output(next);
    builder.build().unwrap()
});
static FOLDING: LazyLock<Folding> = LazyLock::new(|| folding(shape(pattern())));
/// The regular leaves from 1 on. Leaf `n` goes from `2n` to `2n + 2`.
static REGULAR: LazyLock<Vec<Tree>> =
    LazyLock::new(|| (1..19).map(|n| regular(n, 2 * n)).collect());

fn byte(port: Port) -> PortRange {
    PortRange::new(port, 8)
}

fn pattern() -> Vec<(Rule, Vec<Tap>)> {
    let (value, next) = (byte(Port::Input(0)), byte(Port::Output(0)));
    vec![
        (Rule::link((next, 0..1), (value, 1)), vec![]),
        (Rule::pin(value, 0..1), vec![Tap::Start(0)]),
        (Rule::pin(next, 1..2), vec![Tap::End(0)]),
        (Rule::pin(byte(Port::Input(8)), 0..1).equals([0x80]), vec![Tap::Number]),
    ]
}

fn shape(pattern: Vec<(Rule, Vec<Tap>)>) -> Shape<'static> {
    let mut system = System::new();
    system.part(&STEP, 2).unwrap();
    Shape::new(&system).with_pattern(Pattern::new(pattern).unwrap()).unwrap()
}

fn link(number: u8, value: u8) -> Link {
    Link::new(number.into(), vec![value])
}

fn leaf(system: &System, number: u8, from: u8) -> Tree {
    prove(&FOLDING, system, &[&[from, 0x80 ^ number, from + 1, 0]])
}

fn regular(number: u8, from: u8) -> Tree {
    leaf(
        &FOLDING.shape.regular([&link(number, from), &link(number + 1, from + 2)]).unwrap(),
        number,
        from,
    )
}

/// The system of leaf `number`, which goes on `from` a value, in a count that has so many `leaves`.
fn listed(number: u8, from: u8, leaves: u8) -> System<'static> {
    let at = |cut: u8, value| {
        if leaves > 2 && !cut.is_multiple_of(leaves) { link(cut, value) } else { Link::default() }
    };
    let values = [0, from, from + 2];
    let rules = pattern().into_iter().zip(values).map(|((rule, _), value)| rule.equals([value]));
    FOLDING.shape.listed(rules, [], [&at(number, from), &at(number + 1, from + 2)]).unwrap()
}

fn honest(leaves: u8) -> Vec<Tree> {
    let leaf = |n: u8| match n {
        _ if n == 0 || n + 1 == leaves => leaf(&listed(n, 2 * n, leaves), n, 2 * n),
        _ => REGULAR[usize::from(n) - 1].clone(),
    };
    (0..leaves).map(leaf).collect()
}

/// Verifies that so many `leaves` count from 0, and that the last starts `from` this value.
fn verify(top: &Tree, tier: Tier, leaves: u8, from: u8) -> Result<(), Error> {
    let mut check = FOLDING.verify(top, tier)?;
    if leaves > 1 {
        check.leaf(&listed(0, 0, leaves), b"leaf")?;
    }
    check.leaf(&listed(leaves - 1, from, leaves), b"leaf")?;
    check.finish()
}

#[test]
fn trees_of_1_to_20_leaves_verify_for_exactly_their_count_and_end() {
    let mut known = Vec::new();
    for leaves in 1..=20 {
        let (top, from) = (tree_over(&FOLDING, honest(leaves), &mut known), 2 * (leaves - 1));
        assert_eq!(top.entries.len(), usize::from(leaves.min(2)));
        assert_eq!(verify(&top, Tier::Top, leaves, from), Ok(()));
        assert_eq!(verify(&top, Tier::Top, leaves, from + 1), failed("ticket"));
        let longer = if leaves > 1 { failed("ticket") } else { Err(Rejection::Truncated.into()) };
        assert_eq!(verify(&top, Tier::Top, leaves + 1, from), longer);
    }
}

/// Each list has true leaves alone. An honest node refuses it, and a forced one breaks a row.
#[test]
fn no_leaf_can_be_dropped_repeated_swapped_replaced_or_renumbered() {
    let (engine, all) = (Engine::default(), honest(5));
    let first = FOLDING.fold(&engine, &all[..2], Tier::Inner).unwrap();
    let last = FOLDING.fold(&engine, &all[4..], Tier::Inner).unwrap();
    let around = |middle: &[Tree]| [from_ref(&first), middle, from_ref(&last)].concat();
    let (second, third) = (all[2].clone(), all[3].clone());
    let leap = |system| leaf(&system, 2, 4);
    let lists = [
        (vec![third.clone()], "link"),
        (vec![second.clone(), second.clone()], "link"),
        (vec![third.clone(), second.clone()], "link"),
        (vec![regular(2, 9), third.clone()], "link"),
        (vec![regular(1, 4), third.clone()], "link"),
        (vec![], "link"),
        (vec![leap(FOLDING.shape.regular([&link(2, 4), &link(4, 6)]).unwrap())], "next number"),
    ];
    for (middle, check) in lists {
        assert_eq!(FOLDING.fold(&engine, &around(&middle), Tier::Inner).map(drop), failed(check));
        let forced = forced_fold(&FOLDING, &around(&middle));
        assert_eq!(verify(&forced, Tier::Inner, 5, 8), failed("program"));
    }
    let top = FOLDING.fold(&engine, &around(&[second, third]), Tier::Inner).unwrap();
    assert_eq!(verify(&top, Tier::Inner, 5, 8), Ok(()));
    assert_eq!(verify(&first, Tier::Inner, 5, 8), failed("outer links"));
}

/// A listed leaf may leap, since the verifier checks it. Relabelled as regular, it does not verify.
#[test]
fn a_leaf_is_bound_to_its_links_and_to_whether_it_is_listed() {
    let engine = Engine::default();
    let free = FOLDING.shape.listed([], [], [&link(2, 4), &link(3, 77)]).unwrap();
    let mut relabelled = leaf(&free, 2, 4);
    relabelled.head[0] = F128::ZERO;
    let mut moved = REGULAR[1].clone();
    moved.head[4] += F128::ONE;
    for leaf in [relabelled, moved] {
        assert!(matches!(FOLDING.fold(&engine, &[leaf], Tier::Inner), Err(Error::Rejected(_))));
    }
}

/// It has a true proof under a regular leaf's record, of no rule at all.
#[test]
fn a_regular_leaf_must_have_the_patterns_rules() {
    let links = [&link(2, 4), &link(3, 77)];
    let mut free = FOLDING.shape.listed([], [], links).unwrap();
    free.bind_words(FOLDING.shape.regular(links).unwrap().bound_words().into());
    let fold = |leaf| FOLDING.fold(&Engine::default(), &[leaf], Tier::Inner).map(drop);
    let mut leaf = leaf(&free, 2, 4);
    assert_eq!(fold(leaf.clone()), failed("glue"));
    *leaf.head.last_mut().unwrap() = F128::ONE;
    assert_eq!(fold(leaf), failed("regular leaf's hint"));
}

#[test]
fn no_hint_of_a_node_with_a_regular_and_a_listed_leaf_is_free() {
    no_hint_is_free(&FOLDING, &honest(3)[..2], 12);
}

#[test]
fn two_patterns_give_two_foldings() {
    let weaker = folding(shape(pattern().split_off(1)));
    assert_ne!(weaker.inner.domain, FOLDING.inner.domain);
    let system = weaker.shape.regular([&link(1, 2), &link(2, 4)]).unwrap();
    assert_eq!(FOLDING.leaf(&system, b"", &[], Vec::new()), Err(Error::OtherShape));
}

#[test]
fn a_shape_survives_as_bytes_and_damaged_bytes_give_another_or_none() {
    for shape in [shape(pattern()), super::FOLDING.shape.clone()] {
        let bytes = shape.to_bytes();
        let again = |bytes: &[u8]| Some(Outline::from_bytes(bytes).ok()?.shape().ok()?.to_bytes());
        assert_eq!(again(&bytes).as_ref(), Some(&bytes));
        for (at, change) in (0..bytes.len()).flat_map(|at| [(at, 1), (at, 0x80)]) {
            let mut damaged = bytes.clone();
            damaged[at] ^= change;
            assert_ne!(again(&damaged).as_ref(), Some(&bytes), "byte {at}");
            assert_eq!(again(&bytes[..at]), None);
        }
    }
}
