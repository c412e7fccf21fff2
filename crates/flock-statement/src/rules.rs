//! Collects rows into few rules: long regular families as runs, all others in shared lists.

use std::collections::BTreeMap;
use std::ops::Range;

use flock_r1cs::{Instances, Port, Rule};

use crate::Row;

/// From this many rows on, a family costs the verifier less as a run of its own than in a list.
const MIN_RUN: u64 = 32;

/// The input ports from byte `offset` on.
pub const fn input(offset: usize) -> Port {
    Port::Input(8 * offset)
}

/// The output ports from byte `offset` on.
pub const fn output(offset: usize) -> Port {
    Port::Output(8 * offset)
}

/// Evenly spaced instances.
#[derive(Clone, Copy, Debug)]
pub struct Stride {
    /// The first.
    pub start: u64,
    /// The distance from each to the next.
    pub step: u64,
    /// How many there are.
    pub count: u64,
}

impl From<Range<u64>> for Stride {
    fn from(instances: Range<u64>) -> Self {
        Self::consecutive(instances.start, instances.end.saturating_sub(instances.start))
    }
}

impl Stride {
    /// Just `instance`.
    pub fn one(instance: u64) -> Self {
        Self::consecutive(instance, 1)
    }

    /// `count` instances from `start` on.
    pub fn consecutive(start: u64, count: u64) -> Self {
        Self { start, step: 1, count }
    }

    /// The instances `offset` after these.
    pub fn plus(self, offset: u64) -> Self {
        Self { start: self.start + offset, ..self }
    }

    /// The `len` consecutive instances from each of these on.
    pub fn widen(self, len: u64) -> impl Iterator<Item = Self> {
        let (first, strides) =
            if self.count == 1 { (Self::consecutive(self.start, len), 1) } else { (self, len) };
        (0..strides).map(move |offset| first.plus(offset))
    }

    /// How many of these are below `instance`.
    fn below(self, instance: u64) -> u64 {
        let distance = instance.saturating_sub(self.start);
        let steps = match self.step {
            0 => distance.saturating_mul(self.count),
            1 => distance,
            step => distance.div_ceil(step),
        };
        steps.min(self.count)
    }
}

/// Pins and links of whole bytes. It keeps the rows whose span meets a range of instances and drops
/// all others, so code that adds every row near the range keeps the promise of
/// [ranged rules](crate::Statement::has_ranged_rules).
#[derive(Debug)]
pub struct Rules {
    range: Range<u64>,
    runs: Vec<Rule>,
    lists: BTreeMap<Shape, List>,
}

/// What the rows of one list share: the length in bytes, and the ports of one or two terms.
type Shape = (usize, Port, Option<Port>);

#[derive(Debug, Default)]
struct List {
    instances: [Vec<u64>; 2],
    /// One value while all rows agree, and after that one for each row.
    values: Vec<u8>,
}

impl Rules {
    /// Collects the rows near `range`, in a statement of `count` instances.
    pub fn new(range: Range<u64>, count: u64) -> Self {
        let range = if range.is_empty() { 0..0 } else { range };
        let range = range.start.min(count)..range.end.min(count);
        Self { range, runs: Vec::new(), lists: BTreeMap::new() }
    }

    /// The instances asked for that the statement has.
    pub fn range(&self) -> Range<u64> {
        self.range.clone()
    }

    /// In each of `instances`, the bytes from `port` on are `value`.
    pub fn pin(&mut self, instances: Stride, port: Port, value: &[u8]) {
        self.add(instances, port, None, value);
    }

    /// `len` bytes are the same at both places. `to` is the first of instances spaced like `from`.
    pub fn link(&mut self, from: (Stride, Port), to: (u64, Port), len: usize) {
        match [0; 200].get(..len) {
            Some(zeros) => self.link_xor(from, to, zeros),
            None => self.link_xor(from, to, &vec![0; len]),
        }
    }

