//! A chain of BLAKE3 steps as a new user writes it, with only what release 0.1 had.

use std::ops::Range;

use flock_circuits::{Circuit, Instances, Port, Records, Rule, Statement, blake3};
use flock_pcs::Parameters;
use flock_pcs_ligerito::Ligerito;
use flock_ringswitch::RingSwitch;

pub(crate) const STEPS: u64 = 8;

/// Which links `rules` gives for a range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Links {
    /// Careless: those with both ends in it.
    Inside,
    /// Careless: those that start in it.
    Starting,
    /// Those with an end in it, from the last to the first, so that each range has a list of its own.
    Touching,
    /// Every one.
    All,
}

/// "Eight compressions, each from the state that the last one gave, lead from the IV to `end`."
pub(crate) struct Steps {
    links: Links,
    end: Vec<u8>,
    pub(crate) inputs: Vec<u8>,
}

impl Steps {
    /// The inputs do not follow the link into the instance `broken`.
    pub(crate) fn new(links: Links, broken: Option<u64>) -> Self {
        let (mut state, mut inputs) = (blake3::IV.to_vec(), Vec::new());
        for step in 0..STEPS {
            state[0] ^= u8::from(broken == Some(step));
            let record = [&state[..], &[step as u8; 80]].concat();
            state = blake3::circuit().evaluate(&record);
            inputs.extend(record);
        }
        Self { links, end: state, inputs }
    }

    pub(crate) fn witness(&self) -> Records<'_> {
        Records::new(self.circuit(), &self.inputs).unwrap()
    }
}

impl Statement for Steps {
    fn circuit(&self) -> &Circuit {
        blake3::circuit()
    }

    fn count(&self) -> u64 {
        STEPS
    }

    fn rules(&self, Range { start, end }: Range<u64>) -> Vec<Rule> {
        let from = match self.links {
            Links::Inside => start..end - 1,
            Links::Starting => start..end.min(STEPS - 1),
            Links::Touching => start.saturating_sub(1)..end.min(STEPS - 1),
            Links::All => 0..STEPS - 1,
        };
        let at = |offset| match self.links {
            Links::Touching => Instances::List(from.clone().rev().map(|i| i + offset).collect()),
            _ => Instances::run(from.start + offset),
        };
        let links = Rule::new(256, from.end - from.start);
        vec![
            Rule::new(256, 1).term(Port::Input(0), Instances::run(0)).equals(blake3::IV),
            links.term(Port::Output(0), at(0)).term(Port::Input(0), at(1)),
            Rule::new(256, 1)
                .term(Port::Output(0), Instances::run(STEPS - 1))
                .equals(&self.end[..]),
        ]
    }

    fn to_bytes(&self) -> Vec<u8> {
        [b"steps", &self.end[..]].concat()
    }
}

/// Weak, so that proofs are quick and short.
pub(crate) fn scheme() -> RingSwitch<Ligerito> {
    RingSwitch::new(Ligerito::new(Parameters::builder().bits(10).build().unwrap()))
}
