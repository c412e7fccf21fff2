//! What an [`Extent`] compiles to: its rules and its system, and what is wrong with a false witness.

use std::collections::HashMap;
use std::ops::Range;

use flock_r1cs::{Mismatch, Rule, Side, System, Tuple, Unmatched};

use crate::{Error, Extent};

impl<'a> Extent<'a> {
    /// The statement's rules near these items, unless one is [malformed](Rule::validate).
    pub fn rules(&self) -> Result<Vec<Rule>, Error> {
        let rules = self.statement().rules_near(self.items());
        let part = |part: usize| self.parts().get(part).map(|part| (part.circuit(), part.count()));
        for (index, rule) in rules.iter().enumerate() {
            rule.validate_in(index, part)?;
            if rule.terms().iter().any(|term| self.parts()[term.part()].is_elastic()) {
                let reason = "it names an elastic part";
                return Err(flock_r1cs::Error::MalformedRule { rule: index, reason }.into());
            }
        }
        Ok(rules)
    }

    /// The statement's [local rules](crate::Compound::local_rules), unless one is malformed.
    pub fn local_rules(&self) -> Result<Vec<Rule>, Error> {
        let rules = self.statement().local_rules(self)?;
        let part = |part| Some((self.parts().get::<usize>(part)?.circuit(), self.count(part)));
        rules.iter().enumerate().try_for_each(|(index, rule)| rule.validate_in(index, part))?;
        Ok(rules)
    }

    /// The present parts with their flows, and the items' public tuples. It has no rules yet.
    pub fn system(&self) -> Result<System<'a>, Error> {
        let mut system = System::new();
        for part in self.present() {
            system.part(self.parts()[part].circuit(), self.count(part))?;
        }
        Error::nonempty("instance in each segment", system.parts().len() as u64)?;
        if self.statement().is_plain() {
            return Ok(system);
        }
        let mut outline = self.statement().outline()?;
        for flow in outline.flows().iter().filter(|flow| self.count(flow.part()) > 0) {
            system.flow(flow.clone().with_part(self.place(flow.part())))?;
        }
        for tuple in self.items().flat_map(|item| self.statement().tuples(item)) {
            let has_flow = system.flows().iter().any(|flow| flow.tag() == tuple.tag());
            if has_flow { system.tuple(tuple) } else { outline.tuple(tuple) }?;
        }
        check_balance(outline.tuples()).map(|()| system)
    }

    /// What the [`system`](Self::system) says of a false witness, in the statement's numbering.
    pub fn renumber(&self, mut error: flock_r1cs::Error) -> flock_r1cs::Error {
        if let flock_r1cs::Error::Unmatched(tuple) = &mut error {
            tuple.source = tuple.source.and_then(|(place, instance)| {
                let part = self.present().nth(place)?;
                Some((part, self.instances()[part].start + instance))
            });
        }
        error
    }

    /// The first broken row of `rules` that ends here, or else of the local rules, given each part's
    /// `records`. `earlier` is as for [`Mismatch::find`].
    pub fn mismatch<'v>(
        &self,
        rules: &[Rule],
        records: &[Vec<u8>],
        earlier: impl Fn(&Rule, u64) -> Option<&'v [u8]>,
    ) -> Result<Option<Mismatch>, Error> {
        let find = |instances: Vec<Range<u64>>, rules| {
            let parts = self.parts().iter().zip(instances).zip(records);
            let parts = parts.map(|((part, at), records)| (part.circuit(), at, &records[..]));
            Mismatch::find(&Vec::from_iter(parts), rules, &earlier)
        };
        let local = self.local_rules()?;
        Ok(find(self.instances().to_vec(), rules).or_else(|| find(self.local_instances(), &local)))
    }
}

/// Public tuples whose flows are all in absent parts can have no partners but each other.
fn check_balance(tuples: &[Tuple]) -> Result<(), Error> {
    let sign = |tuple: &Tuple| if tuple.side() == Side::Send { 1i64 } else { -1 };
    let mut sums = HashMap::<_, i64>::new();
    tuples.iter().for_each(|t| *sums.entry((t.tag(), t.fields())).or_default() += sign(t));
    match tuples.iter().find(|t| sums[&(t.tag(), t.fields())] * sign(t) > 0) {
        Some(tuple) => Err(flock_r1cs::Error::Unmatched(Box::new(Unmatched::from(tuple))).into()),
        None => Ok(()),
    }
}
