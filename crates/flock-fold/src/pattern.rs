//! The rules that all *regular* leaves share, and the *links* that join leaves.
//!
//! A node's program evaluates the pattern itself, so a regular leaf leaves nothing for the final
//! verifier. Its rules differ from its neighbours' only in values that are *taps* of its two links.

use std::collections::BTreeMap;

use flock_field::{F128, log2_ceil};
use flock_r1cs::reduction::run_weight;
use flock_r1cs::{Circuit, Instances, Rule, Values};
use flock_transcript::Value;

/// What two neighbouring leaves agree on. The default, all zeros, is for a cut that no regular leaf touches.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Link {
    number: u64,
    bytes: Vec<u8>,
}

impl Link {
    /// The cut before leaf `number`, with the `bytes` that cross it.
    pub fn new(number: u64, bytes: Vec<u8>) -> Self {
        Self { number, bytes }
    }

    /// The number and then `width` words, unless the bytes take more.
    pub(crate) fn words(&self, width: usize) -> Option<Vec<F128>> {
        let word = |bytes: &[u8]| bytes.iter().rfold(0, |high, &byte| high << 8 | u128::from(byte));
        let mut words = vec![F128::new(self.number.into())];
        words.extend(self.bytes.chunks(16).map(word).map(F128::new));
        words.extend(vec![F128::ZERO; (1 + width).checked_sub(words.len())?]);
        Some(words)
    }
}

/// Bits of a leaf's links, which are added to the value of a rule of one row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tap {
    /// The number of the link at its start.
    Number,
    /// The bytes of that link, from this one on.
    Start(usize),
    /// The same of the link at its end.
    End(usize),
}

impl Tap {
    /// The link, and those of its bits that go to a rule of this `width`.
    fn bits(self, width: usize) -> (usize, std::ops::Range<usize>) {
        let from = |byte: usize| 128 + 8 * byte..128 + 8 * byte + width;
        match self {
            Self::Number => (0, 0..width.min(64)),
            Self::Start(byte) => (0, from(byte)),
            Self::End(byte) => (1, from(byte)),
        }
    }
}

/// Rules whose terms are all runs and whose rows share one value, each with its taps.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern(pub(crate) Vec<(Rule, Vec<Tap>)>);

impl Pattern {
    /// The most terms in all rules.
    pub const MAX_TERMS: usize = 256;
    /// The most bytes in a link.
    pub const MAX_LINK_BYTES: usize = 256;
    /// The most bits in all terms, and the most ports in a circuit that they name.
    pub(crate) const MAX_BITS: usize = 1 << 16;

    /// The pattern with these `rules`, unless it is past a limit or a rule does not have that form.
    pub fn new(rules: Vec<(Rule, Vec<Tap>)>) -> Option<Self> {
        let fits = |(rule, taps): &(Rule, Vec<Tap>)| {
            let is_within = |tap: &Tap| match *tap {
                Tap::Number => true,
                Tap::Start(byte) | Tap::End(byte) => {
                    byte.saturating_add(rule.width().div_ceil(8)) <= Self::MAX_LINK_BYTES
                }
            };
            rule.terms().iter().all(|term| matches!(term.instances(), Instances::Run { .. }))
                && matches!(rule.values(), Values::Same(_))
                && (taps.is_empty() || rule.rows() == 1)
                && taps.len() <= 3
                && taps.iter().all(is_within)
        };
        let terms = || rules.iter().flat_map(|(rule, _)| rule.terms().iter().map(|_| rule.width()));
        let is_small = terms().count() <= Self::MAX_TERMS
            && terms().fold(0, usize::saturating_add) <= Self::MAX_BITS;
        (is_small && rules.iter().all(fits)).then_some(Self(rules))
    }

    /// The words of a link, after its number.
    pub(crate) fn link_width(&self) -> usize {
        let taps = self.0.iter().flat_map(|(rule, taps)| taps.iter().map(|t| t.bits(rule.width())));
        taps.map(|(_, bits)| bits.end.div_ceil(128).saturating_sub(1)).max().unwrap_or(0)
    }

