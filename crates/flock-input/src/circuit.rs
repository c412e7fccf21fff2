//! The inputs of `circuit`.

use flock_circuits::Bristol;

use crate::error::Result;
use crate::{Text, limits, table};

/// Reads a circuit in either Bristol format.
pub fn bristol(text: Text) -> Result<Bristol> {
    Ok(Bristol::parse(&text.into_string()?)?)
}

/// Reads one instance on each line, and returns their input records.
pub fn records(text: Text, bristol: &Bristol) -> Result<Vec<u8>> {
    let limit = limits::RECORD_BYTES / bristol.circuit().input_bytes() as u64;
    let mut records = Vec::new();
    table::rows(text, bristol.input_widths().len(), limit, |fields| {
        records.extend(bristol.record(fields)?);
        Ok(())
    })?;
    Ok(records)
}
