//! The random weights that make all rules one claim.

use std::collections::BTreeMap;

use flock_field::{ByteTable, F128, SplitEq, eq_table, log2_ceil};
use flock_transcript::Challenger;

use super::{WEIGHTS, live_weight};
use crate::{Port, Rule, Term, Values};

/// The variables that index a row, a bit of a range and a rule.
pub(super) fn variables(rules: &[Rule]) -> [usize; 3] {
    let rows = rules.iter().map(|rule| rule.rows() as usize).max();
    let width = rules.iter().map(Rule::width).max();
    [rows.unwrap_or(0), width.unwrap_or(0), rules.len()].map(log2_ceil)
}

/// A term, with its rule's weight and row count.
pub(super) type Weighted<'a> = (&'a Term, F128, u64);

/// The random weights.
#[derive(Debug)]
pub(super) struct Weights {
    /// The paper's τ.
    pub(super) row_point: Vec<F128>,
    pub(super) on_rows: SplitEq,
    pub(super) on_bits: Vec<F128>,
    on_rules: Vec<F128>,
}

impl Weights {
    pub(super) fn draw(rules: &[Rule], transcript: &mut impl Challenger) -> Self {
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
    pub(super) fn public_sum(&self, rules: &[Rule]) -> F128 {
        let plain = |value: &[u8]| -> F128 {
            let bits = self.on_bits.iter().take(8 * value.len()).enumerate();
            bits.filter(|(i, _)| value[i / 8] >> (i % 8) & 1 == 1).map(|(_, &weight)| weight).sum()
        };
        let of_rule = |rule: &Rule| match rule.values() {
            Values::Same(value) => plain(value) * live_weight(rule.rows(), &self.row_point),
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

    /// The terms, grouped by their range of ports: its start and its width.
    pub(super) fn ranges<'a>(
        &self,
        rules: &'a [Rule],
    ) -> BTreeMap<(Port, usize), Vec<Weighted<'a>>> {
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
