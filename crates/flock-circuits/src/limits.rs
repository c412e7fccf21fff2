//! The largest statements accepted. Every constructor and decoder checks these before it allocates.
//!
//! The limits on gates, cells and ports are those of [`Circuit`](flock_r1cs::Circuit).

/// Instances in one statement, over all its segments. This also bounds the steps of a chain.
pub const INSTANCES: u64 = 1 << 40;
/// Instances in one segment, where the rules are lists that a short statement can make long.
pub const LISTED_SEGMENT: u64 = 1 << 21;
/// Messages in one statement.
pub const MESSAGES: u64 = 1 << 24;
/// Bytes in one message.
pub const MESSAGE_BYTES: u64 = 1 << 44;
/// Ranges of an excerpt.
pub const PASSAGES: u64 = 1 << 16;
/// Bytes in all ranges of an excerpt.
pub const PASSAGE_BYTES: u64 = 1 << 30;
/// Bytes in the name of a message.
pub const NAME_BYTES: u64 = 1 << 12;
/// Entries of a proof of history.
pub const ENTRIES: u64 = 1 << 24;
/// Leaves of a whole Merkle tree. Paths may be in a tree of any size.
pub const LEAVES: u64 = 1 << 32;
/// Merkle paths in one statement.
pub const PATHS: u64 = 1 << 24;
/// Siblings on one Merkle path, and levels of an SSZ list.
pub const DEPTH: u64 = 64;
/// Wires of a Bristol circuit.
pub const WIRES: u64 = crate::Bristol::MAX_WIRES;
/// Bytes of all public values in a `circuit` statement.
pub const PUBLIC_BYTES: u64 = 1 << 30;
/// Bytes of leading zeros that the JSON of a `circuit` statement may leave out of its values.
pub const OMITTED_BYTES: u64 = 16 << 20;
/// Bytes that the witness of a chain spends on not hashing it a second time.
pub const CHECKPOINT_BYTES: u64 = 32 << 20;