    /// Like [`link`](Self::link), but the two places differ by `value`.
    pub fn link_xor(&mut self, from: (Stride, Port), to: (u64, Port), value: &[u8]) {
        self.add(from.0, from.1, Some(to), value);
    }

    fn add(&mut self, first: Stride, port: Port, second: Option<(u64, Port)>, value: &[u8]) {
        let other = second.map_or(first.start, |(start, _)| start);
        let lowest = Stride { start: first.start.min(other), ..first };
        let highest = Stride { start: first.start.max(other), ..first };
        let rows = highest.below(self.range.start)..lowest.below(self.range.end);
        if rows.is_empty() || value.is_empty() {
            return;
        }
        let count = rows.end - rows.start;
        if count >= MIN_RUN && first.step.is_power_of_two() {
            let log_step = first.step.ilog2();
            let run = |start| Instances::Run { start: start + rows.start * first.step, log_step };
            let rule = Rule::new(8 * value.len(), count).term(port, run(first.start)).equals(value);
            self.runs.push(second.into_iter().fold(rule, |r, (at, port)| r.term(port, run(at))));
            return;
        }
        let list = self.lists.entry((value.len(), port, second.map(|(_, port)| port))).or_default();
        list.push_values(value, count as usize);
        list.instances[0].extend(rows.clone().map(|row| first.start + row * first.step));
        if second.is_some() {
            list.instances[1].extend(rows.map(|row| other + row * first.step));
        }
    }

    /// The rules, in an order that does not depend on that in which their rows came.
    pub fn finish(mut self) -> Vec<Rule> {
        for ((len, port, second), list) in self.lists {
            let List { instances: [first, other], values } = list.sorted(len);
            let mut rule = Rule::new(8 * len, first.len() as u64).term(port, compact(first));
            if let Some(port) = second {
                rule = rule.term(port, compact(other));
            }
            let same = values.len() == len;
            self.runs.push(if same { rule.equals(values) } else { rule.equals_each(values) });
        }
        self.runs.sort_by_cached_key(|rule| Row::new(rule, 0));
        self.runs
    }
}

impl List {
    /// The rows by their first instance, then their second, then their value of `len` bytes.
    fn sorted(self, len: usize) -> Self {
        let [first, second] = &self.instances;
        if first.is_sorted_by(|a, b| a < b) {
            return self;
        }
        let value =
            |row: usize| self.values.get(row * len..(row + 1) * len).unwrap_or(&self.values);
        let mut rows: Vec<usize> = (0..first.len()).collect();
        rows.sort_by(|&a, &b| {
            let rest = |row| (second.get(row), value(row));
            first[a].cmp(&first[b]).then_with(|| rest(a).cmp(&rest(b)))
        });
        let pick =
            |list: &Vec<u64>| rows.iter().filter_map(|&row| list.get(row).copied()).collect();
        let mut values = Vec::with_capacity(self.values.len());
        let distinct = rows.iter().take(self.values.len() / len);
        distinct.for_each(|&row| values.extend_from_slice(value(row)));
        Self { instances: self.instances.each_ref().map(pick), values }
    }

    /// Records `value` for the next `count` rows.
    fn push_values(&mut self, value: &[u8], count: usize) {
        let rows = self.instances[0].len();
        if rows == 0 {
            self.values = value.to_vec();
        }
        if self.values.len() == value.len() {
            if self.values == value {
                return;
            }
            self.values = self.values.repeat(rows);
        }
        (0..count).for_each(|_| self.values.extend_from_slice(value));
    }
}

/// `list`, as a run if it happens to be one.
fn compact(list: Vec<u64>) -> Instances {
    let step = list.get(1).map_or(1, |second| second.wrapping_sub(list[0]));
    if step.is_power_of_two() && list.windows(2).all(|pair| pair[1].wrapping_sub(pair[0]) == step) {
        Instances::Run { start: list[0], log_step: step.ilog2() }
    } else {
        Instances::List(list)
    }
}
