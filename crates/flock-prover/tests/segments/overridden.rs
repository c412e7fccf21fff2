//! A statement that puts a constraint in `relation`, where no proof enforces it.

use std::ops::Range;

use flock_circuits::{Circuit, Error, Relation, Rule, Statement, blake3, sha256};
use flock_prover::Prover;
use flock_verifier::verify_with;

use crate::steps::{Links, STEPS, Steps, scheme};

type Override = fn(Vec<Rule>) -> Result<Option<Relation<'static>>, Error>;

struct Overridden<'a>(&'a Steps, Override);

impl Statement for Overridden<'_> {
    fn circuit(&self) -> &Circuit {
        self.0.circuit()
    }

    fn count(&self) -> u64 {
        self.0.count()
    }

    fn rules(&self, instances: Range<u64>) -> Vec<Rule> {
        self.0.rules(instances)
    }

    fn to_bytes(&self) -> Vec<u8> {
        self.0.to_bytes()
    }

    fn relation(&self) -> Result<Option<Relation<'_>>, Error> {
        self.1(self.rules(0..STEPS))
    }
}

fn relation(count: u64, rules: Vec<Rule>) -> Result<Option<Relation<'static>>, Error> {
    Ok(Some(Relation::new(blake3::circuit(), count, rules)?))
}

#[test]
fn a_relation_that_asks_for_more_is_neither_proved_nor_verified() {
    let steps = Steps::new(Links::All, None);
    let file = Prover::new().prove_with(&scheme(), &steps, steps.witness()).unwrap();
    let cases: [(Override, &str); 5] = [
        (
            |rules| {
                relation(
                    STEPS,
                    [rules, vec![Rule::pin(blake3::circuit().ports("tweak"), 2..3)]].concat(),
                )
            },
            "has a row on inputs 768..896 (`tweak`) of instance 2",
        ),
        (|rules| relation(STEPS + 1, rules), "has 9 instances"),
        (|rules| Ok(Some(Relation::new(sha256::circuit(), STEPS, rules)?)), "has another circuit"),
        (|_| Err(Error::False("its end is too high")), "its end is too high"),
        (|_| Err(Error::Limit { what: "steps", found: 8, limit: 7 }), "8 steps is past the limit"),
    ];
    for (relation, message) in cases {
        let overridden = Overridden(&steps, relation);
        let statement: Box<dyn Statement> = Box::new(&overridden);
        let refused = Prover::new().prove_with(&scheme(), &statement, steps.witness()).unwrap_err();
        let rejected = verify_with(&scheme(), &statement, &file[..]).unwrap_err();
        assert!(rejected.to_string().contains(message), "{rejected}");
        assert_eq!(refused.to_string(), rejected.to_string());
    }

    let harmless: [Override; 3] = [
        |rules| relation(STEPS, rules.into_iter().rev().collect()),
        |rules| relation(STEPS, rules[1..].into()),
        |_| Ok(None),
    ];
    for relation in harmless {
        verify_with(&scheme(), &Overridden(&steps, relation), &file[..]).unwrap();
    }
}
