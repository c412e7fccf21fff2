//! One type for the witnesses of all statements.

use std::ops::Range;

use flock_circuits::{Compound, Error, ItemWitness};

pub(crate) struct AnyWitness(pub(crate) Box<dyn ItemWitness + Send>);

#[deny(clippy::missing_trait_methods)]
impl ItemWitness for AnyWitness {
    fn read_items(
        &mut self,
        statement: &dyn Compound,
        items: Range<u64>,
        records: &mut [Vec<u8>],
    ) -> Result<(), Error> {
        self.0.read_items(statement, items, records)
    }

    fn hints(&mut self, statement: &dyn Compound, items: Range<u64>) -> Result<Vec<u64>, Error> {
        self.0.hints(statement, items)
    }

    fn counts_ahead(&self, statement: &dyn Compound, items: Range<u64>) -> Option<Vec<u64>> {
        self.0.counts_ahead(statement, items)
    }

    fn pad(&mut self) {
        self.0.pad();
    }

    fn skip_items(&mut self, statement: &dyn Compound, items: Range<u64>) -> Result<(), Error> {
        self.0.skip_items(statement, items)
    }

    fn check_fit(&self, statement: &dyn Compound) -> Result<(), Error> {
        self.0.check_fit(statement)
    }
}
