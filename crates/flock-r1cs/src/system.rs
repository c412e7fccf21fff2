//! What one proof in format 2 is about: several circuits, rules across them, and a bus.

use flock_field::F128;

use crate::{Circuit, Error, Flow, Relation, Rule, Side, Tuple};

/// "There are inputs for the instances of each *part* whose ports satisfy the rules and balance the
/// bus." A part is a circuit and a count.
///
/// Each addition is checked against what is there, so add parts first, and a flow before the public
/// tuples with its tag.
///
/// ```
/// use flock_r1cs::{Builder, Flow, Instances, Port, Rule, System, Tuple};
///
/// let mut builder = Builder::new(2);
/// let and = builder.and(builder.input(0), builder.input(1));
/// builder.output([and]);
/// let (and, bit) = (builder.build()?, Builder::new(1).build()?);
///
/// let mut system = System::new();
/// let (gates, bits) = (system.part(&and, 2)?, system.part(&bit, 2)?);
/// // Each bit is the output of a gate, and the bits are 0 and 1 in some order.
/// let copies = Rule::new(1, 2).term_in(gates, Port::Output(0), Instances::run(0));
/// system.rule(copies.term_in(bits, Port::Input(0), Instances::run(0)))?;
/// system.flow(Flow::receive(bits, 7).field(Port::Input(0), 1))?;
/// system.tuple(Tuple::send(7).field(false))?;
/// system.tuple(Tuple::send(7).field(true))?;
/// system.check(&[&[0b11, 0b01], &[1, 0]])?;
/// # Ok::<(), flock_r1cs::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct System<'a> {
    /// They have no rules of their own.
    parts: Vec<Relation<'a>>,
    rules: Vec<Rule>,
    flows: Vec<Flow>,
    tuples: Vec<Tuple>,
    /// The rows, the width and the number of rules that the glue has room for in any case.
    pub(crate) room: Option<[usize; 3]>,
    /// The public tuples, sent and received, that the bus has room for in any case.
    pub(crate) tuple_room: [usize; 2],
    bound: Vec<F128>,
}

impl<'a> System<'a> {
    /// The most parts: sixteen for a statement, and one that zero knowledge may add to a segment.
    pub const MAX_PARTS: usize = 17;
    /// The most flows.
    pub const MAX_FLOWS: usize = 256;
    /// The most tuples: the public ones, and one for each instance of each flow.
    pub const MAX_TUPLES: u64 = 1 << 28;

    /// A system with no parts yet. It needs one to be proved.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds `count` instances of `circuit`, and returns the part's number. A [`Relation`]'s limits
    /// apply to the totals.
    pub fn part(&mut self, circuit: &'a Circuit, count: u64) -> Result<usize, Error> {
        let part = Relation::new(circuit, count, Vec::new())?;
        let total = |size: fn(&Relation) -> u64| self.parts.iter().chain([&part]).map(size).sum();
        Error::limit("parts", total(|_| 1), Self::MAX_PARTS as u64)?;
        Error::limit("instances", total(|part| part.count() as u64), Relation::MAX_COUNT)?;
        let cells = total(|part| part.count() as u64 * part.circuit().cells() as u64);
        Error::limit("cells", cells, Relation::MAX_CELLS)?;
        self.parts.push(part);
        Ok(self.parts.len() - 1)
    }

    /// Adds a rule, whose terms may be [in](Rule::term_in) any parts.
    pub fn rule(&mut self, rule: Rule) -> Result<(), Error> {
        Error::limit("rules", self.rules.len() as u64 + 1, Relation::MAX_RULES)?;
        Error::limit("rows", rule.rows(), Relation::MAX_COUNT)?;
        let part =
            |part: usize| self.parts.get(part).map(|part| (part.circuit(), part.count() as u64));
        rule.validate_in(self.rules.len(), part)?;
        self.rules.push(rule);
        Ok(())
    }

