//! The largest inputs read. Those of the statements are in [`flock_circuits::limits`].

/// Bytes in a text file.
pub const FILE_BYTES: u64 = 2 << 30;
/// Bytes in a line, except in JSON and circuits.
pub const LINE_BYTES: u64 = 64 << 20;
/// Bytes of all input records of a circuit.
pub const RECORD_BYTES: u64 = 4 << 30;
