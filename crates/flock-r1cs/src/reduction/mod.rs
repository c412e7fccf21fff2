//! Format 2's argument, from a [`System`] to one claim on the bits of each part.
//!
//! | Step | Takes | Leaves |
//! |---|---|---|
//! | Bus | The flows balance | Two claims that are linear in the ports |
//! | Glue weights | Those, and every rule | One sum over the ports, and each part's *share* of it |
//! | Port rounds | A share | A claim on each instance's ports at one point |
//! | Zerocheck, with the glue's rounds beside it | That, and every AND gate | `a`, `b`, `z` and the ports at one instance point |
//! | Lincheck | Those four, which are linear in the cells | 128 values, one for each bit of a word |
//!
//! The last three run for one part after another, so a prover holds one part's tables at a time.
//! Committing to the bits, and opening the claims, is left to the caller.

mod binding;
mod contents;
mod flows;
mod gates;
#[cfg(feature = "prover")]
mod prover;
mod verifier;
#[cfg(feature = "prover")]
mod word_rounds;

pub use contents::{Contents, GateWeights, Listed};
use flock_bus::{Block, Bus};
use flock_field::log2_ceil;
use flock_sumcheck::Cube;
use flock_transcript::{Budget, Round};
#[cfg(feature = "prover")]
pub use prover::{Filled, Step, Witnesses};

pub use crate::glue::run_weight;
use crate::{Relation, System, glue};

/// The shape of the argument for one system.
#[derive(Clone, Debug)]
pub struct Reduction<'a> {
    system: &'a System<'a>,
    budget: Budget,
    bus: Option<Bus>,
    /// The variables that index a row, a bit of a range and a rule, unless there is no glue.
    glue: Option<[usize; 3]>,
}

/// Weights on all ports of one part: port `p` of instance `i` weighs `eq(instance, i)·ports[p]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PortWeights<V> {
    pub(crate) instance: Vec<V>,
    pub(crate) ports: Vec<V>,
}

impl<V> PortWeights<V> {
    /// Takes a point on the part's instances, and a weight for each [index](crate::Circuit::port_index)
    /// of a port, up to a power of two.
    pub fn new(instance: Vec<V>, ports: Vec<V>) -> Self {
        Self { instance, ports }
    }
}

/// What an argument does with [hidden](flock_transcript::Machine::Hidden) values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// The values received.
    pub values: usize,
    /// The products of two.
    pub products: usize,
    /// The values required to be zero.
    pub equations: usize,
}

impl<'a> Reduction<'a> {
    /// The name in the [shape](Self::shape) of a plain proof.
    pub const NAME: &'static str = "flock 2";

    /// The argument whose draws grind as `budget` says.
    pub fn new(system: &'a System<'a>, budget: Budget) -> Self {
        let block = |flow: &crate::Flow| {
            let cube = system.parts()[flow.part()].cube();
            Block::new(flow.side(), cube.count(), cube.log_instances())
        };
        let blocks: Vec<_> = system.flows().iter().map(block).collect();
        let fields = system.flows().iter().map(|flow| flow.fields().len()).max();
        let bus = fields.map(|fields| Bus::new(&blocks, system.tuple_room(), fields, budget));
        let has_glue = bus.is_some() || !system.rules().is_empty() || system.room.is_some();
        let (first, [rows, width, rules]) = (bus_rules(&bus), system.room.unwrap_or_default());
        let (own, room) =
            (glue::variables(system.rules(), first), [rows, width, first + rules].map(log2_ceil));
        let glue = has_glue.then(|| [0, 1, 2].map(|i| own[i].max(room[i])));
        Self { system, budget, bus, glue }
    }

    /// Each part's cube.
    pub fn cubes(system: &System) -> Vec<Cube> {
        system.parts().iter().map(Relation::cube).collect()
    }

    /// The coordinates of the glue's point that index a row, a bit of a range and a rule.
    pub fn glue_variables(&self) -> [usize; 3] {
        self.glue.unwrap_or_default()
    }

    /// Every draw, in order. A machine that draws when it receives a part's values gives that round
    /// as `after_part`.
    pub fn ledger(&self, after_part: Option<&Round>) -> Vec<Round> {
        let mut rows: Vec<_> = self.bus.iter().flat_map(Bus::ledger).collect();
        rows.extend(self.glue_weights());
        for part in 0..self.system.parts().len() {
            let rounds = self.rounds(part);
            rows.extend(rounds.ports);
            rows.push(rounds.point);
            rows.extend(vec![rounds.instance; rounds.k]);
            rows.extend(vec![rounds.cell; 7 + rounds.w]);
            rows.push(rounds.mix);
            rows.extend(rounds.words);
            rows.extend(after_part.cloned());
        }
        rows
    }

    /// What [`verify`](Self::verify) does with hidden values, beside receiving each part's values.
    pub fn tally(&self) -> Tally {
        let (parts, glue) = (self.system.parts().len(), usize::from(self.glue.is_some()));
        let of_part = |rounds: Rounds| {
            2 * (rounds.ports.len() + (1 + glue) * rounds.k + 7 + 2 * rounds.w + 1) + glue
        };
        let on_bus = self.bus.as_ref().map_or(0, |bus| 2 * bus.ledger().len());
        let layers = self.bus.as_ref().map_or(0, Bus::layers);
        Tally {
            values: on_bus
                + glue * parts.saturating_sub(1)
                + (0..parts).map(|part| of_part(self.rounds(part))).sum::<usize>(),
            products: layers + parts,
            equations: layers + self.bus.iter().len() + (1 + glue) * parts,
        }
    }

    /// Checks that a sum over the ports can take the place of the rules and the bus.
    fn check_weights<V>(&self, weights: &[PortWeights<V>]) {
        assert!(
            self.glue.is_some() && self.system.rules().is_empty() && self.bus.is_none(),
            "glue with nothing else to do"
        );
        let sizes =
            |part: &Relation| (part.cube().log_instances(), 1 << part.circuit().log_ports());
        let given = weights.iter().map(|weights| (weights.instance.len(), weights.ports.len()));
        assert!(given.eq(self.system.parts().iter().map(sizes)), "weights for each part");
    }

    /// Rules, rows and bits each have random weights, so a broken row is a non-zero polynomial.
    fn glue_weights(&self) -> Option<Round> {
        self.glue.map(|variables| self.budget.round("glue weights", variables.iter().sum()))
    }

    fn rounds(&self, part: usize) -> Rounds {
        let (part, round) =
            (&self.system.parts()[part], |name, degree| self.budget.round(name, degree));
        let (k, w) = (part.cube().log_instances(), part.cube().word_variables());
        let ports = self.glue.map_or(0, |_| part.circuit().log_ports());
        Rounds {
            k,
            w,
            ports: vec![round("glue port round", 2); ports],
            // The 128 pinned weights are independent over GF(2), so they add no error.
            point: round("zerocheck point", k + w),
            // Two sumchecks share these challenges if there is glue.
            instance: round("zerocheck instance round", if ports > 0 { 4 } else { 2 }),
            cell: round("zerocheck cell round", 2),
            mix: round("lincheck batching", 1),
            words: vec![round("lincheck round", 2); w],
        }
    }
}

/// One part's variables, and its draws.
struct Rounds {
    k: usize,
    w: usize,
    ports: Vec<Round>,
    point: Round,
    instance: Round,
    cell: Round,
    mix: Round,
    words: Vec<Round>,
}

/// A bus's two claims count as the first rules.
fn bus_rules(bus: &Option<Bus>) -> usize {
    2 * bus.iter().len()
}
