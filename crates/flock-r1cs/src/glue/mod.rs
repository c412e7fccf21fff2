//! The glue argument (section 4.6, generalised): every row of every [`Rule`] holds.
//!
//! Random weights on rules, rows and bits make all rules one claim,
//! `Σ_(port, instance) weight·ports = public value`. Its sumcheck binds the port first. The
//! instance rounds ride on the zerocheck's, and the final value of the ports goes to the lincheck,
//! so the glue needs no opening of its own. A relation with no rules has no glue at all.

#[cfg(feature = "prover")]
mod pieces;
#[cfg(feature = "prover")]
mod ports;
#[cfg(feature = "prover")]
mod prover;
mod runs;

use std::collections::BTreeMap;

use flock_field::{ByteTable, F128, SplitEq, dot, eq_table, log2_ceil};
use flock_sumcheck::product;
use flock_transcript::{Challenger, Receiver, Rejection, Round, ensure};
#[cfg(feature = "prover")]
pub use prover::Prover;
pub(crate) use runs::live_weight;

use crate::{Instances, Port, Relation, Rule, Term, Values};

const WEIGHTS: &str = "glue weights";
const ROUND: &str = "glue port round";

/// What the glue leaves to the lincheck: the extension of the ports, at this port point and the
/// zerocheck's instance point.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PortClaim {
    point: Vec<F128>,
    value: F128,
}

impl PortClaim {
    /// The port coordinates.
    pub fn point(&self) -> &[F128] {
        &self.point
    }

    /// The claimed value.
    pub fn value(&self) -> F128 {
        self.value
    }
}

/// The variables that index a row, a bit of a range and a rule.
fn variables(rules: &[Rule]) -> [usize; 3] {
    let rows = rules.iter().map(|rule| rule.rows() as usize).max();
    let width = rules.iter().map(Rule::width).max();
    [rows.unwrap_or(0), width.unwrap_or(0), rules.len()].map(log2_ceil)
}

/// A term, with its rule's weight and row count.
type Weighted<'a> = (&'a Term, F128, u64);

/// The random weights.
#[derive(Debug)]
struct Weights {
    /// The paper's τ.
    row_point: Vec<F128>,
    on_rows: SplitEq,
    on_bits: Vec<F128>,
    on_rules: Vec<F128>,
}

impl Weights {
    fn draw(rules: &[Rule], transcript: &mut impl Challenger) -> Self {
        let [rows, bits, count] = variables(rules);
        let point = transcript.point(WEIGHTS, rows + bits + count);
        Self {
            row_point: point[..rows].to_vec(),
            on_rows: SplitEq::new(&point[..rows], rows.div_ceil(2).min(9)),
            on_bits: eq_table(&point[rows..rows + bits]),
            on_rules: eq_table(&point[rows + bits..]),
        }
    }

    /// The weighted sum of every public value.
    fn public_sum(&self, rules: &[Rule]) -> F128 {
        let plain = |value: &[u8]| -> F128 {
            let bits = self.on_bits.iter().take(8 * value.len()).enumerate();
            bits.filter(|(i, _)| value[i / 8] >> (i % 8) & 1 == 1).map(|(_, &weight)| weight).sum()
        };
        let of_rule = |rule: &Rule| match rule.values() {
            Values::Same(value) => plain(value) * live_weight(rule.rows(), &self.row_point),
            Values::PerRow(values) => {
                let values = values.chunks(rule.width().div_ceil(8)).enumerate();
                // A table costs as much as 64 rows without one.
                if rule.rows() < 256 {
                    return values.map(|(row, value)| self.on_rows.at(row) * plain(value)).sum();
                }
                let of_piece = |(piece, on_bits): (usize, &[F128])| -> F128 {
                    let table = ByteTable::new(on_bits);
                    let of_row = |(row, value): (_, &[u8])| {
                        self.on_rows.at(row) * table.apply(&value[32 * piece..])
                    };
                    values.clone().map(of_row).sum()
                };
                self.on_bits[..rule.width()].chunks(256).enumerate().map(of_piece).sum()
            }
        };
        rules.iter().zip(&self.on_rules).map(|(rule, &weight)| weight * of_rule(rule)).sum()
    }

    /// The terms, grouped by their range of ports: its start and its width.
    fn ranges<'a>(&self, rules: &'a [Rule]) -> BTreeMap<(Port, usize), Vec<Weighted<'a>>> {
        let mut ranges = BTreeMap::<_, Vec<_>>::new();
        for (rule, &weight) in rules.iter().zip(&self.on_rules) {
            for term in rule.terms() {
                ranges.entry((term.port(), rule.width())).or_default().push((
                    term,
                    weight,
                    rule.rows(),
                ));
            }
        }
        ranges
    }
}

/// The verifier, between the port rounds and the instance rounds.
#[derive(Debug)]
pub struct Verifier<'a> {
    relation: &'a Relation<'a>,
    weights: Weights,
    port_point: Vec<F128>,
    claim: F128,
}

impl<'a> Verifier<'a> {
    /// Draws the weights and runs the port rounds, unless there are no rules.
    pub fn start(
        relation: &'a Relation<'a>,
        transcript: &mut impl Receiver,
    ) -> Result<Option<Self>, Rejection> {
        if relation.rules().is_empty() {
            return Ok(None);
        }
        let weights = Weights::draw(relation.rules(), transcript);
        let mut claim = weights.public_sum(relation.rules());
        let port_point =
            product::verify(ROUND, relation.circuit().log_ports(), &mut claim, transcript)?;
        Ok(Some(Self { relation, weights, port_point, claim }))
    }

    /// The running claim, for the zerocheck to take through the instance rounds.
    pub fn rider(&mut self) -> &mut F128 {
        &mut self.claim
    }

    /// Reads the ports' value at the zerocheck's `instance` point, and checks the last claim.
    pub fn finish(
        self,
        instance: &[F128],
        transcript: &mut impl Receiver,
    ) -> Result<PortClaim, Rejection> {
        let [value] = transcript.receive()?;
        let Self { relation, weights, port_point, claim } = self;
        let (on_ports, on_instances) =
            (eq_table(&port_point), std::cell::LazyCell::new(|| SplitEq::balanced(instance)));
        let of_term = |&(term, weight, rows): &Weighted| {
            weight
                * match term.instances() {
                    &Instances::Run { start, log_step } => runs::run_weight(
                        &weights.row_point,
                        rows,
                        start,
                        log_step as usize,
                        instance,
                    ),
                    Instances::List(list) => {
                        let of_row = |(row, &i): (usize, &u64)| {
                            weights.on_rows.at(row) * on_instances.at(i as usize)
                        };
                        list.iter().enumerate().map(of_row).sum()
                    }
                }
        };
        let of_range = |((port, width), terms): ((Port, usize), Vec<Weighted>)| {
            let on_range =
                dot(&weights.on_bits[..width], &on_ports[relation.circuit().port_index(port)..]);
            on_range * terms.iter().map(of_term).sum()
        };
        let weight: F128 = weights.ranges(relation.rules()).into_iter().map(of_range).sum();
        ensure(claim == weight * value, "glue")?;
        Ok(PortClaim { point: port_point, value })
    }
}

/// The ledger's rows before the zerocheck, whose own rows count the instance rounds.
pub fn ledger(relation: &Relation) -> Vec<Round> {
    if relation.rules().is_empty() {
        return Vec::new();
    }
    let degree = variables(relation.rules()).iter().sum::<usize>();
    let rounds = product::ledger(ROUND, relation.circuit().log_ports());
    std::iter::once(Round::degree(WEIGHTS, degree as f64)).chain(rounds).collect()
}
