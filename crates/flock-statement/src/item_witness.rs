//! Witnesses of several parts, as a stream of items.

use std::ops::Range;
use std::slice;

use crate::{Compound, Error, Extent, Witness};

/// The input records of a [`Compound`] statement, item by item. After an error it is of no further use.
///
/// Each call takes the items that follow those of the call before, from item 0 on. A [`Witness`] is
/// one, for a statement of one part, and so is an array or a `Vec` with a `Witness` for each part.
/// Those cannot say which records of an elastic part belong to which item, so they serve a statement
/// with such a part only in one segment.
pub trait ItemWitness {
    /// Appends the records of `items` to `records`, which has an empty buffer for each part. The
    /// caller checks their lengths.
    fn read_items(
        &mut self,
        statement: &dyn Compound,
        items: Range<u64>,
        records: &mut [Vec<u8>],
    ) -> Result<(), Error>;

    /// Numbers on which the [local rules](Compound::local_rules) of `items` depend, asked for just before
    /// those items are read. The file shows them. By default there are none.
    fn hints(&mut self, _statement: &dyn Compound, _items: Range<u64>) -> Result<Vec<u64>, Error> {
        Ok(Vec::new())
    }

    /// How many instances `items` will have in each part, if that is known before they are read. Folding
    /// pads every segment to the largest, and without this an elastic part to the most that it may have.
    fn counts_ahead(&self, _statement: &dyn Compound, _items: Range<u64>) -> Option<Vec<u64>> {
        None
    }

    /// Called first under zero knowledge. From then on the counts and the hints must be
    /// [padded](Compound::is_padded). The prover refuses a witness whose are not, because they would show.
    fn pad(&mut self) {}

    /// Passes over `items`, which may be none. By default it reads each.
    fn skip_items(&mut self, statement: &dyn Compound, items: Range<u64>) -> Result<(), Error> {
        let mut records = vec![Vec::new(); statement.parts().len()];
        items.into_iter().try_for_each(|item| {
            records.iter_mut().for_each(Vec::clear);
            self.hints(statement, item..item + 1)?;
            self.read_items(statement, item..item + 1, &mut records)
        })
    }

    /// Checks what can be known before reading, such as that there are no records too many.
    fn check_fit(&self, _statement: &dyn Compound) -> Result<(), Error> {
        Ok(())
    }
}

fn check_each(witnesses: &[impl Witness], statement: &dyn Compound) -> Result<(), Error> {
    let parts = statement.parts();
    Error::size("witnesses, one for each part", parts.len() as u64, witnesses.len())?;
    witnesses.iter().zip(parts).try_for_each(|(witness, part)| {
        let record = part.circuit().input_bytes() as u64;
        Error::size("bytes in a record of the witness", record, witness.record_bytes())?;
        match (witness.records_left(), part.count()) {
            (Some(records), instances) if records > instances => {
                Err(Error::Surplus { records, instances })
            }
            _ => Ok(()),
        }
    })
}

/// Calls `step` with each part's number, its witness, and how many of its records `items` have.
fn advance_each<W: Witness>(
    witnesses: &mut [W],
    statement: &dyn Compound,
    items: Range<u64>,
    mut step: impl FnMut(usize, &mut W, u64) -> Result<(), Error>,
) -> Result<(), Error> {
    let (is_whole, extent) = (items == (0..statement.items()), Extent::new(statement, items)?);
    Error::size("witnesses, one for each part", extent.parts().len() as u64, witnesses.len())?;
    witnesses.iter_mut().enumerate().try_for_each(|(part, witness)| {
        let count = match extent.count(part) {
            1.. if extent.parts()[part].is_elastic() => {
                witness.records_left().filter(|_| is_whole).ok_or(Error::Elastic { part })?
            }
            count => count,
        };
        step(part, witness, count)
    })
}

fn read(witness: &mut impl Witness, count: u64, records: &mut Vec<u8>) -> Result<(), Error> {
    let len = witness.record_bytes();
    Error::limit("records", count, (isize::MAX as usize / len.max(1)) as u64)?;
    records.resize(count as usize * len, 0);
    witness.fill(records)
}

macro_rules! one_for_each_part {
    ($([$($generics:tt)*] $type:ty: $shared:expr, $unique:expr;)*) => {$(
        impl<W: Witness, $($generics)*> ItemWitness for $type {
            fn read_items(
                &mut self,
                statement: &dyn Compound,
                items: Range<u64>,
                records: &mut [Vec<u8>],
            ) -> Result<(), Error> {
                advance_each($unique(self), statement, items, |part, witness, count| {
                    read(witness, count, &mut records[part])
                })
            }

            fn skip_items(
                &mut self,
                statement: &dyn Compound,
                items: Range<u64>,
            ) -> Result<(), Error> {
                advance_each($unique(self), statement, items, |_, witness, n| witness.skip(n))
            }

            fn check_fit(&self, statement: &dyn Compound) -> Result<(), Error> {
                check_each($shared(self), statement)
            }
        }
    )*};
}

one_for_each_part! {
    [] W: slice::from_ref, slice::from_mut;
    [] Vec<W>: Vec::as_slice, Vec::as_mut_slice;
    [const N: usize] [W; N]: <[W; N]>::as_slice, <[W; N]>::as_mut_slice;
}
