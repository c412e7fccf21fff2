//! Which inputs the bus settles: a bit of a tuple is settled on one side once the other side's is.

use std::collections::BTreeSet;

use flock_r1cs::{Flow, Port, Rule, Side};

use crate::Compound;

/// One bit of a flow's tuple, as a part and a port.
type Bit = (usize, Port);

/// The flows of a statement, as they bear on which inputs are free.
pub(crate) struct Tags {
    flows: Vec<Flow>,
    /// Whether each flow settles its fields. A disabled instance's fields are free, which is harmless
    /// only if the whole instance is then idle.
    settles: Vec<bool>,
    /// The tags and sides that have a public tuple.
    public: BTreeSet<(u64, usize)>,
}

/// Where bit `bit` of field `field` comes from, unless the field is narrower and the bit is zero.
fn source(flow: &Flow, field: usize, bit: usize) -> Option<Bit> {
    let (port, width) = flow.fields()[field];
    let port = match port {
        Port::Input(first) => Port::Input(first + bit),
        Port::Output(first) => Port::Output(first + bit),
    };
    (bit < width).then_some((flow.part(), port))
}

impl Tags {
    /// `flows` must be those of `statement`, and well formed.
    pub(crate) fn new(statement: &dyn Compound, flows: Vec<Flow>, rules: &[Rule]) -> Self {
        let links = || rules.iter().filter(|rule| rule.terms().len() > 1).flat_map(Rule::terms);
        let idles = |flow: &Flow| {
            flows.iter().all(|f| f.part() != flow.part() || f.enable() == flow.enable())
                && links().all(|term| term.part() != flow.part())
        };
        let settles = flows.iter().map(|flow| flow.enable().is_none() || idles(flow)).collect();
        let items = 0..if flows.is_empty() { 0 } else { statement.items() };
        let tuples = items.flat_map(|item| statement.tuples(item));
        let public = tuples.map(|tuple| (tuple.tag(), tuple.side() as usize)).collect();
        Self { flows, settles, public }
    }

    /// The inputs, each as a part and a bit, that the bus settles and that `is_known` does not have
    /// already in every instance.
    pub(crate) fn settled(&self, is_known: impl Fn(usize, usize) -> bool) -> Vec<(usize, usize)> {
        let is_given = |bit: &Option<Bit>| match *bit {
            Some((part, Port::Input(bit))) => is_known(part, bit),
            _ => true,
        };
        let mut found = Vec::new();
        for (flow, _) in self.flows.iter().zip(&self.settles).filter(|(_, settles)| **settles) {
            let side = |same: bool| {
                let is_on = move |f: &&Flow| (f.side() == flow.side()) == same;
                self.flows.iter().filter(|other| other.tag() == flow.tag()).filter(is_on)
            };
            let other = if flow.side() == Side::Send { Side::Receive } else { Side::Send };
            let has_public = self.public.contains(&(flow.tag(), other as usize));
            for (field, &(_, width)) in flow.fields().iter().enumerate() {
                for bit in 0..width {
                    let Some((part, Port::Input(input))) = source(flow, field, bit) else { break };
                    let (given, free): (Vec<_>, Vec<_>) =
                        side(false).map(|f| source(f, field, bit)).partition(is_given);
                    // An instance that passes the bit on as it came adds no freedom.
                    let is_copy =
                        |free: &Option<Bit>| side(true).any(|f| source(f, field, bit) == *free);
                    let has_origin = has_public || !given.is_empty();
                    if has_origin && free.iter().all(is_copy) && !is_known(part, input) {
                        found.push((part, input));
                    }
                }
            }
        }
        found
    }
}
