//! Which inputs are found to be the prover's choice.

use std::collections::BTreeSet;

use fastrand::Rng;
use flock_statement::{
    Draft, Error, Instances, Port, PortRange, Row, Rule, Secret, Statement, Stride, input,
    unconstrained_inputs,
};

use crate::{CIRCUIT, Plain, SPARE, ports};

fn lint(statement: &dyn Statement) -> Vec<String> {
    unconstrained_inputs(statement).unwrap().iter().map(ToString::to_string).collect()
}

#[test]
fn each_missing_rule_is_named_by_the_inputs_it_leaves_free() {
    assert_eq!(lint(&Box::new(&Plain::sums())), [""; 0]);
    let expected: [&[&str]; 5] = [
        &["inputs 0..8 (`x`) of instance 0"],
        &["inputs 0..8 (`x`) of instances 1..5"],
        &["inputs 8..108 (`key`) of instances 0..4"],
        &["inputs 108..112 of instances 0..5"],
        &[],
    ];
    for (index, expected) in expected.into_iter().enumerate() {
        let mut statement = Plain::sums();
        statement.rules.remove(index);
        assert_eq!(lint(&statement), expected);
    }
}

#[test]
fn inputs_tied_only_to_each_other_or_to_themselves_are_free() {
    let mut statement = Plain::sums();
    statement.secrets = vec![Secret::new(PortRange::new(Port::Input(8), 90), 2..3)];
    statement.rules[0] = Rule::link((ports("x"), 0..1), (ports("x"), 0));
    let key = "inputs 98..108 (`key`[90..100]) of";
    let expected = [
        "inputs 0..8 (`x`) of instance 0".into(),
        format!("{key} instance 0"),
        format!("{key} instances 1..5"),
    ];
    assert_eq!(lint(&statement), expected);
}

#[test]
fn random_rules_leave_free_what_a_plain_search_does() {
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let rules = Vec::from_iter((0..rng.usize(..12)).map(|_| {
            let width = rng.usize(1..=112);
            (0..rng.usize(1..=3)).fold(Rule::new(width, 1), |rule, _| {
                let input = Port::Input(rng.usize(..=112 - width));
                let port = if width <= 8 && rng.bool() { Port::Output(0) } else { input };
                rule.term(port, Instances::run(rng.u64(..3)))
            })
        }));
        let mut free = BTreeSet::from_iter((0..3).flat_map(|i| (0..112).map(move |bit| (i, bit))));
        let settled = |free: &BTreeSet<_>, row: &Row, bit: usize| {
            let mut unknown = BTreeSet::new();
            for &(_, instance, port) in row.terms() {
                if let Port::Input(first) = port {
                    unknown = &unknown
                        ^ &BTreeSet::from_iter(free.get(&(instance, first + bit)).copied());
                }
            }
            unknown.first().copied().filter(|_| unknown.len() == 1)
        };
        let rows = Vec::from_iter(Row::all(&rules));
        while let Some(bit) =
            rows.iter().find_map(|row| (0..row.width()).find_map(|bit| settled(&free, row, bit)))
        {
            free.remove(&bit);
        }

        let found = unconstrained_inputs(&Plain { count: 3, rules, secrets: Vec::new() }).unwrap();
        let bits = found.iter().flat_map(|found| {
            found.instances().flat_map(move |i| found.ports().bits().map(move |bit| (i, bit)))
        });
        assert_eq!(BTreeSet::from_iter(bits), free, "seed {seed}");
    }
}

#[test]
fn a_secret_of_nothing_and_a_huge_statement_are_refused() {
    let past = PortRange::new(SPARE.first(), 5);
    for secret in [Secret::new(ports("y"), 0..1), Secret::new(past, 0..1), Secret::new(SPARE, 0..6)]
    {
        let statement = Plain { secrets: vec![secret], ..Plain::sums() };
        assert!(matches!(unconstrained_inputs(&statement), Err(Error::Malformed(_))));
    }
    let huge = Plain { count: 1 << 40, ..Plain::sums() };
    assert!(matches!(unconstrained_inputs(&huge), Err(Error::Limit { .. })));
}

#[test]
fn a_draft_must_settle_every_input_and_its_bytes_tell_claims_apart() {
    let draft = |kind, count, pinned: &[u8]| {
        let mut draft = Draft::new(kind, &CIRCUIT);
        let instances = draft.append(count);
        draft.pin(Stride::from(instances.clone()), input(0), pinned);
        draft.require(Rule::pin(SPARE, instances.clone()));
        draft.declare([Secret::new(ports("key"), instances)]);
        draft.finish()
    };
    assert_eq!(
        draft("a", 2, &[]).unwrap_err().to_string(),
        "these are neither constrained nor declared secret: inputs 0..8 (`x`) of instances 0..2"
    );
    assert!(matches!(draft("a", 0, &[1]), Err(Error::Empty(_))));
    assert!(matches!(draft("a", 1, &[1; 15]), Err(Error::Relation(_))));
    let claims = [("a", 2, 1), ("b", 2, 1), ("a", 3, 1), ("a", 2, 0)];
    let bytes = claims.map(|(kind, count, x)| draft(kind, count, &[x]).unwrap().to_bytes());
    assert_eq!(BTreeSet::from(bytes).len(), claims.len());
}
