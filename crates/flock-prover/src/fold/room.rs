//! The room that a statement's leaves need, and whether one shape can hold them all.

use flock_r1cs::{Flow, Port, Side};
use flock_segments::Crossing;
use flock_statement::{Compound, Extent, ItemWitness};
use flock_verifier::folded::Leaves;

use crate::{Error, Fold, Header};

/// Why the segments of a proof cannot be folded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unfoldable {
    /// The proof has format 1.
    #[error("folding needs format 2")]
    Format,
    /// It is under another scheme, or another hash for the commitment.
    #[error("folding needs the built-in ligerito with blake3 trees")]
    Scheme,
    /// This part would need padding, whose instances would be on the bus.
    #[error(
        "part {0} has a flow that no enable port turns off, and not the same count in every segment"
    )]
    Uneven(usize),
    /// The largest count of each part makes too large a segment, or the bus has too many ports.
    #[error("no node has room to verify such segments")]
    TooLarge,
}

/// The instances in each part and then in that of the seals, and the public tuples on each side.
pub(crate) struct Demand {
    pub(crate) counts: Vec<u64>,
    pub(crate) tuples: [u64; 2],
}

/// The seals of a foldable proof always have this much room, which is one tile.
const FOLDABLE_SEALS: u64 = 512;

impl Demand {
    /// The most that any segment has, by the counts that `witness` knows ahead, or else at worst. In a
    /// foldable proof, also the most that `size` items of such a statement could have.
    pub(crate) fn new(
        (header, statement): (&Header, &dyn Compound),
        size: u64,
        witness: Option<&dyn ItemWitness>,
    ) -> Result<Self, Error> {
        let (cut, parts) = (header.cut(), statement.parts().len());
        let mut demand = Self { counts: vec![0; parts + 1], tuples: [0; 2] };
        let segments = if statement.is_plain() { cut.segments().min(1) } else { cut.segments() };
        for items in (0..segments).map(|index| cut.range(index)) {
            let ahead = witness.and_then(|witness| witness.counts_ahead(statement, items.clone()));
            demand.raise(&Self::of(&Extent::new(statement, items)?, ahead), 1);
        }
        if header.fold() == Fold::Foldable {
            demand.raise(&Self::of_item(statement)?, size);
        }
        if header.is_zero_knowledge() {
            demand.counts[parts] = seals(header, statement)?;
        }
        Ok(demand)
    }

    /// The most that one item of such a statement should have. It has no seals.
    pub(crate) fn of_item(statement: &dyn Compound) -> Result<Self, Error> {
        if statement.is_plain() {
            return Ok(Self { counts: vec![1], tuples: [0; 2] });
        }
        let (mut bounds, parts) = (statement.item_bounds(), statement.parts().len());
        // Where the statement gives bounds, an odd large item must not set the shape for all.
        let elastic = (!bounds.is_empty()).then(|| vec![0; parts]);
        bounds.resize(parts, 0);
        let mut demand = Self { counts: bounds, tuples: [0; 2] };
        for item in 0..statement.items() {
            demand.raise(&Self::of(&Extent::new(statement, item..item + 1)?, elastic.clone()), 1);
        }
        Ok(demand)
    }

    /// The instances in each part of `extent`. What is known `ahead` stands for an elastic part's bound.
    pub(crate) fn counts(extent: &Extent, ahead: Option<Vec<u64>>) -> Vec<u64> {
        let count = |(index, part): (usize, &flock_statement::Part)| {
            let known = ahead.as_ref().and_then(|counts| counts.get(index));
            known.filter(|_| part.is_elastic()).copied().unwrap_or(extent.count(index))
        };
        extent.parts().iter().enumerate().map(count).collect()
    }

    fn of(extent: &Extent, ahead: Option<Vec<u64>>) -> Self {
        let (mut tuples, statement) = ([0; 2], extent.statement());
        let items = extent.items().take_while(|_| !statement.is_plain());
        for tuple in items.flat_map(|item| statement.tuples(item)) {
            tuples[usize::from(tuple.side() == Side::Receive)] += 1;
        }
        Self { counts: Self::counts(extent, ahead), tuples }
    }

    fn raise(&mut self, other: &Self, factor: u64) {
        let pairs = self
            .counts
            .iter_mut()
            .zip(&other.counts)
            .chain(self.tuples.iter_mut().zip(&other.tuples));
        pairs.for_each(|(own, other)| *own = other.saturating_mul(factor).max(*own));
    }
}

/// The most instances that a segment spends on its two seals.
fn seals(header: &Header, statement: &dyn Compound) -> Result<u64, Error> {
    let (cut, mut index, mut most) = (header.cut(), 0, 0);
    let mut alike = statement.regular(cut.segment_size()).into_iter().peekable();
    let at = |index| Crossing::zero(statement, cut.start(index)).map(|own| own.seal_instances());
    while index < cut.segments() {
        most = most.max(at(index)? + at(index + 1)?);
        // The segments of a regular range are checked to be like its first, unless none is regular.
        let range =
            alike.next_if(|range| range.start <= index && statement.as_built_in().is_some());
        index = range.map_or(0, |range| range.end).max(index + 1);
    }
    let is_foldable = header.fold() == Fold::Foldable;
    Ok(if is_foldable { most.max(FOLDABLE_SEALS).next_power_of_two() } else { most })
}

/// Checks that a proof with this `header` can be made, whatever the witness.
pub(crate) fn check(
    header: &Header,
    statement: &dyn Compound,
    size: u64,
) -> Result<(), Unfoldable> {
    let (cut, parts) = (header.cut(), statement.parts());
    let Demand { counts, tuples } =
        Demand::new((header, statement), size, None).or(Err(Unfoldable::TooLarge))?;
    // Padding has inputs of zeros.
    let is_off = |flow: &Flow| match flow.enable() {
        Some(Port::Output(bit)) => {
            let circuit = parts[flow.part()].circuit();
            circuit.evaluate(&vec![0; circuit.input_bytes()])[bit / 8] >> (bit % 8) & 1 == 0
        }
        input => input.is_some(),
    };
    for part in statement.flows().iter().filter(|flow| !is_off(flow)).map(Flow::part) {
        let is_full = |index| {
            Extent::new(statement, cut.range(index))
                .is_ok_and(|own| own.count(part) == counts[part])
        };
        if parts[part].is_elastic() || !(0..cut.segments()).all(is_full) {
            return Err(Unfoldable::Uneven(part));
        }
    }
    let leaves = Leaves::new(header, statement, (&counts, tuples));
    if leaves.is_ok_and(|leaves| leaves.shape().is_small()) {
        Ok(())
    } else {
        Err(Unfoldable::TooLarge)
    }
}
