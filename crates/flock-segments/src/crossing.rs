//! The rows that cross a cut, with their values there.

use std::collections::BTreeMap;

use flock_statement::{Compound, Extent, Row};

use crate::Error;

/// Each row that names instances on both sides of a cut, with the XOR of its terms before the cut.
///
/// The default is the start of a statement, which no row crosses.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Crossing {
    position: u64,
    values: BTreeMap<Row, Vec<u8>>,
}

/// Each part's first instance after the cut at which `extent` starts.
pub(crate) fn starts(extent: &Extent) -> Vec<u64> {
    extent.instances().iter().map(|range| range.start).collect()
}

impl Crossing {
    /// The cut just before item `position`, with every value zero.
    pub fn zero(statement: &dyn Compound, position: u64) -> Result<Self, Error> {
        let mut values = BTreeMap::new();
        if (1..statement.items()).contains(&position) {
            let next = Extent::new(statement, position..position + 1)?;
            for row in Row::crossing_in(&next.rules()?, &starts(&next)) {
                let zero = vec![0; row.value().len()];
                values.insert(row, zero);
            }
        }
        Ok(Self { position, values })
    }

    /// The same cut with untrusted values, as [`to_bytes`](Self::to_bytes) gives them.
    pub fn read(statement: &dyn Compound, position: u64, mut bytes: &[u8]) -> Result<Self, Error> {
        let mut crossing = Self::zero(statement, position)?;
        for (row, value) in crossing.values_mut() {
            value.copy_from_slice(bytes.split_off(..value.len()).ok_or(Error::Unfit)?);
            if value.get(row.width() / 8).is_some_and(|last| last >> (row.width() % 8) != 0) {
                return Err(Error::Unfit);
            }
        }
        if bytes.is_empty() { Ok(crossing) } else { Err(Error::Unfit) }
    }

    /// The first item after the cut.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// The rows, in order.
    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.values.keys()
    }

    /// The value of `row`, if it crosses here.
    pub fn value(&self, row: &Row) -> Option<&[u8]> {
        self.values.get(row).map(Vec::as_slice)
    }

    /// The rows in order, each with its value for a prover to set.
    pub fn values_mut(&mut self) -> impl Iterator<Item = (&Row, &mut [u8])> {
        self.values.iter_mut().map(|(row, value)| (row, &mut value[..]))
    }

    /// The values, one after another.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.values.values().flatten().copied().collect()
    }
}
