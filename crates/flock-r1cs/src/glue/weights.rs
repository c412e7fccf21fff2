//! The random weights that make all rules one claim.

use std::collections::BTreeMap;

use flock_field::{ByteTable, F128, SplitEq, dot, eq_table, log2_ceil};
use flock_transcript::{Challenger, Value};

use super::{WEIGHTS, runs};
use crate::{Circuit, Instances, Port, Rule, Term, Values};

/// The variables that index a row, a bit of a range and a rule. So many other claims count
/// as the `first` rules.
pub(crate) fn variables(rules: &[Rule], first: usize) -> [usize; 3] {
    let rows = rules.iter().map(|rule| rule.rows() as usize).max();
    let width = rules.iter().map(Rule::width).max();
    [rows.unwrap_or(0), width.unwrap_or(0), first + rules.len()].map(log2_ceil)
}

/// A term, with its rule's weight and row count.
pub(super) type Weighted<'a> = (&'a Term, F128, u64);

/// The random weights.
#[derive(Debug)]
pub(crate) struct Weights {
    /// The paper's τ.
    row_point: Vec<F128>,
    pub(super) on_rows: SplitEq,
    pub(super) on_bits: Vec<F128>,
    on_rules: Vec<F128>,
}

impl Weights {
    pub(super) fn draw(rules: &[Rule], transcript: &mut impl Challenger) -> Self {
        let variables = variables(rules, 0);
        Self::new(&transcript.point(WEIGHTS, variables.iter().sum()), variables, rules, 0)
    }

    /// The weights that a `point` with room for so many [`variables`] puts on `rules`.
    pub(crate) fn new(point: &[F128], room: [usize; 3], rules: &[Rule], first: usize) -> Self {
        // In a coordinate that the rules do not reach, every index has a zero. That is one factor.
        let (used, mut rest, mut factor) = (variables(rules, first), point, F128::ONE);
        let [rows, bits, numbers] = [0, 1, 2].map(|i| {
            let own = rest.split_off(..room[i]).expect("a coordinate for each variable");
            factor *= F128::eq_at(&own[used[i]..], 0);
            &own[..used[i]]
        });
        Self {
            row_point: rows.to_vec(),
            on_rows: SplitEq::new(rows, rows.len().div_ceil(2).min(9)),
            on_bits: eq_table(bits),
            on_rules: eq_table(numbers)[first..].iter().map(|&weight| weight * factor).collect(),
        }
    }

    /// The weighted sum of every public value.
    pub(crate) fn public_sum(&self, rules: &[Rule]) -> F128 {
        let plain = |value: &[u8]| -> F128 {
            let bits = self.on_bits.iter().take(8 * value.len()).enumerate();
            bits.filter(|(i, _)| value[i / 8] >> (i % 8) & 1 == 1).map(|(_, &weight)| weight).sum()
        };
        let of_rule = |rule: &Rule| match rule.values() {
            Values::Same(value) => plain(value) * F128::below(rule.rows(), &self.row_point),
            Values::PerRow(values) => {
                let values = values.chunks(rule.width().div_ceil(8)).enumerate();
                // Tables pay only over many rows. Both ways give the same sum.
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

    /// The extension, at a `port` point and an `instance` point, of the weights on one part's ports.
    pub(crate) fn on_ports_at(
        &self,
        rules: &[Rule],
        (part, circuit): (usize, &Circuit),
        port: &[F128],
        instance: &[F128],
    ) -> F128 {
        let (on_ports, on_instances) =
            (eq_table(port), std::cell::LazyCell::new(|| SplitEq::balanced(instance)));
        // Rules on several ranges of the same instances share their run.
        let mut known = BTreeMap::new();
        let mut of_term = |&(term, weight, rows): &Weighted| match term.instances() {
            &Instances::Run { start, log_step } => {
                let run =
                    || runs::run_weight(&self.row_point, rows, start, log_step as usize, instance);
                weight * *known.entry((rows, start, log_step)).or_insert_with(run)
            }
            Instances::List(list) => {
                let of_row =
                    |(row, &i): (usize, &u64)| self.on_rows.at(row) * on_instances.at(i as usize);
                weight * list.iter().enumerate().map(of_row).sum()
            }
        };
        let of_range = |((port, width), terms): ((Port, usize), Vec<Weighted>)| {
            dot(&self.on_bits[..width], &on_ports[circuit.port_index(port)..])
                * terms.iter().map(&mut of_term).sum()
        };
        self.ranges(rules, part).into_iter().map(of_range).sum()
    }

    /// The terms in one `part`, grouped by their range of ports: its start and its width.
    pub(super) fn ranges<'a>(
        &self,
        rules: &'a [Rule],
        part: usize,
    ) -> BTreeMap<(Port, usize), Vec<Weighted<'a>>> {
        let mut ranges = BTreeMap::<_, Vec<_>>::new();
        for (rule, &weight) in rules.iter().zip(&self.on_rules) {
            for term in rule.terms().iter().filter(|term| term.part() == part) {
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
