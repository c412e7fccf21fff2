//! The rows that cross a cut, with their values there.

use std::collections::BTreeMap;
use std::fmt;

use flock_statement::{Compound, Extent, Row};

use zeroize::Zeroizing;

use crate::{Error, seal};

/// Each row that names instances on both sides of a cut, with the XOR of its terms before the cut.
///
/// The default is the start of a statement, which no row crosses. Under zero knowledge a cut shows only
/// a salted digest of its values, its *seal*.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Crossing {
    position: u64,
    values: BTreeMap<Row, Zeroizing<Vec<u8>>>,
    seal: Option<[u8; 32]>,
    /// Only a prover knows it.
    salt: Option<Zeroizing<[u8; seal::SALT]>>,
}

/// It leaves out the values, which may be secret.
impl fmt::Debug for Crossing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut crossing = f.debug_struct("Crossing");
        crossing
            .field("position", &self.position)
            .field("rows", &self.values.keys())
            .finish_non_exhaustive()
    }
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
                values.insert(row, zero.into());
            }
        }
        Ok(Self { position, values, seal: None, salt: None })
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

    /// The same cut with an untrusted seal, as [`to_bytes`](Self::to_bytes) gives it. There is one
    /// exactly if a row crosses.
    pub fn read_sealed(
        statement: &dyn Compound,
        position: u64,
        bytes: &[u8],
    ) -> Result<Self, Error> {
        let crossing = Self::zero(statement, position)?;
        match (crossing.values.is_empty(), bytes.try_into()) {
            (false, Ok(seal)) => Ok(Self { seal: Some(seal), ..crossing }),
            (true, _) if bytes.is_empty() => Ok(crossing),
            _ => Err(Error::Unfit),
        }
    }

    /// The same cut, with its values hidden under a secret `salt`. They must not change after this.
    #[must_use]
    pub fn sealed(mut self, salt: &[u8; seal::SALT]) -> Self {
        self.salt = (!self.values.is_empty()).then(|| Zeroizing::new(*salt));
        self.seal = self.message().map(|message| seal::digest(&message));
        self
    }

    /// The instances that a segment spends on the seal of this cut, under zero knowledge.
    pub fn seal_instances(&self) -> u64 {
        let bytes = self.values.values().map(|value| value.len()).sum::<usize>();
        if bytes == 0 { 0 } else { seal::HASH.instances((seal::SALT + bytes) as u64) }
    }

    pub(crate) fn seal(&self) -> Option<[u8; 32]> {
        self.seal
    }

    /// What the seal is the digest of, if the salt is known.
    pub(crate) fn message(&self) -> Option<Zeroizing<Vec<u8>>> {
        let pieces = std::iter::once(&self.salt.as_ref()?[..])
            .chain(self.values.values().map(|value| &value[..]));
        Some(Vec::from_iter(pieces).concat().into())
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
        self.values.get(row).map(|value| &value[..])
    }

    /// The rows in order, each with its value for a prover to set.
    pub fn values_mut(&mut self) -> impl Iterator<Item = (&Row, &mut [u8])> {
        self.values.iter_mut().map(|(row, value)| (row, &mut value[..]))
    }

    /// What a file shows: the seal if there is one, and else the values, one after another.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.seal.map_or_else(
            || self.values.values().flat_map(|value| value.iter()).copied().collect(),
            Vec::from,
        )
    }
}
