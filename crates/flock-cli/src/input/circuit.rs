//! The inputs of `circuit`.

use flock_circuits::Bristol;

use super::{Source, Text, table};
use crate::failure::{At, Result};

/// The most bytes of input records, which are held in memory.
const RECORD_BYTES: u64 = 1 << 32;

pub(crate) fn bristol(source: &Source) -> Result<Bristol> {
    Bristol::parse(&Text::open(source)?.into_string()?).at(source)
}

/// Reads one instance on each line, and returns their input records.
pub(crate) fn records(source: &Source, bristol: &Bristol) -> Result<Vec<u8>> {
    let (mut records, limit) = (Vec::new(), RECORD_BYTES / bristol.circuit().input_bytes() as u64);
    table::rows(Text::open(source)?, bristol.input_widths().len(), limit, |fields| {
        records.extend(bristol.record(fields)?);
        Ok(())
    })?;
    Ok(records)
}
