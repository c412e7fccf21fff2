//! Computes crossing values from the few instances that crossing rows name.

use std::cell::LazyCell;
use std::collections::BTreeMap;

use flock_circuits::{Statement, Witness};
use flock_r1cs::Port;
use flock_segments::Crossing;

use crate::Error;

/// The crossing at `position`, from an unread `witness`, which this moves there.
pub(crate) fn seek(
    statement: &dyn Statement,
    witness: &mut impl Witness,
    position: u64,
) -> Result<Crossing, Error> {
    let mut next = 0;
    let crossing = extend(statement, &Crossing::default(), position, |instance| {
        witness.skip(instance - std::mem::replace(&mut next, instance + 1))?;
        Ok(witness.next_records(1)?)
    })?;
    witness.skip(position - next)?;
    Ok(crossing)
}

/// The crossing at `end`, from the one `before` and the `inputs` of the instances between them.
pub(crate) fn advance(
    statement: &dyn Statement,
    before: &Crossing,
    end: u64,
    inputs: &[u8],
) -> Result<Crossing, Error> {
    let len = statement.circuit().input_bytes();
    let record =
        |instance| Ok(inputs[(instance - before.position()) as usize * len..][..len].into());
    extend(statement, before, end, record)
}

/// Adds the terms from `before` up to `end`. It asks for each record once, and in order.
fn extend(
    statement: &dyn Statement,
    before: &Crossing,
    end: u64,
    mut record: impl FnMut(u64) -> Result<Vec<u8>, Error>,
) -> Result<Crossing, Error> {
    let mut after = Crossing::zero(statement, end)?;
    let (mut values, mut terms) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
    for (row, value) in after.values_mut() {
        if let Some(earlier) = before.value(row) {
            value.copy_from_slice(earlier);
        }
        let is_between = |(instance, _): &&(u64, Port)| (before.position()..end).contains(instance);
        for &(instance, port) in row.terms().iter().filter(is_between) {
            terms.entry(instance).or_default().push((values.len(), port, row.width()));
        }
        values.push(value);
    }
    for (instance, terms) in terms {
        let inputs = record(instance)?;
        let outputs = LazyCell::new(|| statement.circuit().evaluate(&inputs));
        for (row, port, width) in terms {
            let (ports, first) = match port {
                Port::Input(first) => (&inputs, first),
                Port::Output(first) => (&*outputs, first),
            };
            for (to, from) in (0..width).zip(first..) {
                values[row][to / 8] ^= (ports[from / 8] >> (from % 8) & 1) << (to % 8);
            }
        }
    }
    Ok(after)
}
