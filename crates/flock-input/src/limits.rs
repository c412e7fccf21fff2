//! The largest inputs read. Those of the statements are in [`flock_circuits::limits`].

/// Bytes in a text file.
pub const FILE_BYTES: u64 = 2 << 30;
/// Bytes in a line, except in JSON and circuits.
pub const LINE_BYTES: u64 = 64 << 20;
/// Bytes of all input records of a circuit.
pub const RECORD_BYTES: u64 = 4 << 30;
/// Titles and headers above the first row of a table.
pub const HEADINGS: usize = 8;
/// Columns of a table beside those that are read.
pub const SPARE_COLUMNS: usize = 1 << 12;
/// Keys of one JSON object.
pub const KEYS: u64 = 1 << 24;
/// Levels of a JSON file that are searched for a log's entries, and levels of an ABI type.
pub const NESTING: usize = 12;
/// Siblings of all the paths in a file, or that a tree in it stands for.
pub const SIBLINGS: u64 = 1 << 26;
/// Lines of a checksum list.
pub const CHECKSUMS: u64 = 1 << 26;
/// Bytes of a `gettxoutproof`, which is more than a whole block has.
pub const PROOF_BYTES: u64 = 8 << 20;
