//! A statement with every feature of several circuits, small enough to prove under every cut.

use std::ops::Range;
use std::sync::LazyLock;

use flock_circuits::{
    Builder, Circuit, Compound, Error, Extent, Flow, Instances, ItemWitness, Part, Port, Row, Rule,
    Secret, Tuple, Word,
};
use flock_pcs::Parameters;
use flock_pcs_ligerito::Ligerito;
use flock_prover::{Format, Job, Prover};

pub(crate) const HEADS: usize = 0;
pub(crate) const ECHOES: usize = 1;
pub(crate) const STEPS: usize = 2;
/// Two of these walks have no step.
pub(crate) const ENDS: [u8; 6] = [3, 3, 7, 8, 8, 13];
pub(crate) const MOST_STEPS: u64 = 5;
/// Item `LAG + i` has an echo of where walk `i` ends.
const LAG: u64 = 3;

static CIRCUITS: LazyLock<[Circuit; 3]> = LazyLock::new(|| {
    let (mut head, mut echo, mut step) = (Builder::new(24), Builder::new(8), Builder::new(24));
    for (name, first) in [("walk", 0), ("from", 8), ("to", 16)] {
        head.named_inputs::<8>(name, first);
    }
    head.named_output("end", head.inputs::<8>(16));
    echo.named_inputs::<8>("echo", 0);
    let at = Word::<8>::from(step.named_inputs("at", 8));
    let next = step.sum(&[at, Word::constant(1)]);
    step.output(next);
    step.named_inputs::<8>("spare", 16);
    [head, echo, step].map(|builder| builder.build().unwrap())
});

/// "A count from 0 stops at these ends." Each item is a walk from one end to the next, whose steps are
/// in an elastic part and on the bus.
#[derive(Clone, Default)]
pub(crate) struct Walks {
    pub(crate) ends: Vec<u8>,
    /// Whether `rules_near` forgets the rows that leave its range.
    pub(crate) is_careless: bool,
    /// Whether a local rule pins each step's spare byte to the segment's one hint.
    pub(crate) is_hinted: bool,
}

impl Walks {
    pub(crate) fn new() -> Self {
        Self { ends: ENDS.into(), ..Self::default() }
    }
}

impl Compound for Walks {
    fn parts(&self) -> Vec<Part<'_>> {
        let ([head, echo, step], items) = (&*CIRCUITS, self.items());
        let steps = Part::elastic(step, MOST_STEPS * items);
        vec![Part::new(head, items), Part::new(echo, items - LAG), steps]
    }

    fn claim_bytes(&self) -> Vec<u8> {
        [b"walks", &self.ends[..]].concat()
    }

    fn items(&self) -> u64 {
        self.ends.len() as u64
    }

    fn first_instance(&self, part: usize, item: u64) -> u64 {
        [item, item.saturating_sub(LAG), MOST_STEPS * item][part]
    }

    fn rules_near(&self, items: Range<u64>) -> Vec<Rule> {
        let (count, run) = (self.items(), Instances::run);
        let ends = |rows| Rule::new(8, rows).term(Port::Output(0), run(0));
        let rules = vec![
            Rule::new(8, count).term(Port::Input(0), run(0)).equals_numbers(0),
            Rule::new(8, 1).term(Port::Input(8), run(0)),
            ends(count - 1).term(Port::Input(8), run(1)),
            ends(count - LAG).term_in(ECHOES, Port::Input(0), run(0)),
        ];
        if !self.is_careless {
            return rules;
        }
        let near = Extent::new(self, items).unwrap();
        let is_inside = |row: &Row| row.terms_in(near.instances()).count() == row.terms().len();
        let rule = |row: Row| {
            let rule = Rule::new(8, 1).equals(row.value());
            row.terms()
                .iter()
                .fold(rule, |rule, &(part, at, port)| rule.term_in(part, port, run(at)))
        };
        Row::all(&rules).filter(is_inside).map(rule).collect()
    }

    fn local_rules(&self, segment: &Extent) -> Result<Vec<Rule>, Error> {
        Error::size("hints", self.is_hinted.into(), segment.hints().len())?;
        let pin =
            Rule::new(8, segment.count(STEPS)).term_in(STEPS, Port::Input(16), Instances::run(0));
        Ok(segment.hints().iter().map(|&hint| pin.clone().equals([hint as u8])).collect())
    }

    fn flows(&self) -> Vec<Flow> {
        let walk = |flow: Flow, at| flow.field(Port::Input(0), 8).field(at, 8);
        vec![
            walk(Flow::send(HEADS, 1), Port::Input(8)),
            walk(Flow::receive(STEPS, 1), Port::Input(8)),
            walk(Flow::send(STEPS, 1), Port::Output(0)),
            walk(Flow::receive(HEADS, 1), Port::Input(16)),
            walk(Flow::receive(HEADS, 2), Port::Input(16)),
        ]
    }

    fn tuples(&self, item: u64) -> Vec<Tuple> {
        vec![Tuple::send(2).field(item).field(self.ends[item as usize])]
    }

    fn secret_inputs(&self) -> Vec<Secret> {
        let spare = Secret::new(CIRCUITS[STEPS].ports("spare"), 0..MOST_STEPS * self.items());
        Vec::from_iter((!self.is_hinted).then_some(spare.in_part(STEPS)))
    }
}

/// Each item's records in each part, and the hints of every segment.
#[derive(Clone)]
pub(crate) struct Walked {
    pub(crate) items: Vec<[Vec<u8>; 3]>,
    pub(crate) hints: Vec<u64>,
}

impl Walked {
    /// The steps of each walk come in reverse, and their spare byte is 9.
    pub(crate) fn new(ends: &[u8]) -> Self {
        let item = |i: usize| {
            let from = i.checked_sub(1).map_or(0, |earlier| ends[earlier]);
            let echo = Vec::from_iter(i.checked_sub(LAG as usize).map(|earlier| ends[earlier]));
            let steps = (from..ends[i]).rev().flat_map(|at| [i as u8, at, 9]).collect();
            [vec![i as u8, from, ends[i]], echo, steps]
        };
        Self { items: (0..ends.len()).map(item).collect(), hints: Vec::new() }
    }
}

impl ItemWitness for Walked {
    fn read_items(
        &mut self,
        _: &dyn Compound,
        items: Range<u64>,
        records: &mut [Vec<u8>],
    ) -> Result<(), Error> {
        for item in &self.items[items.start as usize..items.end as usize] {
            records.iter_mut().zip(item).for_each(|(to, from)| to.extend(from));
        }
        Ok(())
    }

    fn hints(&mut self, _: &dyn Compound, _: Range<u64>) -> Result<Vec<u64>, Error> {
        Ok(self.hints.clone())
    }
}

/// Few queries and little work, since these tests make many proofs.
pub(crate) fn scheme() -> Ligerito {
    Ligerito::new(Parameters::builder().format(Format::Two).bits(24).build().unwrap())
}

pub(crate) fn prove(
    statement: &dyn Compound,
    witness: impl ItemWitness,
    size: u64,
) -> Result<Vec<u8>, flock_prover::Error> {
    let (scheme, mut file) = (scheme(), Vec::new());
    let job = Job::dense(&scheme, statement).with_segment_size(size);
    job.prove(&Prover::new(), witness, &mut file).map(|_| file)
}
