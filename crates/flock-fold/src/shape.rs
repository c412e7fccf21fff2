//! What all leaves of one folding have in common.

use flock_field::F128;
use flock_hash::HashKind;
use flock_r1cs::{Rule, System, Tuple};
use flock_transcript::digest_words;

use crate::{Error, Link, Pattern, Tree, outline};

/// The parts, their counts and flows, the room for public tuples, and at most one pattern. Leaves of
/// one shape have proofs of one length, which one program verifies.
#[derive(Clone, Debug)]
pub struct Shape<'a> {
    /// It has no rules and no tuples, and room for as many rules as any system can have.
    pub(crate) system: System<'a>,
    pub(crate) hides: bool,
    pub(crate) pattern: Option<Pattern>,
    /// The digest of the pattern, which every leaf is bound to.
    pub(crate) pattern_digest: [F128; 2],
}

impl<'a> Shape<'a> {
    /// That of plain leaves with the parts, the flows and the room for public tuples of `system`.
    pub fn new(system: &System<'a>) -> Self {
        let mut own = System::new();
        let parts = system.parts().iter().map(|part| own.part(part.circuit(), part.count() as u64));
        parts.collect::<Result<Vec<_>, _>>().expect("the parts of a system");
        let mut flows = system.flows().iter();
        flows.try_for_each(|flow| own.flow(flow.clone())).expect("the flows of a system");
        own.reserve(u64::MAX, usize::MAX, usize::MAX);
        own.reserve_tuples(system.tuple_room().map(|count| count as u64));
        Self { system: own, hides: false, pattern: None, pattern_digest: [F128::ZERO; 2] }
    }

    /// The same for zero-knowledge leaves, or for plain ones. A node is never masked, since all that it
    /// knows is safe to show.
    #[must_use]
    pub fn with_hiding(self, hides: bool) -> Self {
        Self { hides, ..self }
    }

    /// The same with a pattern, unless that does not fit the parts, or there is a bus.
    pub fn with_pattern(self, pattern: Pattern) -> Option<Self> {
        let mut trial = self.system.clone();
        pattern.0.iter().try_for_each(|(rule, _)| trial.rule(rule.clone())).ok()?;
        let ports = trial.parts().iter().map(|part| 1 << part.circuit().log_ports()).sum::<usize>();
        let pattern_digest = digest_words(&HashKind::Sha256.digest(&outline::of_pattern(&pattern)));
        let fits = trial.flows().is_empty() && ports <= Pattern::MAX_BITS;
        fits.then_some(Self { pattern: Some(pattern), pattern_digest, ..self })
    }

    /// The parts and the flows, as a system with no rules.
    pub fn system(&self) -> &System<'a> {
        &self.system
    }

    /// The rules of its regular leaves, if it has any.
    pub fn pattern(&self) -> Option<&Pattern> {
        self.pattern.as_ref()
    }

    /// Whether a node surely has room for such leaves. Its program weighs each port that a flow may name.
    pub fn is_small(&self) -> bool {
        let (parts, flows) = (self.system.parts(), self.system.flows());
        let on_bus = (0..parts.len()).filter(|&part| flows.iter().any(|flow| flow.part() == part));
        let fields = flows.iter().map(|flow| 128 * flow.fields().len());
        on_bus.map(|part| 1 << parts[part].circuit().log_ports()).chain(fields).sum::<usize>()
            <= 1 << 18
    }

    /// The system of a *listed* leaf, whose rules and tuples the final verifier will hold.
    pub fn listed(
        &self,
        rules: impl IntoIterator<Item = Rule>,
        tuples: impl IntoIterator<Item = Tuple>,
        links: [&Link; 2],
    ) -> Result<System<'a>, Error> {
        let mut system = self.system.clone();
        rules.into_iter().try_for_each(|rule| system.rule(rule)).or(Err(Error::OtherShape))?;
        tuples.into_iter().try_for_each(|tuple| system.tuple(tuple)).or(Err(Error::OtherShape))?;
        if system.tuple_room() != self.system.tuple_room() {
            return Err(Error::OtherShape);
        }
        system.bind_words(self.record(F128::ONE, self.link_words(links)?));
        Ok(system)
    }

    /// The system of a *regular* leaf, which has the pattern's rules. The number of its second link
    /// must be one more than that of its first.
    pub fn regular(&self, links: [&Link; 2]) -> Result<System<'a>, Error> {
        let (pattern, links) = (self.pattern().ok_or(Error::OtherShape)?, self.link_words(links)?);
        let mut system = self.system.clone();
        let mut rules = pattern.rules(links.each_ref().map(Vec::as_slice));
        rules.try_for_each(|rule| system.rule(rule)).expect("a pattern that fits the parts");
        drop(rules);
        system.bind_words(self.record(F128::ZERO, links));
        Ok(system)
    }

    /// Whether the last leaf of `tree` ends in `link`.
    pub fn ends_in(&self, tree: &Tree, link: &Link) -> bool {
        let (len, start) = (self.link_len(), usize::from(!tree.is_node));
        link.words(len - 1)
            .is_some_and(|words| tree.head.get(start + len..start + 2 * len) == Some(&words))
    }

    /// The words of a link, with its number.
    pub(crate) fn link_len(&self) -> usize {
        1 + self.pattern.as_ref().map_or(0, Pattern::link_width)
    }

    fn link_words(&self, links: [&Link; 2]) -> Result<[Vec<F128>; 2], Error> {
        let [start, end] = links.map(|link| link.words(self.link_len() - 1));
        start.zip(end).map(Into::into).ok_or(Error::OtherShape)
    }

    /// What a leaf's proof is bound to: whether it is listed, its links, and the pattern.
    fn record(&self, listed: F128, [start, end]: [Vec<F128>; 2]) -> Vec<F128> {
        [&[listed][..], &start, &end, &self.pattern_digest].concat()
    }

    pub(crate) fn has_tuples(&self) -> bool {
        !self.system.flows().is_empty() && self.system.tuple_room() != [0, 0]
    }
}
