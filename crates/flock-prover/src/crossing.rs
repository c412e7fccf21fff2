//! Computes crossing values from the few instances that crossing rows name.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};

use flock_r1cs::Port;
use flock_segments::Crossing;
use flock_statement::{Compound, Extent, ItemWitness};

use crate::Error;

/// The crossing at `position`, from an unread `witness`, which this moves there. It reads only the
/// items that crossing rows name.
pub(crate) fn seek(
    statement: &dyn Compound,
    witness: &mut dyn ItemWitness,
    position: u64,
) -> Result<Crossing, Error> {
    let (mut crossing, earlier) =
        (Crossing::zero(statement, position)?, Extent::new(statement, 0..position)?);
    let terms = crossing.rows().flat_map(|row| row.terms_in(earlier.instances()));
    let items: BTreeSet<_> = terms.map(|&(part, at, _)| statement.item_of(part, at)).collect();
    let (mut next, mut records) = (0, Vec::new());
    for item in items {
        witness.skip_items(statement, std::mem::replace(&mut next, item + 1)..item)?;
        let extent = Extent::new(statement, item..item + 1)?.read(witness, &mut records)?;
        add_terms(&mut crossing, &extent, &records);
    }
    witness.skip_items(statement, next..position)?;
    Ok(crossing)
}

/// The crossing at the end of `extent`, from the one `before` it and each part's `records`.
pub(crate) fn advance(
    before: &Crossing,
    extent: &Extent,
    records: &[Vec<u8>],
) -> Result<Crossing, Error> {
    let mut after = Crossing::zero(extent.statement(), extent.items().end)?;
    for (row, value) in after.values_mut() {
        if let Some(earlier) = before.value(row) {
            value.copy_from_slice(earlier);
        }
    }
    add_terms(&mut after, extent, records);
    Ok(after)
}

/// Adds to each value its row's terms in `extent`. It evaluates each instance at most once.
fn add_terms(crossing: &mut Crossing, extent: &Extent, records: &[Vec<u8>]) {
    let (mut values, mut terms) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
    for (row, value) in crossing.values_mut() {
        for &(part, instance, port) in row.terms_in(extent.instances()) {
            terms.entry((part, instance)).or_default().push((values.len(), port, row.width()));
        }
        values.push(value);
    }
    for ((part, instance), terms) in terms {
        let (circuit, first) = (extent.parts()[part].circuit(), extent.instances()[part].start);
        let len = circuit.input_bytes();
        let inputs = &records[part][(instance - first) as usize * len..][..len];
        let outputs = LazyCell::new(|| circuit.evaluate(inputs));
        for (row, port, width) in terms {
            let (ports, first) = match port {
                Port::Input(first) => (inputs, first),
                Port::Output(first) => (&outputs[..], first),
            };
            for (to, from) in (0..width).zip(first..) {
                values[row][to / 8] ^= (ports[from / 8] >> (from % 8) & 1) << (to % 8);
            }
        }
    }
}