    /// Adds a flow. All tuples of one tag must have one length.
    pub fn flow(&mut self, flow: Flow) -> Result<(), Error> {
        let malformed = |reason| Error::MalformedFlow { flow: self.flows.len(), reason };
        Error::limit("flows", self.flows.len() as u64 + 1, Self::MAX_FLOWS as u64)?;
        let part = self.parts.get(flow.part()).ok_or(malformed("it names no part"))?;
        flow.check(part.circuit()).map_err(malformed)?;
        if self.length_of(flow.tag()).is_some_and(|len| len != flow.fields().len()) {
            return Err(malformed("an earlier flow with its tag has another number of fields"));
        }
        Error::limit("tuples", self.tuple_count() + part.count() as u64, Self::MAX_TUPLES)?;
        self.flows.push(flow);
        Ok(())
    }

    /// Adds a public tuple, which must have the tag and the length of some flow's.
    pub fn tuple(&mut self, tuple: Tuple) -> Result<(), Error> {
        let malformed = |reason| Error::MalformedTuple { tuple: self.tuples.len(), reason };
        let len = self.length_of(tuple.tag()).ok_or(malformed("no flow has its tag"))?;
        if len != tuple.fields().len() {
            return Err(malformed("the flows with its tag have another number of fields"));
        }
        Error::limit("tuples", self.tuple_count() + 1, Self::MAX_TUPLES)?;
        self.tuples.push(tuple);
        Ok(())
    }

    /// Gives the proof room for this many `rules`, with so many `rows` and so great a `width`.
    ///
    /// Systems whose rules all fit the room that they reserve have proofs of one shape, which folding
    /// needs. Room past the limits is not reserved.
    pub fn reserve(&mut self, rows: u64, width: usize, rules: usize) {
        self.room = Some([
            rows.min(Relation::MAX_COUNT) as usize,
            width.min(Circuit::MAX_PORTS),
            rules.min(Relation::MAX_RULES as usize),
        ]);
    }

    /// Likewise gives the bus room for so many public tuples sent, and so many received.
    pub fn reserve_tuples(&mut self, tuples: [u64; 2]) {
        self.tuple_room = tuples.map(|count| count.min(Self::MAX_TUPLES) as usize);
    }

    /// The public tuples, sent and received, that the bus has room for.
    pub fn tuple_room(&self) -> [usize; 2] {
        [Side::Send, Side::Receive].map(|side| {
            let count = self.tuples.iter().filter(|tuple| tuple.side() == side).count();
            count.max(self.tuple_room[side as usize])
        })
    }

    /// Binds the proof to `words` too. Unlike a context, they enter the
    /// [digest](Self::contents_digest) in a way that a recorded verifier can repeat.
    pub fn bind_words(&mut self, words: Vec<F128>) {
        self.bound = words;
    }

    /// The words that the proof is [bound](Self::bind_words) to.
    pub fn bound_words(&self) -> &[F128] {
        &self.bound
    }

    /// The rules and the public tuples, for another system to take.
    pub fn into_contents(self) -> (Vec<Rule>, Vec<Tuple>) {
        (self.rules, self.tuples)
    }

    fn length_of(&self, tag: u64) -> Option<usize> {
        self.flows.iter().find(|flow| flow.tag() == tag).map(|flow| flow.fields().len())
    }

    fn tuple_count(&self) -> u64 {
        let of_flows = self.flows.iter().map(|flow| self.parts[flow.part()].count() as u64);
        of_flows.sum::<u64>() + self.tuples.len() as u64
    }

    /// The parts, each as a relation with no rules.
    pub fn parts(&self) -> &[Relation<'a>] {
        &self.parts
    }

    /// The same as format 1 takes it, if it has one part and no bus.
    pub fn into_relation(self) -> Option<Relation<'a>> {
        let [mut relation] = <[_; 1]>::try_from(self.parts).ok()?;
        relation.rules = self.rules;
        self.flows.is_empty().then_some(relation)
    }

    /// The rules.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// The flows.
    pub fn flows(&self) -> &[Flow] {
        &self.flows
    }

    /// The public tuples.
    pub fn tuples(&self) -> &[Tuple] {
        &self.tuples
    }
}

impl<'a> From<Relation<'a>> for System<'a> {
    fn from(mut relation: Relation<'a>) -> Self {
        let rules = std::mem::take(&mut relation.rules);
        Self { parts: vec![relation], rules, ..Self::default() }
    }
}
