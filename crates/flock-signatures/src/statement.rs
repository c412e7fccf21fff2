//! The statement: its bytes, its parts, and the rules of a segment.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use flock_r1cs::{Flow, Relation, Rule};
use flock_statement::encoding::{Reader, Writer};
use flock_statement::{Compound, Error, Extent, Part};

use crate::entry::Profile;
use crate::segment::Segment;
use crate::wiring::Unit;
use crate::{Entry, Invalid, encoding};

/// "The prover knows a valid signature for each of these entries." Its items are the entries, and its
/// proofs have format 2. A clone shares them.
#[derive(Clone, Debug)]
pub struct Signatures {
    entries: Arc<[Entry]>,
    bounds: Arc<OnceLock<Bounds>>,
}

/// The most instances that the entries can have.
#[derive(Debug)]
struct Bounds {
    units: Vec<Unit>,
    /// For each part, the instances before each entry, and then of all.
    before: Vec<Vec<u64>>,
    /// The cells of the largest entry.
    heaviest: u64,
}

impl Signatures {
    /// The name of this kind of statement.
    pub const KIND: &str = "signatures";
    /// The most entries in a statement.
    pub const MAX_ENTRIES: u64 = 1 << 28;
    /// The most entries in one segment. It bounds the rules that a short file can ask a verifier for.
    pub const MAX_SEGMENT: u64 = 1 << 13;
    /// The bytes of a message for which a foldable proof always has room.
    pub const FOLDABLE_TEXT: usize = 4096;

    /// The statement about `entries`, in this order. One may be there more than once.
    pub fn new(entries: Vec<Entry>) -> Result<Self, Error> {
        Error::nonempty("signature", entries.len() as u64)?;
        Error::limit("signatures", entries.len() as u64, Self::MAX_ENTRIES)?;
        Ok(Self { entries: entries.into(), bounds: Arc::default() })
    }

    /// The entries.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// Reads the rest of the [bytes](Compound::claim_bytes), after the kind.
    pub fn decode(reader: &mut Reader) -> Result<Self, Error> {
        Self::from_results(encoding::read(reader)?)
    }

    /// Like [`new`](Self::new), but names the first entry that could not be made.
    pub fn from_results(entries: Vec<Result<Entry, Invalid>>) -> Result<Self, Error> {
        let named = |(index, entry): (usize, Result<_, Invalid>)| {
            entry.map_err(|invalid| Error::FalseSignature { index, reason: invalid.to_string() })
        };
        Self::new(entries.into_iter().enumerate().map(named).collect::<Result<_, _>>()?)
    }

    /// The unit of each part. Those that no entry needs are left out.
    pub(crate) fn units(&self) -> &[Unit] {
        &self.bounds().units
    }

    pub(crate) fn part(&self, unit: Unit) -> usize {
        self.units().partition_point(|&own| own < unit)
    }

    pub(crate) fn slice(&self, items: Range<u64>) -> Result<&[Entry], Error> {
        self.entries.get(items.start as usize..items.end as usize).ok_or(Error::Exhausted)
    }

    pub(crate) fn segment(&self, items: Range<u64>, hints: &[u64]) -> Result<Segment<'_>, Error> {
        Error::limit("signatures in a segment", items.end - items.start, Self::MAX_SEGMENT)?;
        Segment::new(self.units(), self.slice(items)?, hints)
    }

    fn bounds(&self) -> &Bounds {
        self.bounds.get_or_init(|| {
            let (mut sets, mut parts) = (BTreeMap::new(), BTreeMap::<_, Vec<u64>>::new());
            let mut heaviest = 0;
            for (index, entry) in self.entries.iter().enumerate() {
                let (routine, most) = sets.entry(entry.set).or_insert_with(|| {
                    let routine = entry.set.routine(entry.set.largest_shape());
                    let mut most = BTreeMap::<_, u64>::new();
                    let count = &mut |unit, count| *most.entry(unit).or_default() += count;
                    routine.tally(1, count);
                    entry.set.family().step().tally(routine.most_steps, count);
                    (routine, most)
                });
                let (tail, mut cells) = (routine.tail_blocks(entry.text_bytes()), 0);
                for (unit, count) in most.iter().map(|(&unit, &count)| (unit, count)).chain(tail) {
                    parts.entry(unit).or_insert_with(|| vec![0; self.entries.len() + 1])
                        [index + 1] += count;
                    cells += count * unit.circuit().cells() as u64;
                }
                heaviest = heaviest.max(cells);
            }
            for counts in parts.values_mut() {
                (1..counts.len()).for_each(|index| counts[index] += counts[index - 1]);
            }
            let (units, before) = parts.into_iter().unzip();
            Bounds { units, before, heaviest }
        })
    }
}

impl PartialEq for Signatures {
    fn eq(&self, other: &Self) -> bool {
        self.entries == other.entries
    }
}

impl Eq for Signatures {}

impl Compound for Signatures {
    fn parts(&self) -> Vec<Part<'_>> {
        let Bounds { units, before, .. } = self.bounds();
        let part = |(unit, before): (&Unit, &Vec<u64>)| {
            Part::elastic(unit.circuit(), before[self.entries.len()])
        };
        units.iter().zip(before).map(part).collect()
    }

    fn claim_bytes(&self) -> Vec<u8> {
        let mut writer = Writer::new(Self::KIND);
        encoding::write(&mut writer, &self.entries);
        writer.finish()
    }

    fn rules_near(&self, _: Range<u64>) -> Vec<Rule> {
        Vec::new()
    }

    fn local_rules(&self, extent: &Extent) -> Result<Vec<Rule>, Error> {
        let Segment { layout, .. } = self.segment(extent.items(), extent.hints())?;
        // An instance that no rule names could put anything on the bus.
        for (part, &count) in layout.counts().iter().enumerate() {
            let (what, found) = ("instances in a part", extent.count(part));
            if found != count {
                return Err(Error::Size { what, expected: count, found });
            }
        }
        Ok(layout.rules())
    }

    fn is_padded(&self, extent: &Extent) -> bool {
        self.segment(extent.items(), extent.hints()).is_ok_and(|segment| segment.is_padded)
    }

    fn flows(&self) -> Vec<Flow> {
        let flows = |(part, unit): (usize, &Unit)| match unit {
            Unit::Link(link) => Some(link.flows(part)),
            _ => None,
        };
        self.units().iter().enumerate().filter_map(flows).flatten().collect()
    }

    fn items(&self) -> u64 {
        self.entries.len() as u64
    }

    fn first_instance(&self, part: usize, item: u64) -> u64 {
        self.bounds().before[part][item as usize]
    }

    fn is_ranged(&self) -> bool {
        true
    }

    /// Room for trees of any height, and for a text of [`FOLDABLE_TEXT`](Self::FOLDABLE_TEXT) bytes.
    fn item_bounds(&self) -> Vec<u64> {
        let (units, mut bounds) = (self.units(), vec![0; self.units().len()]);
        for set in BTreeSet::from_iter(self.entries.iter().map(|entry| entry.set.tallest())) {
            let (shape, mut own) = (set.largest_shape(), vec![0; units.len()]);
            let worst = Profile { shape, steps: set.routine(shape).most_steps };
            set.tally(worst, Self::FOLDABLE_TEXT, &mut |unit, count| own[self.part(unit)] += count);
            bounds.iter_mut().zip(own).for_each(|(bound, own)| *bound = own.max(*bound));
        }
        bounds
    }

    fn max_items(&self) -> u64 {
        (Relation::MAX_CELLS / self.bounds().heaviest).clamp(1, Self::MAX_SEGMENT)
    }
}
