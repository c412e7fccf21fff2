//! Statements of several circuits, of which a [`Statement`] is the simplest kind.

use std::ops::Range;

use flock_r1cs::{Circuit, Flow, Relation, Rule, System, Tuple};

use crate::sealed::BuiltIn;
use crate::{Error, Extent, Secret, Statement, conformance};

/// A circuit of a [`Compound`] statement, and the number of its instances.
#[derive(Clone, Copy, Debug)]
pub struct Part<'a> {
    circuit: &'a Circuit,
    count: u64,
    is_elastic: bool,
}

impl<'a> Part<'a> {
    /// The most parts in a statement.
    pub const MAX: usize = 16;

    /// Exactly `count` instances, which may be none.
    pub fn new(circuit: &'a Circuit, count: u64) -> Self {
        Self { circuit, count, is_elastic: false }
    }

    /// As many instances as the witness has, and at `most` this many. The file shows how many each
    /// segment has. Only the bus and [local rules](Compound::local_rules) may tie them in.
    pub fn elastic(circuit: &'a Circuit, most: u64) -> Self {
        Self { circuit, count: most, is_elastic: true }
    }

    /// The circuit.
    pub fn circuit(self) -> &'a Circuit {
        self.circuit
    }

    /// The number of instances, or the most that an elastic part may have.
    pub fn count(self) -> u64 {
        self.count
    }

    /// Whether the witness decides the number of instances.
    pub fn is_elastic(self) -> bool {
        self.is_elastic
    }
}

/// A public claim, compiled to instances of up to 16 circuits, rules across them, and a bus.
///
/// It holds when [`check_claim`](Self::check_claim) passes and some inputs satisfy every row of
/// [`rules_near(0..items)`](Self::rules_near) and balance the bus. The verifier accepts no proof of
/// less. Its proofs have format 2.
///
/// It is a sequence of *items*, each with some consecutive instances of each part, and segments are cut
/// only between items. Rows may cross a cut, but each segment's bus must balance alone. By default all
/// is one item, which is never cut.
///
/// Every [`Statement`] is one, with one part, no bus, and an item for each instance.
pub trait Compound: Sync {
    /// The parts, which rules, flows and secrets name by their places in this list.
    fn parts(&self) -> Vec<Part<'_>>;

    /// The bytes that a transcript binds, as for [`Statement::to_bytes`].
    fn claim_bytes(&self) -> Vec<u8>;

    /// The rules, with [terms in any parts](Rule::term_in) and instances numbered as in the whole
    /// statement. The simplest answer is right: ignore the argument, and return them all.
    ///
    /// A row *spans* from the first item that it names to the last, and the result needs every row
    /// whose span meets `items`. All else is as for [`Statement::rules`].
    fn rules_near(&self, items: Range<u64>) -> Vec<Rule>;

    /// Further rules for one `segment`, which may name elastic parts. Their instances are numbered from 0
    /// in the segment, and none crosses a cut.
    ///
    /// They may depend on the segment's counts and [hints](crate::ItemWitness::hints). **The prover chooses
    /// those**, so refuse any under which the rules would not imply the claim of each item. By default
    /// there are no such rules, and any hint is refused.
    fn local_rules(&self, segment: &Extent) -> Result<Vec<Rule>, Error> {
        Error::size("hints", 0, segment.hints().len()).map(|()| Vec::new())
    }

    /// What the instances of each part send and receive.
    fn flows(&self) -> Vec<Flow> {
        Vec::new()
    }

    /// The public tuples of one item. They are on the bus of the segment that has the item.
    fn tuples(&self, _item: u64) -> Vec<Tuple> {
        Vec::new()
    }

    /// The number of items, from 1 to 2^32. Each needs an instance, and should balance the bus alone:
    /// no proof exists for a cut that parts a tuple from its partner.
    fn items(&self) -> u64 {
        1
    }