    /// The rules of the leaf between two links.
    pub(crate) fn rules(&self, links: [&[F128]; 2]) -> impl Iterator<Item = Rule> {
        let bits = links.map(split);
        self.0.iter().map(move |(rule, taps)| {
            let mut value = rule.value(0).to_vec();
            for (link, from) in taps.iter().map(|tap| tap.bits(rule.width())) {
                // A value of the wrong length is left for the system to refuse.
                for (byte, bits) in value.iter_mut().zip(bits[link][from].chunks(8)) {
                    *byte ^= bits.iter().rfold(0, |high, bit| high << 1 | bit.bits() as u8);
                }
            }
            rule.clone().equals(value)
        })
    }

    /// The glue's weights on these rules, from a `point` with room for so many variables.
    pub(crate) fn weigh<V: Value>(&self, mut point: &[V], room: [usize; 3]) -> Weighted<'_, V> {
        let most = |size: fn(&Rule) -> usize| self.0.iter().map(|(rule, _)| size(rule)).max();
        let used = [most(|rule| rule.rows() as usize), most(Rule::width), Some(self.0.len())];
        let mut factor = V::one();
        let [rows, bits, rules] = [0, 1, 2].map(|i| {
            let own = point.split_off(..room[i]).expect("a coordinate for each variable");
            let (used, spare) = own.split_at(log2_ceil(used[i].unwrap_or(0)));
            factor *= V::eq_at(spare, 0);
            used
        });
        let (on_bits, on_rules) = (V::eq_table(bits), V::eq_table(rules));
        Weighted { pattern: self, rows: rows.to_vec(), on_bits, on_rules, factor }
    }
}

fn split<V: Value>(link: &[V]) -> Vec<V> {
    link.iter().flat_map(|word| word.split(0..128)).collect()
}

/// A pattern under the glue's weights. It gives what the rules of a listed leaf would.
pub(crate) struct Weighted<'a, V> {
    pattern: &'a Pattern,
    rows: Vec<V>,
    on_bits: Vec<V>,
    on_rules: Vec<V>,
    /// What the coordinates that no rule reaches give to every weight.
    factor: V,
}

impl<V: Value> Weighted<'_, V> {
    /// The weighted sum of the rules' values, between these `links`.
    pub(crate) fn public_sum(&self, links: [&[V]; 2]) -> V {
        let bits = links.map(split);
        let of_rule = |((rule, taps), &weight): (&(Rule, Vec<Tap>), &V)| {
            let is_set = |&bit: &usize| rule.value(0)[bit / 8] >> (bit % 8) & 1 == 1;
            let fixed = (0..rule.width()).filter(is_set).map(|bit| self.on_bits[bit]);
            let tapped = taps.iter().map(|tap| {
                let (link, from) = tap.bits(rule.width());
                V::dot(&self.on_bits, &bits[link][from])
            });
            fixed.chain(tapped).sum::<V>() * weight * V::below(rule.rows(), &self.rows)
        };
        self.pattern.0.iter().zip(&self.on_rules).map(of_rule).sum::<V>() * self.factor
    }

    /// The extension of the weights on the ports of one part.
    pub(crate) fn on_ports(
        &self,
        (part, circuit): (usize, &Circuit),
        port: &[V],
        instance: &[V],
    ) -> V {
        let (mut runs, mut ranges) = (BTreeMap::new(), BTreeMap::new());
        for ((rule, _), &weight) in self.pattern.0.iter().zip(&self.on_rules) {
            for term in rule.terms().iter().filter(|term| term.part() == part) {
                let &Instances::Run { start, log_step } = term.instances() else {
                    unreachable!("a pattern has only runs")
                };
                let run = runs.entry((rule.rows(), start, log_step)).or_insert_with(|| {
                    let (used, spare) = self.rows.split_at(log2_ceil(rule.rows() as usize));
                    run_weight(used, rule.rows(), start, log_step as usize, instance)
                        * V::eq_at(spare, 0)
                });
                let range = (circuit.port_index(term.port()), rule.width());
                *ranges.entry(range).or_insert_with(V::zero) += weight * *run;
            }
        }
        let on_ports = if ranges.is_empty() { Vec::new() } else { V::eq_table(port) };
        let of_range = |((first, width), weight): ((usize, usize), V)| {
            V::dot(&self.on_bits[..width], &on_ports[first..]) * weight
        };
        ranges.into_iter().map(of_range).sum::<V>() * self.factor
    }
}