    /// How many instances of `part` the items before `item` have, or for an elastic part may have. It
    /// is asked for the items from 1 to the last, and refused if it falls or passes the part's count.
    ///
    /// By default each part's instances are spread evenly.
    fn first_instance(&self, part: usize, item: u64) -> u64 {
        let count = self.parts().get(part).map_or(0, |part| part.count());
        (u128::from(count) * u128::from(item) / u128::from(self.items().max(1))) as u64
    }

    /// The promise of [`Statement::has_ranged_rules`], for [`rules_near`](Self::rules_near). **A broken
    /// promise lets false claims verify**: test it with
    /// [`check_ranged_rules`](conformance::check_ranged_rules).
    fn is_ranged(&self) -> bool {
        false
    }

    /// The inputs that the prover is meant to choose, each [in its part](Secret::in_part). As with
    /// [`Statement::secrets`], this is no constraint.
    fn secret_inputs(&self) -> Vec<Secret> {
        Vec::new()
    }

    /// As [`Statement::needs_zero_knowledge`].
    fn must_hide(&self) -> bool {
        false
    }

    /// Whether a zero-knowledge file may show the [sizes](Extent::sizes) of `segment`, which come from a
    /// [padded](crate::ItemWitness::pad) witness. **Whatever this lets vary is not hidden.** By default each
    /// elastic part must have as many instances as it may, and there must be no hints.
    fn is_padded(&self, segment: &Extent) -> bool {
        Extent::new(segment.statement(), segment.items())
            .is_ok_and(|worst| worst.sizes() == segment.sizes())
    }

    /// Checks the part of the claim that no rule or flow covers. By default there is none.
    fn check_claim(&self) -> Result<(), Error> {
        Ok(())
    }

    /// The most items in one segment. A verifier refuses a longer segment before it asks for its rules
    /// and tuples. By default, as many items of average size as fill a [`System`].
    fn max_items(&self) -> u64 {
        let (parts, items) = (self.parts(), self.items());
        let count = |part: usize| parts.get(part).map_or(0, |part| u128::from(part.count()));
        let cells = |part: usize| count(part) * parts[part].circuit().cells() as u128;
        let totals: [(u128, _); 3] = [
            ((0..parts.len()).map(count).sum(), Relation::MAX_COUNT),
            ((0..parts.len()).map(cells).sum(), Relation::MAX_CELLS),
            (self.flows().iter().map(|flow| count(flow.part())).sum(), System::MAX_TUPLES),
        ];
        let fit =
            |(total, limit): (u128, u64)| u128::from(items) * u128::from(limit) / total.max(1);
        (totals.into_iter().map(fit).fold(items.into(), u128::min) as u64).max(1)
    }

    /// For each part, the most instances that an item of any statement of this kind should have. A
    /// foldable proof leaves that much room, so that it joins those of other such statements. By
    /// default it leaves room only for this statement's largest item.
    fn item_bounds(&self) -> Vec<u64> {
        Vec::new()
    }

    /// Whether this is a [`Statement`]. No other crate can name the token, and so override it.
    #[doc(hidden)]
    fn is_statement(&self, _: Token) -> bool {
        false
    }

    #[doc(hidden)]
    fn check_statement_relation(&self, _: Token) -> Result<(), Error> {
        Ok(())
    }

    #[doc(hidden)]
    fn statement_regular_segments(&self, _segment_size: u64, _: Token) -> Vec<Range<u64>> {
        Vec::new()
    }

    #[doc(hidden)]
    fn statement_built_in(&self, _: Token) -> Option<&dyn BuiltIn> {
        None
    }

    #[doc(hidden)]
    fn all_members(&self, _: Token) -> Option<&[Box<dyn Compound + '_>]> {
        None
    }
}

/// Seals a method of [`Compound`].
#[derive(Clone, Copy, Debug)]
pub struct Token;

impl dyn Compound + '_ {
    /// The most items in a statement that is not a [`Statement`].
    pub const MAX_ITEMS: u64 = 1 << 32;

    /// Whether this is a [`Statement`], which is all that format 1 can prove.
    pub fn is_plain(&self) -> bool {
        self.is_statement(Token)
    }

    /// [`Statement::regular_segments`], if this is one.
    pub fn regular(&self, segment_size: u64) -> Vec<Range<u64>> {
        self.statement_regular_segments(segment_size, Token)
    }

    /// What only a built-in [`Statement`] offers.
    #[doc(hidden)]
    pub fn as_built_in(&self) -> Option<&dyn BuiltIn> {
        self.statement_built_in(Token)
    }

    /// The statements that it joins, if this is an [`All`](crate::All).
    pub fn members(&self) -> Option<&[Box<dyn Compound + '_>]> {
        self.all_members(Token)
    }

    /// What a limit on one segment counts, for a message.
    pub fn segment_unit(&self) -> &'static str {
        if self.is_plain() { "instances in a segment" } else { "items in a segment" }
    }

    /// The item that has `instance` of `part`.
    pub fn item_of(&self, part: usize, instance: u64) -> u64 {
        let (mut item, mut end) = (0, self.items());
        while end - item > 1 {
            let middle = item.midpoint(end);
            *if self.first_instance(part, middle) <= instance { &mut item } else { &mut end } =
                middle;
        }
        item
    }

    /// Checks the claim, and that the parts, items and flows fit together.
    pub fn validate(&self) -> Result<(), Error> {
        self.check_claim()?;
        if self.is_plain() {
            return Ok(());
        }
        Error::limit("parts", self.parts().len() as u64, Part::MAX as u64)?;
        Error::nonempty("item", self.items())?;
        Error::limit("items", self.items(), Self::MAX_ITEMS)?;
        self.outline().map(drop)
    }

    /// One instance of each part, with every flow: what the flows and tuples must fit, even in a
    /// segment that lacks their parts.
    pub(crate) fn outline(&self) -> Result<System<'_>, Error> {
        let mut system = System::new();
        self.parts().iter().try_for_each(|part| system.part(part.circuit(), 1).map(drop))?;
        self.flows().into_iter().try_for_each(|flow| system.flow(flow))?;
        Ok(system)
    }

    /// [`check_relation`](conformance::check_relation), if this is a [`Statement`].
    pub fn check_plain_relation(&self) -> Result<(), Error> {
        self.check_statement_relation(Token)
    }
}

impl<S: Statement + ?Sized> Compound for S {
    fn parts(&self) -> Vec<Part<'_>> {
        vec![Part::new(self.circuit(), self.count())]
    }

    fn claim_bytes(&self) -> Vec<u8> {
        self.to_bytes()
    }

    fn rules_near(&self, items: Range<u64>) -> Vec<Rule> {
        self.rules(items)
    }

    fn items(&self) -> u64 {
        self.count()
    }

    fn first_instance(&self, _: usize, item: u64) -> u64 {
        item
    }

    fn is_ranged(&self) -> bool {
        self.has_ranged_rules()
    }

    fn secret_inputs(&self) -> Vec<Secret> {
        self.secrets()
    }

    fn must_hide(&self) -> bool {
        self.needs_zero_knowledge()
    }

    fn check_claim(&self) -> Result<(), Error> {
        self.check()
    }

    fn max_items(&self) -> u64 {
        self.max_segment()
    }

    fn is_statement(&self, _: Token) -> bool {
        true
    }

    fn check_statement_relation(&self, _: Token) -> Result<(), Error> {
        conformance::check_relation(self)
    }

    fn statement_regular_segments(&self, segment_size: u64, _: Token) -> Vec<Range<u64>> {
        self.regular_segments(segment_size)
    }

    fn statement_built_in(&self, _: Token) -> Option<&dyn BuiltIn> {
        self.built_in(crate::sealed::Token)
    }
}
